using Ips.Runtime.Inference;

namespace Ips.Tests.Balancing;

/// <summary>With se=centered, the influence under weights with no score is the derivative in a row's sampling weight.</summary>
public sealed class DirectInfluenceTests
{
    private const double Step = 0.002;
    private const string Entropy = "d ~ x1 + x2 | method=entropy, se=centered";
    private const string Kernel = "d ~ x1 + x2 | method=kernel, se=centered";
    private const string Crude = "d ~ x1 + x2 | method=none";

    private static readonly int[] Pairs = [0, 2, 4, 6, 50, 110];

    /// <summary>
    /// The errors hold the kernel and its penalty fixed. Each even row shares its covariates and its sampling weight
    /// with the next, so moving weight from one to the other changes neither.
    /// </summary>
    private static readonly Table Twins = ((string[])["x1", "x2", "s"]).Aggregate(
        Runs.Cohort.Pick(Enumerable.Range(0, 240)),
        (table, name) => table.With(name, Enumerable.Range(0, 240).Select(row => table[name][row - (row % 2)]))
    );

    [Theory]
    [InlineData(Entropy, "ate(y)")]
    [InlineData(Entropy, "ate(ill) | contrast=ratio, by=site")]
    [InlineData(Entropy, "ate(later) | observed=d + x3, adjust=x3")]
    [InlineData(Entropy + ", target=treated", "gini(pay)")]
    [InlineData(Entropy + ", target=control", "rmst(days, died) | at=30")]
    [InlineData(Kernel, "dte(y) | at=12")]
    [InlineData(Kernel + ", target=treated, penalty=1", "att(y) | adjust=x3")]
    [InlineData(Kernel + ", weight=proj", "survival(days, died) | at=25")]
    [InlineData(Kernel + ", weight=ind", "ate(y)")]
    [InlineData("took ~ x1 + x2 | method=entropy, se=centered, instrument=offer", "late(y_took)")]
    [InlineData("drug ~ x1 + x2 | method=kernel, se=centered, arms=3", "ate(y_drug)")]
    [InlineData(Crude, "att(y) | adjust=x1")]
    public void An_effect_has_its_influence(string formula, string effect)
    {
        EffectEstimate Estimate(Model model) => model.Effect(effect).Estimates[^1];
        Check(formula, Estimate(Fit(Twins, formula)).Influence, (model, _) => Estimate(model).Estimate);
    }

    [Theory]
    [InlineData(Entropy, "Surv(days, died) ~ x3 + d")]
    [InlineData(Kernel, "ill ~ x3 + d | family=binomial")]
    public void A_regression_has_its_influence(string formula, string regression)
    {
        EstimateRow Last(Model model) => model.Regress(regression).Parts[0].Set.Rows[^1];
        Check(formula, Last(Fit(Twins, formula)).Influence!, (model, _) => Last(model).Value);
    }

    /// <summary>The errors hold the cap fixed too, so the moved estimate is made here with the first fit's.</summary>
    [Theory]
    [InlineData(Entropy, 90)]
    [InlineData(Kernel, 94)]
    public void A_capped_effect_has_its_influence(string formula, int percent)
    {
        Model first = Fit(Twins, formula);
        int[] RowsOf(int arm) => [.. Enumerable.Range(0, first.RowCount).Where(row => Twins["d"][row] == arm)];
        double CapOf(int arm)
        {
            double[] sorted = [.. RowsOf(arm).Select(row => first.Weights[row]).Order()];
            double place = percent / 100.0 * (sorted.Length - 1);
            double cap = double.Lerp(sorted[(int)place], sorted[(int)place + 1], place % 1);

            // A weight that equals the cap has no derivative.
            Assert.DoesNotContain(sorted, weight => Math.Abs(weight - cap) < 1e-3);
            return cap;
        }

        double Mean(Model model, Table table, int arm)
        {
            double cap = CapOf(arm);
            double Weight(int row) => table["s"][row] * Math.Min(model.Weights[row], cap);
            return RowsOf(arm).Sum(row => Weight(row) * table["y"][row]) / RowsOf(arm).Sum(Weight);
        }

        double Capped(Model model, Table table) => Mean(model, table, 1) - Mean(model, table, 0);

        EffectEstimate estimate = first.Effect($"ate(y) | cap={percent} / 100").Estimates[0];
        Runs.Near(Capped(first, Twins), estimate.Estimate, 1e-10);
        Check(formula, estimate.Influence, Capped);
    }

    private static Model Fit(Table table, string formula) => Model.Fit(table, $"{formula}, sampling=s");

    private static void Check(string formula, IReadOnlyList<double> influence, Func<Model, Table, double> estimate)
    {
        IReadOnlyList<double> weights = Twins["s"];
        double Moved(int row, double by)
        {
            double[] moved = [.. weights];
            moved[row] += by;
            moved[row + 1] -= by;
            Table table = Twins.With("s", moved);
            return estimate(Fit(table, formula), table);
        }

        Runs.Near(
            Pairs.Select(row => (Moved(row, Step) - Moved(row, -Step)) / (2 * Step) * weights.Sum()),
            Pairs.Select(row => influence[row] - influence[row + 1]),
            1e-4
        );
    }
}
