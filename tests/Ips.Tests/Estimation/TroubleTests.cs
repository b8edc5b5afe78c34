namespace Ips.Tests.Estimation;

/// <summary>Statistical trouble gets a message that says what to do.</summary>
public sealed class TroubleTests
{
    [Theory]
    [InlineData("let t = 6 * x1 + normal() > 0\nmodel m = t ~ x1 | method=mle", "overlap", "trim=")]
    [InlineData("let t = row() <= 5\nmodel m = t ~ x1 | method=mle", "small-arm", "only 5 rows")]
    [InlineData("let big = 1000 * x2\nmodel m = d ~ x1 + big | weight=proj", "units", "standardize=true")]
    [InlineData("let z = uniform() < 0.5\nmodel m = took ~ x1 | instrument=z, method=mle", "weak-instrument", "is weak")]
    [InlineData("let z = 1 - d\nmodel m = took ~ x1 | instrument=z", "weak-instrument", "assigned=")]
    [InlineData("let g = floor(row() / 100)\nmodel m = d ~ x1 | cluster=g", "few-clusters", "only 6 clusters")]
    [InlineData("model m = d ~ x1\neffect e = qte(took) using m", "discrete-outcome", "ate or att")]
    [InlineData("model m = d ~ x1\neffect e = qte(max(y, 200)) using m", "discrete-outcome", "at 0.25")]
    [InlineData("model m = d ~ x1\neffect e = dte(y) using m | at=-5", "no-standard-error", "at -5")]
    [InlineData("model m = d ~ x1 + y\neffect e = ate(y) using m", "outcome-in-score", "- y")]
    [InlineData("let b = x3 > 0\nmodel m = d ~ x1 + x2 + x4 | balance=b", "not-converged", "flat")]
    [InlineData("let l = log(x1)", "not-finite", "row 2")]
    public void It_warns(string statements, string code, string words) => Assert.Contains(words, Runs.Ok(statements).Warning(code), StringComparison.Ordinal);

    [Theory]
    [InlineData("let t = x1 + x2 > 0\nmodel m = t ~ x1 + x2 + x3", "combination of x")]
    [InlineData("keep row() <= 6\nmodel m = d ~ (x1 + x2 + x3)^2", "only 6 rows")]
    [InlineData("let id = row()\nmodel m = d ~ factor(id)", "identifier")]
    [InlineData("let v = 0\nmodel m = d ~ x1 | sampling=v", "zero in every row")]
    [InlineData("let v = ifelse(row() == 7, NA, 1)\nmodel m = d ~ x1 | sampling=v", "row 7 has none")]
    [InlineData("model m = d ~ x1\neffect e = theil(x2) using m", "negative")]
    [InlineData("model m = d ~ x1\neffect e = qte(y) using m | at=50", "between 0 and 1")]
    public void It_refuses(string statements, string words) => Assert.Contains(words, Runs.Error(statements).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("method=mle")]
    [InlineData("method=cbps")]
    [InlineData("method=cbps_over")]
    [InlineData("weight=exp")]
    [InlineData("weight=proj")]
    public void A_category_in_one_arm_has_no_coefficient_but_effects_have_errors(string method)
    {
        RunResult result = Runs.Ok($"let rare = d == 0 & row() < 12\nmodel m = d ~ x1 + rare | {method}\neffect e = ate(y) using m");
        Assert.Contains("rare", result.Warning("separation"), StringComparison.Ordinal);
        Assert.True(result.Get<Model>("m").Converged);
        Assert.Null(result.Json()["models"]![0]!["coefficients"]![2]!["se"]);
        Assert.InRange(result.Estimates()[0].StandardError, 1, 10);
    }

    [Fact]
    public void A_fit_that_did_not_converge_is_marked_wherever_its_numbers_appear()
    {
        string text = Runs.Text("let b = x3 > 0\nmodel m = d ~ x1 + x2 + x4 | balance=b\neffect e = ate(y) using m\ntest m | draws=9\nbalance m");
        Assert.All(text.Split("\n\n"), table => Assert.Contains("m (not converged)", table, StringComparison.Ordinal));
    }
}
