using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Output;

internal static class MarkdownFormat
{
    public static string Write(IEnumerable<Grid> grids) => string.Join("\n\n", grids.SelectMany(Paragraphs)) + "\n";

    private static IEnumerable<string> Paragraphs(Grid grid)
    {
        yield return $"**{Escape(grid.Title)}**";
        if (grid.Header.Count > 0)
        {
            string rule = Row(grid.Header.Select((_, j) => grid.IsNumeric(j) ? "---:" : ":---"));
            yield return string.Join(
                '\n',
                [Row(grid.Header.Select(Escape)), rule, .. grid.Rows.Select(row => Row(row.Select(Cell)))]
            );
        }

        if (grid.Notes.Count > 0)
        {
            yield return string.Join('\n', grid.Notes.Select(Escape));
        }
    }

    private static string Row(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";

    /// <summary>Markdown drops the spaces at the start of a cell.</summary>
    private static string Cell(string text) =>
        string.Concat(text.TakeWhile(char.IsWhiteSpace).Select(_ => "&nbsp;")) + Escape(text.TrimStart());

    private static string Escape(string text) =>
        string.Concat(
            Wording
                .Printable(text)
                .Select(c =>
                    c switch
                    {
                        '<' => "&lt;",
                        '&' => "&amp;",
                        '\\' or '`' or '*' or '_' or '[' or ']' or '|' or '~' or '$' or '#' => $"\\{c}",
                        _ => c.ToString(),
                    }
                )
        );
}
