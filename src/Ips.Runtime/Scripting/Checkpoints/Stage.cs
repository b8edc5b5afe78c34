using System.Globalization;
using System.Text.Json.Nodes;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;

namespace Ips.Runtime.Scripting.Checkpoints;

/// <summary>
/// The folder of one simulation or bootstrap. A chunk's file is a line with its checksum, and then its draws as JSON.
/// </summary>
internal sealed class Stage
{
    private readonly int count,
        size;
    private readonly string identity;
    private readonly HashSet<int> whole = [];

    public Stage(string root, int number, Repetitions repetitions, string data, string work, string adviceOnData)
    {
        (Number, Label, count) = (number, repetitions.Label, repetitions.Count);
        Folder = Path.Combine(root, Invariant($"stage-{number:D3}"));
        string seed = Invariant($"{repetitions.Seed}");
        JsonObject found = Manifest.Open(
            Path.Combine(Folder, "stage.json"),
            new Fields
            {
                ["label"] = Label,
                ["count"] = count,
                ["chunk"] = Math.Clamp(count / 50, 1, 100),
                ["seed"] = seed,
                ["data"] = data,
            }
        );
        string? problem =
            $"{found["data"]}" != data ? $"holds work on other data{adviceOnData}"
            : $"{found["seed"]}" != seed || $"{found["count"]}" != Invariant($"{count}")
                ? "holds work with another seed or number of repetitions"
            : !int.TryParse($"{found["chunk"]}", CultureInfo.InvariantCulture, out size) || size < 1
                ? "has a damaged stage.json"
            : null;
        identity = problem is null
            ? Fingerprint.Of([work, data, seed, Invariant($"{number} {count} {size}")])
            : throw Manifest.Refusal(root, problem);
    }

    public int Number { get; }

    public string Label { get; }

    public string Folder { get; }

    public int Chunks => ((count - 1) / size) + 1;

    public int First(int chunk) => chunk * size;

    public int Length(int chunk) => Math.Min(size, count - First(chunk));

    /// <summary>
    /// The chunks that are absent or torn. The folder is listed afresh, since a shared file system may remember that a
    /// file was absent.
    /// </summary>
    public int[] Missing()
    {
        HashSet<string> present = [.. Directory.EnumerateFiles(Folder)];
        whole.UnionWith([
            .. Enumerable
                .Range(0, Chunks)
                .Where(chunk =>
                    !whole.Contains(chunk) && present.Contains(PathOf(chunk)) && Content(chunk) is not null
                ),
        ]);
        return Vectors.Where(Chunks, chunk => !whole.Contains(chunk));
    }

    public void Write(int chunk, Draw[] draws)
    {
        string json = JsonFormat.Write(
            new Fields
            {
                ["first"] = First(chunk),
                ["draws"] = draws.Select(draw => new Fields
                {
                    ["values"] = draw.Values,
                    ["notes"] = draw.Notes.Select(note => new Fields
                    {
                        ["code"] = note.Code,
                        ["message"] = note.Message,
                        ["offset"] = note.Offset,
                    }),
                }),
            },
            indented: false
        );
        AtomicFile.WriteText(PathOf(chunk), $"{Checksum(chunk, json)}\n{json}");
    }

    public Draw[]? Read(int chunk) =>
        Content(chunk) is not { } json
            ? null
            :
            [
                .. JsonNode.Parse(json)!["draws"]!
                    .AsArray()
                    .Select(draw => new Draw(
                        [.. draw!["values"]!.AsArray().Select(value => (double?)value ?? double.NaN)],
                        [
                            .. draw["notes"]!
                                .AsArray()
                                .Select(note => new Note(
                                    (string)note!["code"]!,
                                    (string)note["message"]!,
                                    (int)note["offset"]!
                                )),
                        ]
                    )),
            ];

    private static string Invariant(FormattableString text) => FormattableString.Invariant(text);

    private string PathOf(int chunk) => Path.Combine(Folder, Invariant($"chunk-{chunk:D5}.txt"));

    /// <summary>It covers whose chunk it is too, so that one copied from other work is redone.</summary>
    private string Checksum(int chunk, string json) => Fingerprint.Of([identity, Invariant($"{chunk}"), json]);

    private string? Content(int chunk)
    {
        try
        {
            return
                File.ReadAllText(PathOf(chunk)).Split('\n', 2) is [string checksum, string json]
                && checksum == Checksum(chunk, json)
                ? json
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
