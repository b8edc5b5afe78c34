using Ips.Runtime.Inference;

namespace Ips.Tests.Estimation;

/// <summary>With a score that solves its equations exactly, an influence function is the derivative in a row's sampling weight.</summary>
public sealed class InfluenceTests
{
    private const double Step = 0.002;
    private const string Logit = "d ~ x1 + x2 | method=mle";
    private const string Wald = "took ~ x1 + x2 | method=mle, instrument=offer, compliers=wald";
    private const string Kappa = "took ~ x1 + x2 | method=cbps, instrument=offer";
    private const string ThreeArms = "drug ~ x1 + x2 | method=mle, arms=3";

    private static readonly int[] Rows = [0, 1, 2, 3, 4, 7, 250, 411];

    [Theory]
    [InlineData("d ~ x1 + x2 | method=cbps, target=control, link=probit", "atu(y)")]
    [InlineData("d ~ x1 + x2 | method=cbps, target=overlap, link=probit", "dto(y) | at=12")]
    [InlineData(Logit, "ate(ill) | contrast=ratio")]
    [InlineData(Logit, "att(ill) | contrast=odds_ratio, by=site")]
    [InlineData(Logit, "gini(pay) | among=overlap, by=site, trim=0.1")]
    [InlineData(Logit, "theil(pay) | among=control")]
    [InlineData(Logit, "att(y) | adjust=x1 + x3")]
    [InlineData(Logit, "ato(ill) | adjust=x1 + x3, family=binomial, by=site")]
    [InlineData(Logit, "atu(visits) | adjust=x1, family=poisson, trim=0.15, contrast=ratio")]
    [InlineData(Logit, "ate(later) | observed=d + x3")]
    [InlineData(Logit, "att(later) | observed=d * x3, adjust=x1, by=site")]
    [InlineData(Logit, "dte(later) | observed=x3, at=12")]
    [InlineData(Logit, "survival(days, died) | at=25, by=site")]
    [InlineData(Logit, "survival(days, died) | at=25, contrast=ratio, among=treated")]
    [InlineData(Logit, "rmst(days, died) | at=40.5, among=overlap")]
    [InlineData(Logit, "rmst(days + 0 * later, died) | at=30, observed=x3")]
    [InlineData(Wald, "late(y_took)")]
    [InlineData(Wald, "late(y_took) | by=site, trim=0.3")]
    [InlineData(Wald, "late(later) | observed=x3, contrast=ratio")]
    [InlineData(Kappa, "late(y_took) | adjust=x1 + x3, by=site")]
    [InlineData(Kappa, "late(later) | adjust=x1, observed=x3")]
    [InlineData(ThreeArms, "ate(y_drug)")]
    [InlineData(ThreeArms, "ato(y_drug) | adjust=x1 + x3, by=site")]
    [InlineData(ThreeArms, "survival(days, died) | at=20, among=overlap, trim=0.1")]
    public void An_effect_has_its_influence(string formula, string effect) =>
        Check(formula, model =>
            model.Effect(effect).Estimates[^1] is var last ? (last.Estimate, last.Influence) : default
        );

    [Theory]
    [InlineData(Logit, "y ~ d * x1")]
    [InlineData(Logit, "ill ~ d + x3 | family=binomial, among=treated")]
    [InlineData(Logit, "visits ~ d | family=poisson, among=overlap, trim=0.15")]
    [InlineData(Logit, "later ~ d | observed=d + x3")]
    [InlineData(Logit, "Surv(days, died) ~ x3 + d")]
    [InlineData(Logit, "Surv(days, died) ~ site + d | among=control, trim=0.15")]
    [InlineData(Wald, "y_took ~ x1 + took")]
    [InlineData(Wald, "ill ~ took | family=binomial")]
    [InlineData(Kappa, "visits ~ took | family=poisson")]
    [InlineData(ThreeArms, "y_drug ~ drug | among=overlap")]
    [InlineData(ThreeArms, "Surv(days, died) ~ drug")]
    public void A_regression_has_its_influence(string formula, string regression) => Check(formula, model =>
        {
            EstimateRow last = model.Regress(regression).Parts[0].Set.Rows[^1];
            return (last.Value, last.Influence!);
        });

    private static void Check(string formula, Func<Model, (double Value, IReadOnlyList<double> Influence)> estimate)
    {
        IReadOnlyList<double> weights = Runs.Cohort["s"];
        (double Value, IReadOnlyList<double> Influence) Moved(int row, double by) =>
            estimate(
                Model.Fit(
                    Runs.Cohort.With("s", weights.Select((s, i) => i == row ? s + by : s)),
                    $"{formula}, sampling=s"
                )
            );

        IReadOnlyList<double> influence = Moved(0, 0).Influence;
        IEnumerable<double> slopes = Rows.Select(row =>
            (Moved(row, Step).Value - Moved(row, -Step).Value) / (2 * Step) * weights.Sum()
        );
        Runs.Near(slopes, Rows.Select(row => influence[row]), 1e-4);
    }
}
