using System.Text;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Output;

/// <summary>Aligned plain text, for a terminal or an email.</summary>
internal static class TextFormat
{
    private const int Width = 110;
    private const int WidthWhole = 130;
    private const string Indent = "  ";
    private const string Gap = "   ";

    public static string Write(IEnumerable<Grid> grids) => string.Join('\n', grids.Select(Write));

    private static string Write(Grid grid)
    {
        var text = new StringBuilder(Wording.Printable(grid.Title)).Append('\n');
        foreach ((int index, Grid panel) in grid.Panels(grid.IsWhole ? WidthWhole : Width, Gap.Length).Index())
        {
            text.Append(index > 0 ? "\n" : "");
            foreach (IEnumerable<string> cells in Lines(panel))
            {
                string line = Wording.Printable(string.Join(Gap, cells));
                text.Append((Indent + line.Replace(Grid.Indent, Indent, StringComparison.Ordinal)).TrimEnd())
                    .Append('\n');
            }
        }

        foreach (string line in grid.Notes.SelectMany(note => Wrap(Wording.Printable(note))))
        {
            text.Append(Indent).Append(line).Append('\n');
        }

        return text.ToString();
    }

    private static IEnumerable<IEnumerable<string>> Lines(Grid grid)
    {
        HeaderSpan[][] header = grid.HeaderSpans();
        int[] widths = grid.Widths();
        int Under(HeaderSpan span) => widths.Skip(span.First).Take(span.Count).Sum() + (Gap.Length * (span.Count - 1));
        foreach (HeaderSpan span in header[0].Where(span => span.Count > 1))
        {
            widths[span.First] += Math.Max(0, span.Text.Length - Under(span));
        }

        string Pad(string cell, int j) => grid.IsNumeric(j) ? cell.PadLeft(widths[j]) : cell.PadRight(widths[j]);
        string Heading(HeaderSpan span) => span.Count == 1 ? Pad(span.Text, span.First) : Ruled(span.Text, Under(span));
        return [.. header.Select(line => line.Select(Heading)), .. grid.Rows.Select(row => row.Select(Pad))];
    }

    /// <summary>Centred in a rule, which shows the columns that it stands over.</summary>
    private static string Ruled(string text, int width)
    {
        string spaced = text.Length + 2 <= width ? $" {text} " : text;
        return spaced.PadLeft((width + spaced.Length) / 2, '-').PadRight(width, '-');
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
