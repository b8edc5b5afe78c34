using System.Text.Json.Nodes;

namespace Ips.Tests.Events;

/// <summary>What a script or a host gets from a question about events: warnings, refusals, E-values and outputs.</summary>
public sealed class StatementTests
{
    private const string Fit = "model m = d ~ x1 + x2 | method=mle\n";

    private static readonly Table Rows = Table.Read(Places.InRepository("tests/cases/data/events.csv"));

    [Theory]
    [InlineData("status == 1", "status == 2")]
    [InlineData("2 == status", "status == 1")]
    [InlineData("word == \"death\"", "word == \"cancer\"")]
    public void A_status_with_more_values_gives_the_option_to_write(string counted, string advice)
    {
        RunResult result = Runs.Ok(
            $"""
            let word = ifelse(status == 0, "censored", ifelse(status == 1, "cancer", "death"))
            {Fit}effect e = survival(days, {counted}) using m | at=20
            """,
            Rows
        );
        Assert.Contains($"competing={advice}.", result.Warning("competing-events"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("risk(days, days == end) using m | at=20")]
    [InlineData("risk(days, status > 0) using m | at=20")]
    [InlineData("survival(days, status == 1) using m | at=20, competing=false")]
    [InlineData("rmst(days, true) using m | at=500")]
    public void A_sound_question_has_no_warning(string effect) =>
        Assert.Empty(Runs.Ok($"let end = days + (status == 0)\n{Fit}effect e = {effect}", Rows).Warnings);

    [Theory]
    [InlineData("effect e = risk(days, status) using m | at=5", "competing=status == 2")]
    [InlineData("effect e = risk(days - 3, status > 0) using m | at=5", "is -2 in row 12")]
    [InlineData("effect e = risk(days, status == 1) using m | at=5, competing=status > 0", "Row 2 has both")]
    [InlineData("effect e = rmst(days, status == 1) using m | at=5, competing=status == 2", "Use risk")]
    [InlineData("regress r = Surv(days, entry, status > 0) ~ d using m", "The order is entry, exit, event")]
    [InlineData("regress r = Surv(entry, days, status == 1) ~ d using m | competing=status == 2", "no entry times")]
    [InlineData(
        "regress r = Surv(days, status == 1) ~ d + strata(site) using m | competing=status == 2",
        "no strata()"
    )]
    [InlineData("regress r = Surv(days, status > 0) ~ d * strata(site) using m", "a term of its own")]
    [InlineData("regress r = visits ~ d + strata(site) using m", "factor(site)")]
    public void A_check_finds_the_mistake_with_no_fit(string statement, string words)
    {
        var options = new RunOptions { Tables = new Dictionary<string, Table> { ["study"] = Rows } };
        Diagnostic error = Assert.Single(Script.Compile($"data study\n{Fit}{statement}").Check(options).Errors);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_ratio_of_risks_has_E_values_and_one_of_survival_has_none()
    {
        Model model = Model.Fit(Rows, "d ~ x1 + x2 | method=mle");
        Effect risk = model.Effect("risk(days, status == 1) | at=[10, 20], competing=status == 2, contrast=ratio");
        (EffectEstimate early, EffectEstimate late) = (risk.Estimates[0], risk.Estimates[1]);
        Assert.True(early.Upper > 1 && late.Upper < 1);
        Runs.Near(
            [EValue(late.Estimate), EValue(late.Upper), 1],
            [late.EValue, late.EValueOfLimit, early.EValueOfLimit],
            1e-12
        );

        Effect alive = model.Effect("survival(days, status > 0) | at=20, contrast=ratio");
        Assert.Equal(double.NaN, alive.Estimates[0].EValue);
        Assert.Contains("risk", alive.ToString().Split("in each arm")[1], StringComparison.Ordinal);
    }

    /// <summary>VanderWeele and Ding's (2017) conversion, which a rare event does not need.</summary>
    [Theory]
    [InlineData("status == 1", false)]
    [InlineData("status == 1 & days < 5", true)]
    public void A_hazard_ratio_stands_for_a_risk_ratio(string counted, bool isRare)
    {
        double AsRisk(JsonNode? log)
        {
            double h = Math.Exp((double)log!);
            return isRare ? h : (1 - Math.Pow(0.5, Math.Sqrt(h))) / (1 - Math.Pow(0.5, Math.Sqrt(1 / h)));
        }

        JsonNode all = Runs.Ok($"{Fit}regress r = Surv(days, {counted}) ~ d + x1 using m | level=0.2", Rows).Json()[
            "regressions"
        ]!;
        JsonNode d = all[0]!;
        Assert.True((double)d["upper"]! < 0);
        Runs.Near(
            [EValue(AsRisk(d["estimate"])), EValue(AsRisk(d["upper"]))],
            [(double)d["e_value"]!, (double)d["e_value_limit"]!],
            1e-12
        );
        Assert.Null(all[1]!["e_value"]);
    }

    [Fact]
    public void The_typed_query_is_the_written_one()
    {
        Model model = Model.Fit(
            Runs.Ok("let ill = status == 1\nlet dead = status == 2", Rows).Data!,
            "d ~ x1 | method=mle"
        );
        var query = new EffectQuery("days")
        {
            Statistic = EffectStatistic.Risk,
            Entry = "entry",
            Event = "ill",
            Competing = "dead",
            At = [20],
        };
        Assert.Equal(
            model.Effect("risk(entry, days, status == 1) | at=20, competing=status == 2").Estimates[0].Estimate,
            model.Estimate(query).Estimates[0].Estimate
        );
    }

    [Fact]
    public void Groups_of_a_regression_are_its_subsets_and_are_tested_together()
    {
        Model model = Model.Fit(Rows, "d ~ x1 + x2 | method=mle");
        Regression groups = model.Regress("Surv(days, status > 0) ~ d | by=x2 > 0");
        RegressionEstimate alone = model.Regress("Surv(days, status > 0) ~ d | subset=x2 > 0").Find("d");
        (RegressionEstimate low, RegressionEstimate high) = (groups.Estimates[0], groups.Estimates[1]);
        Runs.Near(
            [alone.Estimate, alone.StandardError, alone.ProportionalHazardsP],
            [high.Estimate, high.StandardError, high.ProportionalHazardsP],
            1e-9
        );

        double[,] v = groups.Covariance();
        double error = Math.Sqrt(v[0, 0] + v[1, 1] - (2 * v[0, 1]));
        Runs.Near(Runtime.Numerics.Descriptive.NormalP(high.Estimate - low.Estimate, error), high.EqualGroupsP, 1e-6);
    }

    private static double EValue(double ratio) =>
        ratio < 1 ? EValue(1 / ratio) : ratio + Math.Sqrt(ratio * (ratio - 1));
}
