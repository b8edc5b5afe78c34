using Ips.Runtime.Output;

namespace Ips.Runtime.Presentation.Views;

/// <summary>Several effects, regressions and models in one table.</summary>
internal static class ResultsTable
{
    /// <summary>
    /// Coefficients stand side by side, since they share their terms. With an effect, each result is a block of rows.
    /// </summary>
    public static Grid Of(IReadOnlyList<Result> results, int? decimals, bool isSaved)
    {
        var names = new ModelNames(
            results.SelectMany(result => result is Model own ? [own] : result.Parts.Select(part => part.Model)),
            isSaved
        );
        bool byTerm = !results.Any(result => result is Effect);
        ResultPanel[] panels = [.. results.Select(result => ResultPanel.Of(result, decimals, names, byTerm))];
        Grid table = byTerm ? SideBySide(panels, names) : Stacked(panels, names);
        return table with { Notes = [.. table.Notes, .. names.Notes(), .. Caveats.Of(results)] };
    }

    private static Grid Stacked(ResultPanel[] panels, ModelNames names)
    {
        Model[] models = [.. panels.SelectMany(panel => panel.Models).Distinct()];
        List<string[]> rows = [];
        foreach ((int index, ResultPanel panel) in panels.Index())
        {
            rows.Add([$"{NumberedNotes.Number(index)} The {panel.Meaning}", .. models.Select(_ => "")]);
            rows.AddRange(Rows([.. models.Select(model => EntriesOf(panel, model))], Grid.Indent));
        }

        return new Grid("Estimates by model")
        {
            Header = ["", .. models.Select(model => names[model])],
            Rows = rows,
            Notes = [.. NumberedNotes.Of([.. panels.Select(panel => panel.Notes)])],
        };
    }

    private static Grid SideBySide(ResultPanel[] panels, ModelNames names)
    {
        (string Title, ResultPanel Panel, Model Model)[] columns =
        [
            .. panels.SelectMany(
                (panel, index) =>
                    panel.Models.Select(model => ($"{NumberedNotes.Number(index)} {panel.Outcome}", panel, model))
            ),
        ];
        return new Grid("Coefficients")
        {
            Header = ["", .. columns.Select(column => $"{column.Title}, {names[column.Model]}")],
            StackedHeader =
            [
                ["", .. columns.Select(column => column.Title)],
                ["", .. columns.Select(column => names[column.Model])],
            ],
            Rows = [.. Rows([.. columns.Select(column => EntriesOf(column.Panel, column.Model))], "")],
            Notes = [.. NumberedNotes.Of([.. panels.Select(panel => panel.Notes.Prepend($"The {panel.Meaning}."))])],
        };
    }

    private static PanelEntry[] EntriesOf(ResultPanel panel, Model model) =>
        Array.FindAll(panel.Entries, entry => entry.Model == model);

    /// <summary>
    /// The lines of everything that some column estimates. A column that lacks one has an empty cell.
    /// </summary>
    private static IEnumerable<string[]> Rows(PanelEntry[][] columns, string indent)
    {
        var placed = columns.SelectMany((entries, column) => entries.Select(entry => (Column: column, Entry: entry)));
        foreach (
            var same in placed.OrderBy(one => one.Entry.IsClosing).GroupBy(one => (one.Entry.Key, one.Entry.Label))
        )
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
}
