using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Output;

/// <summary>Floating tables that need only the booktabs package.</summary>
internal static class LatexFormat
{
    /// <summary>A table of more characters across than this is set smaller, to stay within a page's margins.</summary>
    private const int Roomy = 75;

    /// <summary>A float cannot break across pages. The number is even, which keeps an estimate with its interval.</summary>
    private const int PageRows = 40;

    public static string Write(IEnumerable<Grid> grids) =>
        string.Join('\n', grids.SelectMany(Pages).SelectMany(Lines).Prepend(@"% Needs \usepackage{booktabs}")) + "\n";

    private static IEnumerable<Grid> Pages(Grid grid) =>
        grid
            .Rows.Chunk(PageRows)
            .Select(
                (rows, page) => grid with { Title = page == 0 ? grid.Title : $"{grid.Title} (continued)", Rows = rows }
            )
            .DefaultIfEmpty(grid);

    private static int TextWidth(Grid grid) =>
        grid.Header.Select((name, j) => 3 + grid.Rows.Select(row => row[j].Length).Append(name.Length).Max()).Sum();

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
            $@"\begin{{tabular}}{{{string.Concat(grid.Header.Select((_, j) => grid.IsNumeric(j) ? 'r' : 'l'))}}}",
            @"\toprule",
            Row(grid.Header.Select(Escape)),
            @"\midrule",
            .. grid.Rows.Select(row =>
                Row(
                    row.Select(
                        (cell, j) =>
                            grid.IsNumeric(j)
                                ? Escape(cell).Replace("-{}", "$-$", StringComparison.Ordinal)
                                : Escape(cell)
                    )
                )
            ),
            @"\bottomrule",
            @"\end{tabular}",
        ];

    /// <summary>A bracket or star at the start of a row would be read as an argument of the line break before it.</summary>
    private static string Row(IEnumerable<string> cells) =>
        (string.Join(" & ", cells) is var row && row.TrimStart() is ['[' or '*' or '(', ..] ? "{}" : "") + row + @" \\";

    private static string Escape(string text) =>
        string.Concat(
            Wording
                .Printable(text)
                .Select(c =>
                    c switch
                    {
                        '&' or '%' or '$' or '#' or '_' or '{' or '}' => $"\\{c}",
                        '\\' => @"\textbackslash{}",
                        '~' => @"$\sim$",
                        '^' => @"\textasciicircum{}",
                        '<' => @"\textless{}",
                        '>' => @"\textgreater{}",
                        '|' => @"\textbar{}",
                        '"' => @"\texttt{""}",
                        '`' => @"\textasciigrave{}",
                        '-' => "-{}",
                        _ => c.ToString(),
                    }
                )
        );
}
