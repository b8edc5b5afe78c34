using System.Text;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Output;

/// <summary>Aligned plain text, for a terminal or an email.</summary>
internal static class TextFormat
{
    private const int Width = 110;
    private const string Indent = "  ";
    private const string Gap = "   ";

    public static string Write(IEnumerable<Grid> grids) => string.Join('\n', grids.Select(Write));

    private static string Write(Grid grid)
    {
        var text = new StringBuilder(Wording.Printable(grid.Title)).Append('\n');
        HeaderSpan[][] header = grid.HeaderSpans();
        int[] widths = grid.Widths();
        foreach (HeaderSpan span in header[0].Where(span => span.Count > 1))
        {
            widths[span.First] += Math.Max(0, span.Text.Length - Across(widths.AsSpan(span.First, span.Count)));
        }

        foreach ((int index, int[] columns) in Panels(grid, widths, header[0]).Index())
        {
            string Pad(string cell, int j) => grid.IsNumeric(j) ? cell.PadLeft(widths[j]) : cell.PadRight(widths[j]);
            string Heading(HeaderSpan span) =>
                span.Count == 1
                    ? Pad(span.Text, span.First)
                    : Ruled(span.Text, Across(widths.AsSpan(span.First, span.Count)));

            text.Append(index > 0 ? "\n" : "");
            int[] own = columns[grid.Labels..];
            bool HasNothingHere(string[] row) => !Grid.IsHeading(row) && own.All(j => row[j].Length == 0);
            IEnumerable<IEnumerable<string>> lines =
            [
                .. header
                    .Select(line => line.Where(span => columns.Contains(span.First)))
                    .Where(line => line.Any(span => span.Text.Length > 0))
                    .Select(line => line.Select(Heading)),
                .. grid.Rows.Where(row => !HasNothingHere(row)).Select(row => columns.Select(j => Pad(row[j], j))),
            ];
            foreach (IEnumerable<string> cells in lines)
            {
                string line = Wording
                    .Printable(string.Join(Gap, cells))
                    .Replace(Grid.Indent, Indent, StringComparison.Ordinal);
                text.Append((Indent + line).TrimEnd()).Append('\n');
            }
        }

        foreach (string line in grid.Notes.SelectMany(note => Wrap(Wording.Printable(note))))
        {
            text.Append(Indent).Append(line).Append('\n');
        }

        return text.ToString();
    }

    private static int Across(ReadOnlySpan<int> widths) => widths.ToArray().Sum() + (Gap.Length * (widths.Length - 1));

    /// <summary>Centred in a rule, which shows the columns that it stands over.</summary>
    private static string Ruled(string text, int width)
    {
        string spaced = text.Length + 2 <= width ? $" {text} " : text;
        return spaced.PadLeft((width + spaced.Length) / 2, '-').PadRight(width, '-');
    }

    /// <summary>A table that is too wide goes on below, with its labels repeated. Columns under one heading stay together.</summary>
    private static IEnumerable<int[]> Panels(Grid grid, int[] widths, HeaderSpan[] spans)
    {
        List<int> columns = [];
        int[] labels = [.. Enumerable.Range(0, grid.Labels)];
        foreach (HeaderSpan span in spans.Where(span => span.First >= grid.Labels))
        {
            int[] next = [.. Enumerable.Range(span.First, span.Count)];
            int needed = Across([.. labels.Concat(columns).Concat(next).Select(j => widths[j])]);
            if (columns.Count > 0 && !grid.EndsInText && needed > Width)
            {
                yield return [.. labels, .. columns];
                columns.Clear();
            }

            columns.AddRange(next);
        }

        if (columns.Count > 0)
        {
            yield return [.. labels, .. columns];
        }
    }

    private static IEnumerable<string> Wrap(string note)
    {
        while (note.Length > Width && note.LastIndexOf(' ', Width) is > 0 and int space)
        {
            yield return note[..space];
            note = note[(space + 1)..];
        }

        yield return note;
    }
}
