using CsvHelper;

namespace Ips.Runtime.Data;

/// <summary>One of a text's first rows.</summary>
/// <param name="Line">Its line in the text.</param>
/// <param name="Cells">Trimmed.</param>
/// <param name="Quoted">Whether each cell stands in quotation marks.</param>
/// <param name="IsWellQuoted">Whether every cell that opens with a quotation mark is one quoted text.</param>
internal sealed record TextRow(int Line, string[] Cells, bool[] Quoted, bool IsWellQuoted)
{
    public bool IsAllQuoted => !Quoted.Contains(false);
}

/// <summary>UTF-8 text, and the delimiter that cuts it into cells.</summary>
/// <param name="Text">From the first line that is not skipped.</param>
/// <param name="Delimiter">The character between cells. For a space, the text has tabs in its place.</param>
/// <param name="LinesAbove">The lines of the file before the text.</param>
internal sealed record DelimitedText(ReadOnlyMemory<byte> Text, char Delimiter, int LinesAbove)
{
    private static readonly char[] Delimiters = [',', ';', '\t', '|'];

    /// <summary>
    /// Whether the file goes on after the text. Whatever is detected must then not depend on where it was cut.
    /// </summary>
    public bool IsCut { get; init; }

    public static IpsException CutTooSoon =>
        new("Its first rows are too long to find the header in a file of this size. Check their quotation marks.");

    public static DelimitedText Detect(DelimitedText whole, ReadOptions options)
    {
        // Excel's hint, such as sep=; on a line of its own.
        char? hint = whole.Text.Span
            is [(byte)'s', (byte)'e', (byte)'p', (byte)'=', var named, (byte)'\r' or (byte)'\n', ..]
            ? (char)named
            : null;
        DelimitedText rest = whole.Below(Math.Max(options.Skip ?? 0, hint is null ? 0 : 1));
        if ((options.Delimiter ?? hint) is { } given)
        {
            return given == ' ' ? SpacedText.Split(rest) : rest with { Delimiter = given };
        }

        if (SpacedText.Recognises(rest))
        {
            return SpacedText.Split(rest);
        }

        ReadOnlyMemory<byte> start = rest.Text[..Math.Min(rest.Text.Length, 1 << 16)];
        DelimitedText[] candidates =
        [
            .. Delimiters
                .Where(c => start.Span.Contains((byte)c))
                .Select(c => rest with { Delimiter = c })
                .Where(candidate =>
                    candidate.Delimiter == ',' || candidate.FirstRows().Exists(row => row.Cells.Length > 1)
                ),
        ];
        return candidates.Length switch
        {
            0 => rest,
            1 => candidates[0],
            _ => candidates.MaxBy(candidate => candidate.Plausibility())!,
        };
    }

    public static bool IsQuoted(CsvReader reader, int cell) =>
        reader.GetRawSpan(cell).TrimStart(" \t"u8) is [(byte)'"', ..];

    public DelimitedText Below(int lines)
    {
        ReadOnlyMemory<byte> text = Text;
        for (int line = 0; line < lines && !text.IsEmpty; line++)
        {
            int end = text.Span.IndexOfAny("\r\n"u8);
            text = end < 0 ? default : text[(end + (text.Span[end..].StartsWith("\r\n"u8) ? 2 : 1))..];
        }

        return this with
        {
            Text = text,
            LinesAbove = LinesAbove + lines,
        };
    }

    public CsvReader Open(bool lenient = false) =>
        CsvReader.Create(
            Text,
            new CsvReaderOptions
            {
                Separator = Delimiter == ' ' ? '\t' : Delimiter,
                HasHeader = false,
                SkipEmptyLines = true,
                TrimWhitespace = true,
                TrackLineNumbers = true,
                MaxRecordSize = 1 << 28,
                MalformedData = lenient ? CsvMalformedDataHandling.Recover : CsvMalformedDataHandling.Throw,
            }
        );

    /// <summary>The first rows that are not empty.</summary>
    public List<TextRow> FirstRows()
    {
        List<TextRow> rows = [];
        using CsvReader reader = Open(lenient: true);
        for (
            long cells = 0;
            rows.Count < HeaderSearch.Rows && (cells < 20_000 || rows.Count < 10) && reader.Read();
            cells += reader.FieldCount
        )
        {
            TableLimits.RequireShape(1, reader.FieldCount);
            string[] row =
            [
                .. Enumerable
                    .Range(0, reader.FieldCount)
                    .Select(j => reader.GetString(j) is var cell && CellText.IsEscaped(cell) ? cell : cell.Trim()),
            ];
            if (Array.Exists(row, cell => cell.Length > 0))
            {
                bool[] quoted = [.. row.Select((_, j) => IsQuoted(reader, j))];
                bool isWellQuoted = Enumerable
                    .Range(0, row.Length)
                    .All(j => !quoted[j] || IsOneText(reader.GetRawSpan(j)));
                rows.Add(new TextRow((int)reader.LineNumber, row, quoted, isWellQuoted));
            }
            else
            {
                cells -= reader.FieldCount;
            }
        }

        if (IsCut && !reader.Read())
        {
            throw CutTooSoon;
        }

        return rows;
    }

    /// <summary>Whether a quoted cell ends where its quotation does, unlike "a","b" when it is cut at spaces.</summary>
    private static bool IsOneText(ReadOnlySpan<byte> cell) =>
        cell.Trim(" \t"u8) is [(byte)'"', .. var inner, (byte)'"']
        && inner.Count((byte)'"') == 2 * inner.Count("\"\""u8);

    /// <summary>
    /// The right delimiter cuts most rows into the same number of cells, and leaves few cells that hold another
    /// delimiter.
    /// </summary>
    private (double Fit, int Width) Plausibility()
    {
        string[][] rows = [.. FirstRows().Select(row => row.Cells)];
        int width = rows.Length == 0 ? 0 : HeaderSearch.UsualWidth(rows);
        if (width < 2)
        {
            return (-1, 0);
        }

        string[][] regular = Array.FindAll(rows, row => row.Length == width);
        int odd = regular.Sum(row =>
            row.Count(cell => cell.AsSpan().ContainsAny(Delimiters) && NumberSyntax.Read(cell) == Spelling.Text)
        );
        return ((regular.Length / (double)rows.Length) - (0.5 * odd / regular.Length / width), width);
    }
}
