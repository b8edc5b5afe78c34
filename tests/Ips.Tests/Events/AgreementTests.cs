namespace Ips.Tests.Events;

/// <summary>
/// Whole scripts against what R's survival and cmprsk print. <c>awkward.csv</c> is simulated: its 120 rows share nine
/// times, 44 of them end at time 0, and with its entries no one is at risk from 10 to 12.
/// </summary>
public sealed class AgreementTests
{
    private const string Crude = "d ~ x | method=none";
    private const string Logit = "d ~ x | method=mle";

    private static readonly Table Awkward = Table.Read(Places.InRepository("tests/Ips.Tests/Events/awkward.csv"));

    /// <summary>The last estimate of d, and its robust error, from coxph.</summary>
    [Theory]
    [InlineData("Surv(t, status == 1) ~ d + x", 0.7050191143, 0.2975954853)]
    [InlineData("Surv(t, status == 1) ~ d + x | ties=efron", 0.7582376191, 0.3128376596)]
    [InlineData("Surv(t, status == 1) ~ d + strata(g) | ties=efron", 0.9910671699, 0.3086897402)]
    [InlineData("Surv(t, status == 1) ~ d + offset(o)", 0.9281239104, 0.2977509238)]
    [InlineData("Surv(entry, exit, status == 1) ~ d + x", 0.7730605003, 0.2904295713)]
    [InlineData("Surv(entry, exit, status == 1) ~ d + strata(g) + offset(o) | ties=efron", 1.049160796, 0.3089459696)]
    [InlineData("Surv(t, status > 0) ~ d | ties=efron, subset=x > 0", 0.4035180147, 0.305743977)]
    [InlineData("Surv(t, status > 0) ~ d | ties=efron, by=g", 0.1369554763, 0.3877125553)]
    public void Cox_s_model_is_R_s(string regression, double estimate, double error)
    {
        RegressionEstimate found = Model.Fit(Awkward, Crude).Regress(regression).Estimates.Last(one => one.Term == "d");
        Runs.Near([estimate, error], [found.Estimate, AsInR(found.StandardError)], 1e-8);
    }

    /// <summary>The last is crr's for times that are all 1 later. It gives another number when some times are 0.</summary>
    [Theory]
    [InlineData($"{Crude}, sampling=s", "Surv(t, status == 1) ~ d + x | ties=efron", 0.9222788668)]
    [InlineData(Logit, "Surv(entry, exit, status == 1) ~ d + strata(g) | ties=efron", 0.8073259281)]
    [InlineData(Crude, "visits ~ d + offset(log(t + 1)) | family=poisson", -0.0777534342)]
    [InlineData(Crude, "Surv(t, status == 1) ~ d + x | competing=status == 2", 0.6401813208)]
    public void A_coefficient_is_R_s(string formula, string regression, double estimate) =>
        Runs.Near(estimate, Model.Fit(Awkward, formula).Regress(regression).Find("d").Estimate, 1e-8);

    /// <summary>Each arm's value, from survfit.</summary>
    [Theory]
    [InlineData(Crude, "risk(t, status == 1) | at=0, competing=status == 2", 0.25, 0.06666666667)]
    [InlineData(Crude, "risk(t, status == 1) | at=5, competing=status == 2", 0.4779797980, 0.2574914749)]
    [InlineData(Logit, "risk(t, status == 1) | at=5, competing=status == 2", 0.4356360473, 0.2719684071)]
    [InlineData(Crude, "risk(entry, exit, status == 1) | at=15, competing=status == 2", 0.7477759622, 0.3391226465)]
    [InlineData(Crude, "survival(entry, exit, status == 1) | at=11", 0.2093837535, 0.5937031484)]
    [InlineData(Crude, "rmst(t, status == 1) | at=6", 3.524331551, 4.741040068)]
    [InlineData(Crude, "rmst(entry, exit, status == 1) | at=15", 5.343537106, 9.903815173)]
    public void A_curve_is_R_s(string formula, string effect, double treated, double control)
    {
        EffectEstimate found = Model.Fit(Awkward, formula).Effect(effect).Estimates[0];
        Runs.Near([treated, control], [found.Treated, found.Control], 1e-8);
    }

    [Fact]
    public void A_risk_across_an_empty_risk_set_has_R_s_errors_and_a_warning()
    {
        Effect effect = Model
            .Fit(Awkward, Crude)
            .Effect("risk(entry, exit, status == 1) | at=15, competing=status == 2");
        EffectEstimate found = effect.Estimates[0];
        Runs.Near(
            [0.07665885565, 0.0944120334],
            [AsInR(found.TreatedStandardError), AsInR(found.ControlStandardError)],
            1e-8
        );
        Assert.Equal(["empty-risk-set", "empty-risk-set"], effect.Warnings.Select(warning => warning.Code));
    }

    [Fact]
    public void Start_stop_rows_clustered_by_person_give_the_fit_of_whole_rows()
    {
        RunResult result = Runs.Ok(
            $"""
            let days = t + 1
            let ended = status == 1
            model whole = {Crude}
            regress one = Surv(days, ended) ~ d + x using whole | ties=efron
            split days | every=2, event=ended
            model parts = {Crude}, cluster=unit
            regress many = Surv(start, stop, ended) ~ d + x using parts | ties=efron
            """,
            Awkward
        );
        RegressionEstimate found = result.Get<Regression>("many").Find("d");
        Runs.Near([0.7582376191, 0.3128376596], [found.Estimate, AsInR(found.StandardError)], 1e-8);
        Runs.Near(
            result.Get<Regression>("one").Find("x").Estimate,
            result.Get<Regression>("many").Find("x").Estimate,
            1e-9
        );
    }

    [SkippableFact]
    public void Progression_and_death_in_mgus2_are_R_s()
    {
        RunResult result = Runs.Ok(
            """
            let male = sex == "M"
            let months = ifelse(pstat, ptime, futime)
            model m = male ~ age | method=none
            effect r = risk(months, pstat) using m | at=240, competing=death & !pstat
            regress sub = Surv(months, pstat) ~ male + age using m | competing=death & !pstat
            regress aged = Surv(age, age + futime / 12, death) ~ male using m | ties=efron
            """,
            Table.Read(Places.Shared("data/mgus2.csv"))
        );
        EffectEstimate risk = result.Estimates()[0];
        Runs.Near([0.09565075503, 0.10494067419], [risk.Treated, risk.Control], 1e-8);
        Runs.Near(
            [-0.2600382379, -0.01733815342],
            result.Get<Regression>("sub").Estimates.Select(one => one.Estimate),
            1e-8
        );
        Runs.Near(0.38238027, result.Get<Regression>("aged").Estimates[0].Estimate, 1e-8);
    }

    /// <summary>R's variances lack the factor n/(n − 1).</summary>
    private static double AsInR(double error) => error * Math.Sqrt(1 - (1.0 / Awkward.RowCount));
}
