using static Ips.Runtime.Output.LatexText;

namespace Ips.Runtime.Output;

/// <summary>Floating tables that need only the booktabs package.</summary>
internal static class LatexFormat
{
    /// <summary>A table of more characters across than this is set smaller, to stay within a page's margins.</summary>
    private const int Roomy = 75;

    /// <summary>Even in small type, a table of more characters than this would run off the paper.</summary>
    private const int Widest = 125;

    /// <summary>The most that a table which should stay whole may have. It then reaches into the margins.</summary>
    private const int WidestWhole = 145;

    /// <summary>
    /// A float cannot break across pages. The number is even, which keeps an estimate with its interval.
    /// </summary>
    private const int PageRows = 40;

    public static string Write(IEnumerable<Grid> grids) =>
        string.Join('\n', grids.SelectMany(Pages).SelectMany(Lines).Prepend(@"% Needs \usepackage{booktabs}")) + "\n";

    private static IEnumerable<Grid> Pages(Grid grid) =>
        grid.Panels(grid.IsWhole ? WidestWhole : Widest, 2)
            .SelectMany(panel => panel.Rows.Chunk(PageRows).Select(rows => panel with { Rows = rows }))
            .Select((page, index) => index == 0 ? page : page with { Title = $"{grid.Title} (continued)" })
            .DefaultIfEmpty(grid);

    private static int TextWidth(Grid grid) => grid.Widths().Sum(width => 3 + width);

    private static IEnumerable<string> Lines(Grid grid) =>
        [
            @"\begin{table}[htbp]",
            @"\centering",
            $@"\caption{{{Escape(grid.Title)}}}",
            TextWidth(grid) > Roomy ? @"\smallskip\scriptsize\setlength{\tabcolsep}{3pt}" : @"\smallskip",
            .. grid.Header.Count > 0 ? Tabular(grid) : [],
            $@"\par\smallskip\parbox{{0.9\linewidth}}{{\footnotesize {string.Join(' ', grid.Notes.Select(Escape))}}}",
            @"\end{table}",
        ];

    private static IEnumerable<string> Tabular(Grid grid) =>
        [
            // The box centres a table that is wider than the text.
            @"\makebox[\linewidth]{%",
            $@"\begin{{tabular}}{{{string.Concat(grid.Header.Select((_, j) => grid.IsNumeric(j) ? 'r' : 'l'))}}}",
            @"\toprule",
            .. grid.HeaderSpans().SelectMany(HeaderLine),
            @"\midrule",
            .. grid.Rows.Select(row =>
                Grid.IsHeading(row)
                    ? Row([Heading(row)])
                    : Row(row.Select((cell, j) => grid.IsNumeric(j) ? Number(cell) : Label(cell)))
            ),
            @"\bottomrule",
            @"\end{tabular}%",
            "}",
        ];

    /// <summary>
    /// A bracket or star at the start of a row would be read as an argument of the line break before it.
    /// </summary>
    private static string Row(IEnumerable<string> cells) =>
        (string.Join(" & ", cells) is var row && row.TrimStart() is ['[' or '*' or '(', ..] ? "{}" : "") + row + @" \\";

    private static IEnumerable<string> HeaderLine(HeaderSpan[] spans)
    {
        static string Cell(HeaderSpan span) =>
            span.Count == 1 ? Escape(span.Text) : $@"\multicolumn{{{span.Count}}}{{c}}{{{Escape(span.Text)}}}";

        yield return Row(spans.Select(Cell));
        foreach (HeaderSpan span in spans.Where(span => span.Count > 1))
        {
            yield return $@"\cmidrule(lr){{{span.First + 1}-{span.First + span.Count}}}";
        }
    }

    /// <summary>A long one wraps.</summary>
    private static string Heading(string[] row) =>
        $@"\multicolumn{{{row.Length}}}{{{(row[0].Length > Roomy ? @"p{0.9\linewidth}" : "l")}}}{{{Label(row[0])}}}";

    private static string Number(string cell) => Escape(cell).Replace("-{}", "$-$", StringComparison.Ordinal);

    private static string Label(string cell) =>
        string.Concat(Enumerable.Repeat(@"\quad{}", Grid.Depth(cell))) + Escape(cell.TrimStart());
}
