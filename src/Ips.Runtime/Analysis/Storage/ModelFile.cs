using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Analysis.Storage;

/// <summary>
/// The file of a stored model: JSON with its format's number, and a checksum, since one changed digit would change
/// every score.
/// </summary>
internal static class ModelFile
{
    public const string Ending = ".ipsmodel";

    private const string Kind = "ips model";
    private const int Format = 1;
    private const int MostBytes = 64 << 20;

    public static void Write(ModelRecord record, Stream stream)
    {
        string model = JsonSerializer.Serialize(record, ModelJson.Default.ModelRecord);
        byte[] bytes = Encoding.UTF8.GetBytes(
            $$"""
            {
            "kind": "{{Kind}}",
            "format": {{Format}},
            "checksum": "{{Checksum(model)}}",
            "model": {{model}}
            }

            """
        );
        if (bytes.Length > MostBytes)
        {
            throw new IpsException(
                $"This model would take {Wording.Bytes(bytes.Length)}, and the limit is {Wording.Bytes(MostBytes)}. "
                    + "Use fewer terms."
            );
        }

        stream.Write(bytes);
    }

    /// <summary><paramref name="restore"/> may throw anything for a record whose parts do not fit together.</summary>
    public static T Read<T>(Stream stream, string name, Func<ModelRecord, T> restore)
    {
        IpsException Refusal(string cause) => new($"Cannot load {name}. {cause}") { IsPermanent = true };

        ReadOnlyMemory<byte> bytes = ReadWithinLimit(stream)
            ?? throw Refusal($"It is over {Wording.Bytes(MostBytes)}, more than any stored model.");
        bytes = bytes.Span.StartsWith(Encoding.UTF8.Preamble) ? bytes[3..] : bytes;
        if (bytes.Span[..Math.Min(bytes.Length, 200)].IndexOf(Encoding.UTF8.GetBytes($"\"{Kind}\"")) < 0)
        {
            throw Refusal(
                $"It is not a stored model, which save m | to=\"m{Ending}\" writes. To read data, "
                    + "use the data statement."
            );
        }

        int format;
        try
        {
            using var document = JsonDocument.Parse(bytes);
            JsonElement root = document.RootElement;
            format = root.GetProperty("format").GetInt32();
            if (format <= Format)
            {
                JsonElement model = root.GetProperty("model");
                Require(format == Format && root.GetProperty("checksum").GetString() == Checksum(model.GetRawText()));
                return restore(model.Deserialize(ModelJson.Default.ModelRecord)!);
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw Refusal("It is damaged, cut short or edited. Save the model again.");
        }

        throw Refusal($"It has format {format}, and this version of ips reads format {Format}. Use a newer ips.");
    }

    public static string Fingerprint(ModelRecord record) =>
        Checksum(JsonSerializer.Serialize(record, ModelJson.Default.ModelRecord));

    public static void Require(bool isSound)
    {
        if (!isSound)
        {
            throw new InvalidDataException();
        }
    }

    /// <summary>A copy whose line ends were converted is still whole.</summary>
    internal static string Checksum(string model) =>
        Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes(model.Replace("\r", "", StringComparison.Ordinal)))
        );

    private static ReadOnlyMemory<byte>? ReadWithinLimit(Stream stream)
    {
        using var copy = new MemoryStream();
        byte[] piece = new byte[1 << 16];
        for (int read; (read = stream.Read(piece)) > 0; )
        {
            copy.Write(piece, 0, read);
            if (copy.Length > MostBytes)
            {
                return default(ReadOnlyMemory<byte>?);
            }
        }

        return copy.ToArray();
    }
}
