using Ips.Lang.Diagnostics;
using Ips.Runtime.Output;

namespace Ips.Runtime.Presentation.Views;

/// <summary>Several effects, regressions and models in one table.</summary>
internal static class ResultsTable
{
    private const string Legend = "Estimates (standard errors).";

    /// <summary>Coefficients stand side by side, since they share their terms. With an effect, each result is a block of rows.</summary>
    public static Grid Of(IReadOnlyList<Result> results, int? decimals)
    {
        ResultPanel[] panels = [.. results.Select(result => ResultPanel.Of(result, decimals))];
        return results.Any(result => result is Effect) ? Stacked(panels) : SideBySide(panels);
    }

    private static string Number(int index) => $"({index + 1})";

    private static Grid Stacked(ResultPanel[] panels)
    {
        Model[] models = [.. panels.SelectMany(panel => panel.Models).Distinct()];
        List<string[]> rows = [];
        foreach ((int index, ResultPanel panel) in panels.Index())
        {
            rows.Add([$"{Number(index)} The {panel.Meaning}", .. models.Select(_ => "")]);
            rows.AddRange(Rows([.. models.Select(model => EntriesOf(panel, model))], Grid.Indent));
        }

        return new Grid("Estimates by model")
        {
            Header = ["", .. models.Select(model => model.Label)],
            Rows = [.. rows, RowCounts(models)],
            Notes =
            [
                Legend,
                .. panels
                    .Index()
                    .Where(one => one.Item.Notes.Length > 0)
                    .Select(one => $"{Number(one.Index)} {string.Join(' ', one.Item.Notes)}"),
                .. Warnings(panels),
            ],
        };
    }

    private static Grid SideBySide(ResultPanel[] panels)
    {
        (string Title, ResultPanel Panel, Model Model)[] columns =
        [
            .. panels.SelectMany(
                (panel, index) => panel.Models.Select(model => ($"{Number(index)} {panel.Outcome}", panel, model))
            ),
        ];
        return new Grid("Coefficients")
        {
            Header = ["", .. columns.Select(column => $"{column.Title}, {column.Model.Label}")],
            StackedHeader =
            [
                ["", .. columns.Select(column => column.Title)],
                ["", .. columns.Select(column => column.Model.Label)],
            ],
            Rows =
            [
                .. Rows([.. columns.Select(column => EntriesOf(column.Panel, column.Model))], ""),
                RowCounts(columns.Select(column => column.Model)),
            ],
            Notes =
            [
                Legend,
                .. panels.Select(
                    (panel, index) => string.Join(' ', [$"{Number(index)} The {panel.Meaning}.", .. panel.Notes])
                ),
                .. Warnings(panels),
            ],
        };
    }

    private static PanelEntry[] EntriesOf(ResultPanel panel, Model model) =>
        Array.FindAll(panel.Entries, entry => entry.Model == model);

    /// <summary>The lines of everything that some column estimates. A column that lacks one has an empty cell.</summary>
    private static IEnumerable<string[]> Rows(PanelEntry[][] columns, string indent)
    {
        var placed = columns.SelectMany((entries, column) => entries.Select(entry => (Column: column, Entry: entry)));
        foreach (var same in placed.GroupBy(one => (one.Entry.Key, one.Entry.Label)))
        {
            var cells = same.SelectMany(one => one.Entry.Lines.Select(line => (one.Column, line.Label, line.Cell)));
            foreach (var line in cells.GroupBy(cell => cell.Label))
            {
                string[] row = [.. Enumerable.Repeat("", 1 + columns.Length)];
                row[0] = indent + (line.Key.Length == 0 ? same.Key.Label : Grid.Indent + line.Key);
                foreach ((int column, _, string cell) in line)
                {
                    row[1 + column] = cell;
                }

                yield return row;
            }
        }
    }

    private static string[] RowCounts(IEnumerable<Model> models) =>
        ["rows", .. models.Select(model => Wording.Count(model.RowCount))];

    private static IEnumerable<string> Warnings(ResultPanel[] panels) =>
        panels.SelectMany(panel => EstimateText.WarningNotes(panel.Result));
}
