using System.Text.Json.Nodes;

namespace Ips.Tests.Estimation;

/// <summary>Statistical trouble gets a message that says what to do.</summary>
public sealed class TroubleTests
{
    [Theory]
    [InlineData("let t = 6 * x1 + normal() > 0\nmodel m = t ~ x1 | method=mle", "overlap", "trim=")]
    [InlineData("let t = row() <= 5\nmodel m = t ~ x1 | method=mle", "small-arm", "only 5 rows")]
    [InlineData("let big = 1000 * x2\nmodel m = d ~ x1 + big | weight=proj", "units", "standardize=true")]
    [InlineData(
        "let z = uniform() < 0.5\nmodel m = took ~ x1 | instrument=z, method=mle",
        "weak-instrument",
        "is weak"
    )]
    [InlineData("let z = 1 - d\nmodel m = took ~ x1 | instrument=z", "weak-instrument", "assigned=")]
    [InlineData("let g = floor(row() / 100)\nmodel m = d ~ x1 | cluster=g", "few-clusters", "only 6 clusters")]
    [InlineData("model m = d ~ x1\neffect e = qte(took) using m", "discrete-outcome", "ate or att")]
    [InlineData("model m = d ~ x1\neffect e = qte(max(y, 200)) using m", "discrete-outcome", "at 0.25")]
    [InlineData("model m = d ~ x1\neffect e = dte(y) using m | at=-5", "no-standard-error", "at -5")]
    [InlineData("model m = d ~ x1 + y\neffect e = ate(y) using m", "outcome-in-score", "- y")]
    [InlineData("model m = d ~ x1 | balance=x1 + y\neffect e = ate(log(y)) using m", "outcome-in-score", "log(y)")]
    [InlineData("let w = school <= 3\nmodel m = d ~ x1 | sampling=w, cluster=school", "few-clusters", "There are only")]
    [InlineData("let rare = row() == 1\nmodel m = d ~ 0 + rare | weight=ind", "separation", "rare")]
    [InlineData("model m = d ~ x1 + x1^2", "idle-term", "I(x1^2)")]
    [InlineData("model m = d ~ w1 + x1-x4", "idle-term", "not a range")]
    [InlineData("model m = took ~ x1##x2 | instrument=d", "idle-term", "starts a comment")]
    [InlineData("model m = d ~ x1\neffect e = qte(y) using m | at=[0.5, 0.9999]", "extreme-quantile", "at 0.9999 has")]
    [InlineData("model m = d ~ x1\neffect e = gini(y - 180) using m", "outcome-range", "negative")]
    [InlineData("model m = took ~ x1 + x2 + x3 + x4 | instrument=d, weight=ind", "score-level", "compliers=wald")]
    [InlineData("let b = x3 > 0\nmodel m = d ~ x1 + x2 + x4 | balance=b", "not-converged", "flat")]
    [InlineData("model m = d ~ x1 + 1/x2", "idle-term", "I(1 / x)")]
    [InlineData("model m = d ~ x1 + x2:1", "idle-term", "with a number")]
    [InlineData(
        "keep d == 0 || row() < 60\nmodel m = d ~ x1\neffect e = ate(y) using m | adjust=(x1 + x2 + x3 + x4)^2",
        "small-arm",
        "fits 11 coefficients"
    )]
    [InlineData(
        "keep row() < 60\nmodel m = d ~ x1\nregress r = y ~ (d + x1 + x2 + x3 + x4)^2 using m",
        "small-arm",
        "16 coefficients to 59 rows"
    )]
    [InlineData(
        "let v = ifelse(d == 0 || school <= 4, y, NA)\nmodel m = d ~ x1 | cluster=school\neffect e = ate(v) using m | observed=d",
        "few-clusters",
        "treated arm lies in only"
    )]
    [InlineData("let l = log(x1)", "not-finite", "row 2")]
    public void It_warns(string statements, string code, string words) =>
        Assert.Contains(words, Runs.Ok(statements).Warning(code), StringComparison.Ordinal);

