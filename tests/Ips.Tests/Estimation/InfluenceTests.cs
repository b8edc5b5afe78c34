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

    /// <summary>An event and one that competes, and an entry that is late for about half of the rows.</summary>
    private const string Ended = "died & x3 < 0.5",
        Rival = "competing=died & x3 >= 0.5",
        Entry = "floor(days * (x3 > 0) / 2)";

    [Theory]
    [InlineData(Logit, "ate(y) | trim=0.2")]
    [InlineData("d ~ x1 + x2 | method=mle, link=probit", "att(y)")]
    [InlineData("d ~ x1 + x2 | method=cbps", "dte(y) | at=12")]
    [InlineData("d ~ x1 + x2 | method=cbps, target=treated, link=probit", "dtt(y) | at=12")]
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
    [InlineData(Logit, "risk(days, died) | at=25, contrast=ratio")]
    [InlineData(Logit, $"risk(days, {Ended}) | at=25, {Rival}, among=treated, by=site")]
    [InlineData(Logit, $"risk({Entry}, days, {Ended}) | at=25, {Rival}, contrast=odds_ratio")]
    [InlineData(Logit, $"survival({Entry}, days, died) | at=25, trim=0.15")]
    [InlineData(Logit, $"rmst({Entry}, days, died) | at=30.5, among=overlap")]
    [InlineData(ThreeArms, $"risk(days, {Ended}) | at=20, {Rival}")]
    [InlineData(Wald, "late(y_took)")]
    [InlineData(Wald, "late(y_took) | by=site, trim=0.3")]
    [InlineData(Wald, "late(later) | observed=x3, contrast=ratio")]
    [InlineData(Kappa, "late(y_took)")]
    [InlineData(Kappa, "late(y_took) | adjust=x1 + x3, by=site")]
    [InlineData(Kappa, "late(later) | adjust=x1, observed=x3")]
    [InlineData(ThreeArms, "ate(y_drug)")]
    [InlineData(ThreeArms, "ato(y_drug) | adjust=x1 + x3, by=site")]
    [InlineData(ThreeArms, "survival(days, died) | at=20, among=overlap, trim=0.1")]
    public void An_effect_has_its_influence(string formula, string effect) =>
        Check(Runs.Cohort, formula, model => Last(model.Effect(effect)));

    /// <summary>
    /// IPS has more conditions than coefficients. Its influence function leaves out how the kernel and the Jacobian
    /// move, and each such term is a multiple of the imbalance. So it is the derivative where Q = 0, and there the
    /// kernel still decides it. The paper's errors also leave out that the weights are normalised, hence se=centered.
    /// </summary>
    [Theory]
    [InlineData("d ~ x1 + x2 | se=centered", "ate(y)")]
    [InlineData("d ~ x1 + x2 | se=centered, weight=ind", "dte(y) | at=12")]
    [InlineData("d ~ x1 + x2 | se=centered, weight=proj", "ate(y) | adjust=x3")]
    [InlineData("d ~ x1 + x2 | target=treated", "att(y)")]
    [InlineData("d ~ x1 + x2 | target=treated, normalize=true", "att(y)")]
    [InlineData("d ~ x1 + x2 | target=control, weight=proj", "atu(y)")]
    [InlineData("d ~ x1 + x2 | target=overlap, weight=ind", "ato(y)")]
    [InlineData("took ~ x1 + x2 | instrument=d, compliers=kappa, se=centered", "late(y)")]
    [InlineData("took ~ x1 + x2 | instrument=d, compliers=wald", "late(y)")]
    [InlineData("d ~ x1 + x2 | arms=3", "ate(y)")]
    [InlineData("d ~ x1 + x2 | arms=3, weight=proj", "ato(y)")]
    public void An_effect_has_its_influence_under_IPS_where_the_balance_is_exact(string formula, string effect)
    {
        Table rows = Balanced(arms: formula.Contains("arms=3", StringComparison.Ordinal) ? 3 : 2);
        Runs.Within(0, Model.Fit(rows, $"{formula}, sampling=s").Objective, 1e-12);
        Check(rows, formula, model => Last(model.Effect(effect)));
    }

    [Theory]
    [InlineData(Logit, "y ~ d * x1")]
    [InlineData(Logit, "ill ~ d + x3 | family=binomial, among=treated")]
    [InlineData(Logit, "visits ~ d | family=poisson, among=overlap, trim=0.15")]
    [InlineData(Logit, "later ~ d | observed=d + x3")]
    [InlineData(Logit, "Surv(days, died) ~ x3 + d")]
    [InlineData(Logit, "Surv(days, died) ~ site + d | among=control, trim=0.15")]
    [InlineData(Logit, "Surv(days, died) ~ x3 + d | ties=efron")]
    [InlineData(Logit, "Surv(days, died) ~ d + strata(site) + offset(x3 / 4)")]
    [InlineData(Logit, $"Surv({Entry}, days, died) ~ x1 + d")]
    [InlineData(Logit, $"Surv({Entry}, days, died) ~ d + strata(site) | ties=efron, among=treated")]
    [InlineData(Logit, $"Surv(days, {Ended}) ~ x1 + d | {Rival}")]
    [InlineData(Logit, $"Surv(days, {Ended}) ~ d | {Rival}, ties=efron, by=site")]
    [InlineData(Logit, "Surv(days, died) ~ d | ties=efron, subset=x3 < 0.5")]
    [InlineData(Logit, "visits ~ d + offset(log(days)) | family=poisson")]
    [InlineData(Logit, "ill ~ d + offset(x3) | family=binomial, by=site")]
    [InlineData(Logit, "later ~ d | observed=x3, subset=x1 > 0")]
    [InlineData(Wald, "y_took ~ took | by=site, subset=x3 < 1")]
    [InlineData(Wald, "y_took ~ x1 + took")]
    [InlineData(Wald, "ill ~ took | family=binomial")]
    [InlineData(Kappa, "visits ~ took | family=poisson")]
    [InlineData(ThreeArms, "y_drug ~ drug | among=overlap")]
    [InlineData(ThreeArms, "Surv(days, died) ~ drug")]
    public void A_regression_has_its_influence(string formula, string regression) =>
        Check(Runs.Cohort, formula, model =>
        {
            EstimateRow last = model.Regress(regression).Parts[0].Set.Rows[^1];
            return new Measure(last.Value, last.Influence!);
        });

    private static Measure Last(Effect effect) => new(effect.Estimates[^1].Estimate, effect.Estimates[^1].Influence);

    /// <summary>
    /// Each value of the covariates has a row for each arm of d and each value of took. Their sampling weights are
    /// their probabilities, with a logit for d, so that logit balances every function of the covariates.
    /// </summary>
    private static Table Balanced(int arms)
    {
        int[] rows = [.. Enumerable.Range(0, 420)];
        double X(string name, int row) => Runs.Cohort[name][row / (2 * arms)];
        int Arm(int row) => row / 2 % arms;
        double Odds(int row, int arm) =>
            Math.Exp((arm * ((0.5 * X("x1", row)) - 0.2)) - (arm % 2 * 0.6 * X("x2", row)));
        double Probability(int row)
        {
            double takeUp = Arm(row) == 0 ? 0.2 : 0.7 + (0.2 * Math.Tanh(X("x1", row)));
            double ofArm = Odds(row, Arm(row)) / Enumerable.Range(0, arms).Sum(arm => Odds(row, arm));
            return ofArm * (row % 2 == 1 ? takeUp : 1 - takeUp);
        }

        return Runs
            .Cohort.Pick(rows)
            .With("x1", rows.Select(row => X("x1", row)))
            .With("x2", rows.Select(row => X("x2", row)))
            .With("d", rows.Select(row => (double)Arm(row)))
            .With("took", rows.Select(row => row % 2.0))
            .With("s", rows.Select(row => 10 * Probability(row)));
    }

    private static void Check(Table table, string formula, Func<Model, Measure> estimate)
    {
        IReadOnlyList<double> weights = table["s"];
        Measure Moved(int row, double by) =>
            estimate(
                Model.Fit(table.With("s", weights.Select((s, i) => i == row ? s + by : s)), $"{formula}, sampling=s")
            );

        IReadOnlyList<double> influence = Moved(0, 0).Influence;
        IEnumerable<double> slopes = Rows.Select(row =>
            (Moved(row, Step).Value - Moved(row, -Step).Value) / (2 * Step) * weights.Sum()
        );
        Runs.Near(slopes, Rows.Select(row => influence[row]), 1e-4);
    }

    private sealed record Measure(double Value, IReadOnlyList<double> Influence);
}
