using Ips.Lang.Diagnostics;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Output;

namespace Ips.Runtime.Presentation.Views;

/// <summary>What <c>describe</c> shows.</summary>
internal sealed class TableView(Table table, string? reading, Warn warn) : View
{
    private const int MostLevels = 6,
        MostPatterns = 8;

    private Description[] Columns { get; } = [.. table.Columns.Select(pair => Describe(pair.Key, pair.Value, warn))];

    public override IEnumerable<Grid> Summary() =>
        [
            new($"data: {Wording.Count(table.RowCount, "row")}, {Wording.Count(table.ColumnNames.Count, "column")}")
            {
                Header = ["column", "type", "missing", "values"],
                Labels = 2,
                EndsInText = true,
                Rows =
                [
                    .. Columns.Select(column =>
                        (string[])
                            [
                                Wording.Shorten(column.Name, 40) + LabelOf(column.Name),
                                column.Type,
                                Wording.Count(column.Missing),
                                column.Values,
                            ]
                    ),
                ],
                Notes = [.. table.Columns.Select(pair => pair.Value.Problem).Prepend(reading).OfType<string>()],
            },
            .. Patterns(),
        ];

    public override IEnumerable<(string List, Fields Record)> Records() =>
        Columns.Select(column =>
            (
                "columns",
                new Fields
                {
                    ["name"] = column.Name,
                    ["type"] = column.Type,
                    ["missing"] = column.Missing,
                    ["min"] = column.Least,
                    ["max"] = column.Most,
                    ["levels"] = column.Levels?.Count,
                    ["values"] = column.Values,
                    ["problem"] = table.Find(column.Name)!.Problem,
                }
            )
        );

    /// <summary>Which columns have gaps together, if several have any.</summary>
    private IEnumerable<Grid> Patterns()
    {
        (string Name, Column Values)[] gappy =
        [
            .. Columns.Where(column => column.Missing > 0).Select(column => (column.Name, table.Find(column.Name)!)),
        ];
        if (gappy.Length < 2)
        {
            yield break;
        }

        string Pattern(int row) => string.Concat(gappy.Select(column => column.Values.IsMissing(row) ? '1' : '0'));

        KeyValuePair<string, int>[] patterns =
        [
            .. Enumerable
                .Range(0, table.RowCount)
                .CountBy(Pattern)
                .OrderByDescending(use => use.Value)
                .ThenBy(use => use.Key, StringComparer.Ordinal),
        ];
        string Names(string pattern) =>
            pattern.Contains('1', StringComparison.Ordinal)
                ? Wording.List(
                    gappy.Where((_, j) => pattern[j] == '1').Select(column => Wording.Shorten(column.Name, 20))
                )
                : "nothing";

        yield return new Grid("the pattern of gaps")
        {
            Header = ["rows", "share", "missing"],
            Labels = 0,
            EndsInText = true,
            Rows =
            [
                .. patterns
                    .Take(MostPatterns)
                    .Select(use =>
                        new[]
                        {
                            Wording.Count(use.Value),
                            Digits.Percent(use.Value / (double)table.RowCount),
                            Names(use.Key),
                        }
                    ),
            ],
            Notes =
                patterns.Length > MostPatterns
                    ?
                    [
                        $"{Wording.Count(patterns.Length - MostPatterns, "rarer pattern")} cover "
                            + $"{Wording.Count(patterns.Skip(MostPatterns).Sum(use => use.Value), "row")}.",
                    ]
                    : [],
        };
    }

    private string LabelOf(string name) =>
        table.Find(name)!.Title is { } title && title != name ? $" ({Wording.Shorten(title, 40)})" : "";

    private static Description Describe(string name, Column column, Warn warn)
    {
        double[] numbers = column is NumberColumn all ? Array.FindAll(all.Values, value => !double.IsNaN(value)) : [];
        (double least, double most) = numbers.Length > 0 ? (numbers.Min(), numbers.Max()) : (double.NaN, double.NaN);
        Levels? levels = column is NumberColumn { IsLogical: false, IsFactor: false, Labels: null, Spellings: null }
            ? null
            : new Levels(column);
        if (levels?.NearDuplicates(name) is { } message)
        {
            warn("similar-labels", message);
        }

        string type = column switch
        {
            { Problem: not null } => "unusable",
            NumberColumn { IsLogical: true } => "true/false",
            NumberColumn { IsFactor: true } => "factor",
            NumberColumn { Labels: not null } => "labelled",
            NumberColumn => "number",
            _ => "text",
        };
        string range =
            numbers.Length > 0 && type != "true/false"
                ? $"{Wording.Number(least, 7)} to {Wording.Number(most, 7)}"
                : "";
        string labels = levels is { Count: > 0 }
            ? $"{Wording.Count(levels.Count, "level")}: "
                + $"{Wording.List(levels.Labels.Select(label => Wording.Shorten(label, 18)), most: MostLevels)}"
            : "";
        return new Description(
            name,
            type,
            Enumerable.Range(0, column.Length).Count(column.IsMissing),
            least,
            most,
            levels,
            string.Join("; ", new[] { range, labels }.Where(part => part.Length > 0))
        );
    }

    private sealed record Description(
        string Name,
        string Type,
        int Missing,
        double Least,
        double Most,
        Levels? Levels,
        string Values
    );
}
