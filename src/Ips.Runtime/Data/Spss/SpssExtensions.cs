using System.Globalization;

namespace Ips.Runtime.Data;

/// <summary>The records that later versions of SPSS added: the encoding, long names and long texts.</summary>
internal sealed class SpssExtensions
{
    private const int Machine = 3,
        Floats = 4,
        LongNames = 13,
        LongTexts = 14,
        EncodingName = 20,
        LongMissing = 22;

    private readonly List<(int Kind, BinaryView Content)> records = [];

    /// <summary>Null if it is not stated. Old versions say 2 or 3, for ASCII, whatever they wrote.</summary>
    public string? Encoding =>
        Last(EncodingName) is { Length: > 0 } name ? Usual(FileText.Keyword(name.Span))
        : Last(Machine) is { Length: >= 32 } machine && machine.Signed(28) is > 4 and not 20127 and int page ? $"{page}"
        : null;

    public double SystemMissing => Last(Floats) is { Length: >= 8 } floats ? floats.Double(0) : double.MinValue;

    public void Add(int kind, BinaryView content)
    {
        if (kind == Machine && content.Length >= 32 && content.Signed(16) is 2 or 3)
        {
            throw new IpsException(
                "It is an SPSS file with the numbers of an IBM mainframe or a VAX, which ips does not read. "
                    + "Open it in SPSS and save it again."
            );
        }

        records.Add((kind, content));
    }

    /// <summary>The variables as SPSS shows them.</summary>
    public List<SpssVariable> Apply(List<SpssVariable> stored)
    {
        List<SpssVariable> variables = JoinSegments(stored);
        Dictionary<string, Queue<BinaryView>> names = Pairs(LongNames);
        foreach (SpssVariable variable in variables)
        {
            if (names.GetValueOrDefault(variable.ShortName)?.TryDequeue(out BinaryView name) == true && name.Length > 0)
            {
                variable.Name = name;
            }
        }

        ILookup<string, SpssVariable> byName = variables.ToLookup(variable => SpssVariable.KeyOf(variable.Name.Span));
        foreach (BinaryView record in All(LongMissing))
        {
            ReadMissingTexts(new BinaryCursor(record), byName, variables);
        }

        return variables;
    }

    private static string? Usual(string name) =>
        name.ToUpperInvariant() switch
        {
            "US-ASCII" or "ASCII" => null,
            "WINDOWS-31J" => "932",
            ['C', 'P', .. string page] => page,
            ['W', 'I', 'N', 'D', 'O', 'W', 'S', '-', .. string page] => page,
            _ => name,
        };

    /// <summary>The declared missing values of texts that are wider than a slot.</summary>
    private static void ReadMissingTexts(
        BinaryCursor record,
        ILookup<string, SpssVariable> byName,
        List<SpssVariable> all
    )
    {
        while (record.Rest.Length > 0)
        {
            string name = SpssVariable.KeyOf(record.Take(record.Size(4)).Span);
            SpssVariable? variable = byName[name].FirstOrDefault() ?? all.Find(other => other.ShortName == name);
            (int count, int length) = (record.Size(1), record.Size(4));
            if (variable is not { Width: > 0 } || count > 3)
            {
                throw new InvalidDataException("Some declared missing values belong to no text variable.");
            }

            for (int i = 0; i < count; i++)
            {
                // Older versions of PSPP repeat the length before each value.
                record.Take(i > 0 && record.Rest.Signed(0) == length ? 4 : 0);
                variable.Missing.Add(record.Take(length));
            }
        }
    }

    private IEnumerable<BinaryView> All(int kind) =>
        records.Where(record => record.Kind == kind).Select(record => record.Content);

    private BinaryView Last(int kind) => All(kind).LastOrDefault();

    /// <summary>The entries NAME=value, between tabs. Some writers give several variables the same short name.</summary>
    private Dictionary<string, Queue<BinaryView>> Pairs(int kind)
    {
        Dictionary<string, Queue<BinaryView>> pairs = [];
        foreach (BinaryView record in All(kind))
        {
            foreach (Range range in record.Span.Split((byte)'\t'))
            {
                BinaryView entry = record with { Memory = record.Memory[range] };
                if (entry.Span.IndexOf((byte)'=') is > 0 and int equals)
                {
                    string name = SpssVariable.KeyOf(entry.Bytes(0, equals));
                    pairs.TryAdd(name, []);
                    pairs[name].Enqueue(entry.From(equals + 1));
                }
            }
        }

        return pairs;
    }

    /// <summary>A long text has a segment for every 252 bytes, though each but the last holds 255.</summary>
    private List<SpssVariable> JoinSegments(List<SpssVariable> stored)
    {
        Dictionary<string, Queue<BinaryView>> widths = Pairs(LongTexts);
        List<SpssVariable> variables = [];
        for (int j = 0; j < stored.Count; j++)
        {
            SpssVariable first = stored[j];
            variables.Add(first);
            if (
                first.Width != SpssVariable.Segment
                || widths.GetValueOrDefault(first.ShortName) is not { Count: > 0 } stated
            )
            {
                continue;
            }

            ReadOnlySpan<byte> digits = FileText.Unpadded(stated.Dequeue().Span);
            int width = ushort.TryParse(digits, CultureInfo.InvariantCulture, out ushort parsed) ? parsed : 0;
            if (width == SpssVariable.Segment)
            {
                continue;
            }

            int count = (width + 251) / 252;
            List<SpssVariable> segments = stored[j..Math.Min(j + count, stored.Count)];
            if (
                count < 2
                || segments.Count < count
                || segments.SkipLast(1).Any(segment => segment.Width != SpssVariable.Segment)
                || segments[^1].Width == 0
                || segments.Sum(segment => segment.Width) < width
            )
            {
                throw new InvalidDataException("A long text's segments do not match its width.");
            }

            first.Width = width;
            j += count - 1;
        }

        return variables;
    }
}
