using Ips.Lang.Diagnostics;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Output;

namespace Ips.Runtime.Presentation.Views;

/// <summary>What <c>describe</c> shows.</summary>
internal sealed class TableView(Table table, string? reading, Warn warn) : View
{
    private const int MostLevels = 6;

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
            ? $"{Wording.Count(levels.Count, "level")}: {Wording.List(levels.Labels.Select(label => Wording.Shorten(label, 18)), most: MostLevels)}"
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
