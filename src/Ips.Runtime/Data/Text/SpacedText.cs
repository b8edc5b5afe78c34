namespace Ips.Runtime.Data;

/// <summary>
/// Text whose cells are separated by spaces, as R's write.table writes it or as it is typed in columns.
/// </summary>
internal static class SpacedText
{
    private const int Sample = 1 << 16;

    /// <summary>
    /// Whether spaces separate the cells. Many files have spaces inside cells, so any sign of another delimiter says
    /// no.
    /// </summary>
    public static bool Recognises(DelimitedText text)
    {
        ReadOnlySpan<byte> start = Start(text).Text.Span;
        if (!start.Contains((byte)' ') || HasBareTab(start))
        {
            return false;
        }

        List<TextRow> rows = Split(Start(text)).FirstRows();
        int width = rows.Count == 0 ? 0 : HeaderSearch.UsualWidth([.. rows.Select(row => row.Cells)]);
        List<TextRow> table = rows.FindAll(row => row.Cells.Length == width || row.Cells.Length == width - 1);
        if (width < 2 || 2 * table.Count <= rows.Count || table.Exists(HasOtherDelimiter))
        {
            return false;
        }

        // One bare name may head one column of numbers such as 1 234.
        return table[0].IsAllQuoted || (table[0].Cells.Length > 1 && table.Exists(row => row.Cells.Any(IsNumber)));
    }

    /// <summary>The text with a tab for each separator.</summary>
    public static DelimitedText Split(DelimitedText text)
    {
        // Two spaces are an empty cell in what R and pandas write, and padding in what is lined up for the eye.
        List<TextRow> rows = Convert(Start(text), joinRuns: false).FirstRows();
        bool isWritten =
            rows.Count > 1
            && !rows[0].Cells.Skip(1).Contains("")
            && (rows[0].IsAllQuoted || rows.SkipLast(1).All(row => row.Cells.Length == rows[0].Cells.Length))
            && (rows[0].IsAllQuoted || rows[0].Cells[0].Length > 0 || rows[1].Cells[0].Length > 0);
        return Convert(text, joinRuns: !isWritten);
    }

    /// <summary>Whole lines: about the sample's size, and at least ten.</summary>
    private static DelimitedText Start(DelimitedText text)
    {
        DelimitedText afterSample = text with { Text = text.Text[Math.Min(text.Text.Length, Sample)..] };
        int rest = Math.Min(afterSample.Below(1).Text.Length, text.Below(10).Text.Length);
        if (text.IsCut && rest == 0)
        {
            throw DelimitedText.CutTooSoon;
        }

        return text with
        {
            Text = text.Text[..^rest],
            IsCut = false,
        };
    }

    private static bool HasBareTab(ReadOnlySpan<byte> text)
    {
        bool quoted = false;
        foreach (byte next in text)
        {
            quoted ^= next == '"';
            if (next == '\t' && !quoted)
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsNumber(string cell) => NumberSyntax.Read(cell) != Spelling.Text;

    private static bool HasOtherDelimiter(TextRow row) =>
        !row.IsWellQuoted
        || row.Cells.Where((cell, j) => !row.Quoted[j] && cell.AsSpan().ContainsAny(",;|"))
            .Any(cell => !IsNumber(cell) || cell[0] == ',' || cell[^1] == ',');

    private static DelimitedText Convert(DelimitedText text, bool joinRuns)
    {
        byte[] result = new byte[text.Text.Length];
        int length = 0;
        bool quoted = false;
        bool pending = false;
        foreach (byte next in text.Text.Span)
        {
            bool separates = !quoted && next is (byte)' ' or (byte)'\t';
            if (separates && joinRuns)
            {
                // A run counts once, and not at all at either end of a line.
                pending = length > 0 && result[length - 1] is not ((byte)'\n' or (byte)'\r');
                continue;
            }

            if (pending && next is not ((byte)'\n' or (byte)'\r'))
            {
                result[length++] = (byte)'\t';
            }

            pending = false;
            quoted ^= next == '"';
            result[length++] = separates ? (byte)'\t' : next;
        }

        return text with
        {
            Text = result.AsMemory(0, length),
            Delimiter = ' ',
        };
    }
}
