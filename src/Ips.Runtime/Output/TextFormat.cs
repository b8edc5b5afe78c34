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
        string[][] rows =
        [
            .. grid.Rows.Prepend([.. grid.Header]).Select(row => Array.ConvertAll(row, Wording.Printable)),
        ];
        int[] widths = [.. grid.Header.Select((_, j) => rows.Max(row => row[j].Length))];
        foreach ((int index, int[] columns) in Panels(grid, widths).Index())
        {
            text.Append(index > 0 ? "\n" : "");
            foreach (string[] row in rows)
            {
                IEnumerable<string> cells = columns.Select(j =>
                    grid.IsNumeric(j) ? row[j].PadLeft(widths[j]) : row[j].PadRight(widths[j])
                );
                text.Append((Indent + string.Join(Gap, cells)).TrimEnd()).Append('\n');
            }
        }

        foreach (string line in grid.Notes.SelectMany(note => Wrap(Wording.Printable(note))))
        {
            text.Append(Indent).Append(line).Append('\n');
        }

        return text.ToString();
    }

    /// <summary>A table that is too wide goes on below, with its labels repeated.</summary>
    private static IEnumerable<int[]> Panels(Grid grid, int[] widths)
    {
        for (int next = grid.Labels; next < widths.Length; )
        {
            List<int> columns = [.. Enumerable.Range(0, grid.Labels), next++];
            while (
                next < widths.Length
                && (grid.EndsInText || columns.Sum(j => widths[j] + Gap.Length) + widths[next] <= Width)
            )
            {
                columns.Add(next++);
            }

            yield return [.. columns];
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
