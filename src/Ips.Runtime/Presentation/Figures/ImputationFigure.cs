using Ips.Lang.Diagnostics;
using Ips.Runtime.Data;
using Ips.Runtime.Imputation;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>Each filled column's imputed values, from all the copies, beside its observed ones.</summary>
internal static class ImputationFigure
{
    private const int MostColumns = 12;

    /// <summary>With no <paramref name="original"/>, a value counts as imputed if the copies differ in it.</summary>
    public static Canvas Of(IReadOnlyList<Table> copies, IReadOnlyList<string> filled, Table? original, Compute compute)
    {
        if (filled.Count == 0)
        {
            throw new IpsException("No value was imputed, so there is nothing to draw.");
        }

        Panel PanelOf(string name)
        {
            Column[] each = [.. copies.Select(copy => copy.Find(name)!)];
            int rows = each[0].Length;
            bool[] isImputed =
            [
                .. Enumerable
                    .Range(0, rows)
                    .Select(row =>
                        original?.Find(name)!.IsMissing(row)
                        ?? each.Any(column => column.Show(row) != each[0].Show(row))
                    ),
            ];
            double[] SharesOf(bool imputed)
            {
                double share = 1.0 / Math.Max(1, each.Length * isImputed.AsSpan().Count(imputed));
                return Vectors.Build(each.Length * rows, row => isImputed[row % rows] == imputed ? share : 0);
            }

            Column stacked = StackedCopies
                .Stack([.. copies.Select(copy => copy.WithOnly([KeyValuePair.Create("value", copy.Find(name)!)]))])
                .Find("value")!;
            string title = $"{Wording.Count(isImputed.AsSpan().Count(true))} of {Wording.Count(rows)} imputed";
            Panel panel = new ColumnPanels(compute, isCumulative: false)
                .Of(each[0].Title ?? name, stacked, [new Shares(title, [SharesOf(false), SharesOf(true)])])
                .Panels[0];
            return panel with
            {
                Title = title,
                Up = panel.Up.Length > 0 ? "Share (%)" : "",
                Across = panel.Y.Rows is null ? panel.Across : $"{each[0].Title ?? name}: share (%)",
            };
        }

        Panel[] panels = [.. filled.Take(MostColumns).Select(PanelOf)];
        string[] left = filled.Count > MostColumns ? [$"Not drawn: {Wording.List(filled.Skip(MostColumns))}."] : [];
        return new Canvas(panels)
        {
            Keys =
            [
                .. Key.Lines(["observed", "imputed"])
                    .Select(key => key with { HasMarker = panels.Any(panel => panel.Y.Rows is not null) }),
            ],
            Notes =
            [
                $"The imputed values of all {copies.Count} copies. They may differ from the observed, "
                    + "if the rows with gaps differ in other ways.",
                .. left,
            ],
        };
    }
}