    [Theory]
    [InlineData("let t = x1 + x2 > 0\nmodel m = t ~ x1 + x2 + x3", "combination of x")]
    [InlineData("keep row() <= 6\nmodel m = d ~ (x1 + x2 + x3)^2", "only 6 rows")]
    [InlineData("let id = row()\nmodel m = d ~ factor(id)", "identifier")]
    [InlineData("let v = 0\nmodel m = d ~ x1 | sampling=v", "zero in every row")]
    [InlineData("let v = ifelse(row() == 7, NA, 1)\nmodel m = d ~ x1 | sampling=v", "row 7 has none")]
    [InlineData("let w = school == 21\nmodel m = d ~ x1 | sampling=w, cluster=school", "in one cluster")]
    [InlineData("model m = d ~ x1\neffect e = ate(log(y)) using m | adjust=log(y)", "cannot also be in adjust=")]
    [InlineData("model m = d ~ x1\neffect e = theil(x2) using m", "negative")]
    [InlineData("model m = d ~ x1\neffect e = qte(y) using m | at=50", "between 0 and 1")]
    [InlineData("terms a = x1 + x2\nparam a = 3", "already names terms")]
    [InlineData(
        "model m = d ~ x1\nsimulate s | reps=2 {\neffect e = ate(y) using m | truth=0\nmodel m = d ~ x2\n}",
        "no result 'm' above"
    )]
    [InlineData(
        "let g = ifelse(row() == 51, \"c\", ifelse(x1 > 0, \"a\", \"b\"))\nmodel m = d ~ g | subset=row() != 51\nkeep row() > 50\nlet p = score(m)",
        "51"
    )]
    public void It_refuses(string statements, string words) =>
        Assert.Contains(words, Runs.Error(statements).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("effect e = ate(y) using m\nsave e | to=\"e.ipsmodel\"", "one fitted model")]
    [InlineData("show m | terms=nosuch", "nosuch")]
    [InlineData("plot m | to=\"p.svg\", kind=distribution, terms=I(x1 * 1e300)", "cannot be drawn")]
    public void A_check_finds_it_with_no_fit(string statements, string words)
    {
        var options = new RunOptions { Tables = new Dictionary<string, Table> { ["study"] = Runs.Smooth } };
        RunResult checkedRun = Script.Compile($"data study\nmodel m = d ~ x1\n{statements}").Check(options);
        Assert.Contains(words, Assert.Single(checkedRun.Errors).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("d ~ x1", "att(y)")]
    [InlineData("took ~ x1 | instrument=d", "late(y_took)")]
    public void A_category_that_an_arm_lacks_is_left_out_of_that_arm_s_outcome_model(string model, string effect)
    {
        RunResult run = Runs.Ok(
            $"let rare = d * (x2 > 1)\nmodel m = {model}\n"
                + $"effect full = {effect} using m | adjust=x1 + rare + x3\n"
                + $"effect less = {effect} using m | adjust=x1 + x3"
        );
        Assert.Contains("leaves rare out", run.Warning("aliased"), StringComparison.Ordinal);

        // Only the compliers' effect fits the arm that has the category.
        double gap = run.Get<Effect>("full").Estimates[0].Estimate - run.Get<Effect>("less").Estimates[0].Estimate;
        Assert.Equal(effect == "att(y)", Math.Abs(gap) < 1e-9);
    }

    [Fact]
    public void An_effect_that_is_certainly_0_at_one_point_and_large_at_another_is_not_constant()
    {
        const string Curve = "model m = d ~ x1\neffect e = dte(y + 40 * d) using m | band=uniform, at=";
        JsonNode First(string at) => Runs.Ok(Curve + at).Json()["effects"]![0]!;

        Assert.InRange((double)First("[220, -1000]")["constant_effect_p"]!, 0, 0.001);
        Assert.Equal((double)First("220")["lower"]!, (double)First("[220, -1000]")["lower"]!);
    }

    [Fact]
    public void An_event_is_its_yes_in_any_order_of_levels()
    {
        EffectEstimate[] both = Runs.Ok(
                """
                let end = ifelse(x2 > -1, "yes", "no")
                model m = d ~ x1 | method=mle
                effect plain = rmst(exp(x3), x2 > -1) using m | at=1
                effect turned = rmst(exp(x3), factor(end, levels = ["yes", "no"])) using m | at=1
                """
            )
            .Estimates();
        Assert.Equal(both[0].Estimate, both[1].Estimate);
    }

    [Theory]
    [InlineData("method=mle")]
    [InlineData("method=cbps")]
    [InlineData("method=cbps_over")]
    [InlineData("weight=exp")]
    [InlineData("weight=proj")]
    public void A_category_in_one_arm_has_no_coefficient_but_effects_have_errors(string method)
    {
        RunResult result = Runs.Ok(
            $"let rare = d == 0 & row() < 12\nmodel m = d ~ x1 + rare | {method}\neffect e = ate(y) using m"
        );
        Assert.Contains("rare", result.Warning("separation"), StringComparison.Ordinal);
        Assert.True(result.Get<Model>("m").Converged);
        Assert.Null(result.Json()["models"]![0]!["coefficients"]![2]!["se"]);
        Assert.InRange(result.Estimates()[0].StandardError, 1, 10);
    }

    [Theory]
    [InlineData("ate(0.1)")]
    [InlineData("ate(2 * x1 + 3)")]
    [InlineData("ate(2 * x1 + 3) | bootstrap=5")]
    [InlineData("att(1e9)")]
    public void Rounding_error_is_never_significant(string effect)
    {
        Effect found = Model.Fit(Runs.Smooth, "d ~ x1 + x2 | method=cbps").Effect(effect);
        Assert.Equal((0, double.NaN), (found.Estimates[0].StandardError, found.Estimates[0].P));
        Assert.Contains(found.Warnings, warning => warning.Code == "no-standard-error");
    }

    [Theory]
    [InlineData("weight=ind")]
    [InlineData("method=mle, link=probit")]
    [InlineData("method=cbps_over")]
    public void A_row_with_no_weight_has_no_say_however_extreme(string method)
    {
        EffectEstimate[] both = Runs.Ok(
                $"let w = row() > 2\nlet x = ifelse(w, x1, 99999 * (2 * d - 1))\nmodel a = d ~ x + x2 | {method}, sampling=w\nmodel b = d ~ x + x2 | {method}, subset=w\neffect e = ate(1e4 * y) using a, b"
            )
            .Estimates();
        Runs.Near(both[1].Estimate, both[0].Estimate, 1e-7);
        Runs.Near(both[1].StandardError, both[0].StandardError, 1e-4);
    }

    [Fact]
    public void A_band_does_not_depend_on_the_outcome_s_units()
    {
        Model model = Model.Fit(Runs.Smooth, "d ~ x1");
        Runs.Near(
            model.Effect("qte(y) | band=uniform").Estimates[0].Upper,
            model.Effect("qte(y * 1e80) | band=uniform").Estimates[0].Upper / 1e80,
            1e-9
        );
    }

    [Fact]
    public void A_fit_that_did_not_converge_is_marked_wherever_its_numbers_appear()
    {
        string text = Runs.Text(
            "let b = x3 > 0\nmodel m = d ~ x1 + x2 + x4 | balance=b\neffect e = ate(y) using m\ntest m | draws=9\nbalance m"
        );
        Assert.All(text.Split("\n\n"), table => Assert.Contains("m (not converged)", table, StringComparison.Ordinal));
    }
}
