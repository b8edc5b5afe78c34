using Ips.Runtime.Output.Plots;

namespace Ips.Runtime.Results.Views;

internal sealed partial class BalanceView
{
    /// <summary>With groups or several arms, each column is drawn at its worst.</summary>
    public static Canvas Plot(string? title, IReadOnlyList<Model> models, IReadOnlyList<BalanceRow> rows)
    {
        static IReadOnlyDictionary<string, double> ByTerm(
            IEnumerable<BalanceRow> some,
            Func<BalanceRow, double> value
        ) => some.GroupBy(row => row.Term, value).ToDictionary(term => term.Key, term => term.MaxBy(Math.Abs));

        bool haveOneStart = rows.GroupBy(row => (row.Group, row.Arm, row.Term))
            .All(same => same.DistinctBy(row => row.SmdBefore).Count() == 1);
        IEnumerable<BalanceRow> start = haveOneStart ? rows : rows.Where(row => row.Model == models[0].Name);
        return BalancePlot.Of(
            title,
            [
                (haveOneStart ? "unweighted" : $"unweighted, {models[0].Name}", ByTerm(start, row => row.SmdBefore)),
                .. models.Select(model =>
                    (model.Label, ByTerm(rows.Where(row => row.Model == model.Name), row => row.SmdAfter))
                ),
            ]
        );
    }

    public override Canvas Plot(string? title) => Plot(title, balance.Models, balance.Rows);
}
