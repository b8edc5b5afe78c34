using System.Text.Json.Nodes;

namespace Ips.Tests.Numerics;

/// <summary>A factor that is kept as each row's level, against the same indicators as plain columns.</summary>
public sealed class LargeFactorTests
{
    private const int Sites = 40;

    private static readonly Table Study = Runs.Ok(
        $"""
        data rows(1500)
        let x = normal()
        let site = floor({Sites} * uniform())
        let size = sqrt(site)
        let clinic = floor(120 * uniform())
        let region = floor(clinic / 20)
        let sw = 0.5 + uniform()
        let d = logistic(0.5 * x + 0.1 * size - 0.4) > uniform()
        let lopsided = d & site != 0 & site != 7
        let three = d + (uniform() < 0.5) * d
        let y = d + x + size + normal()
        let half = uniform() < 0.5
        {string.Join('\n', Enumerable.Range(1, Sites - 1).Select(site => $"let s{site} = 0 + (site == {site})"))}
        """
    ).Data!;

    private static string Indicators => string.Join(" + ", Enumerable.Range(1, Sites - 1).Select(site => $"s{site}"));

    [Theory]
    [InlineData("d ~ x + SITES | method=mle", "effect e = ate(y) using m | bootstrap=5")]
    [InlineData("d ~ SITES + x | method=mle, cluster=clinic, strata=region, sampling=sw", "effect e = qte(y) using m")]
    [InlineData("d ~ size + SITES + I(site == 3) | method=mle, link=probit", "effect e = att(y) using m")]
    [InlineData("d ~ SITES + size + x | method=mle", "effect e = ate(y) using m | adjust=size + SITES, by=half")]
    [InlineData("lopsided ~ x + SITES | method=mle", "effect e = att(y) using m")]
    [InlineData("three ~ x + SITES | method=mle, arms=3", "effect e = ate(y) using m")]
    [InlineData("d ~ x + SITES", "effect e = ate(y) using m")]
    [InlineData("d ~ x | cluster=clinic", "regress r = y ~ d + size + SITES + x using m")]
    [InlineData("d ~ x | method=entropy", "regress r = y ~ d + SITES using m | by=half, subset=x > -2")]
    [InlineData("d ~ x + SITES | method=mle", "regress r = I(x > 0) ~ SITES + d using m | family=binomial")]
    public void Levels_give_the_numbers_of_their_columns(string model, string result)
    {
        double[] Numbers(string sites)
        {
            JsonNode json = Runs.Ok($"model m = {model}\n{result}\nbalance m".Replace("SITES", sites), Study).Json();
            JsonNode?[] rows =
            [
                .. json["models"]![0]!["coefficients"]!.AsArray(),
                .. json["effects"]!.AsArray(),
                .. json["regressions"]?.AsArray() ?? [],
            ];
            return [.. rows.SelectMany(row => new[] { (double?)row!["estimate"] ?? -1, (double?)row["se"] ?? -1 })];
        }

        Runs.Near(Numbers(Indicators), Numbers("factor(site)"), 1e-6);
    }

    [Fact]
    public void Balance_and_covariance_are_those_of_the_columns()
    {
        Model levels = Model.Fit(Study, "lopsided ~ x + factor(site) | method=mle"),
            columns = Model.Fit(Study, $"lopsided ~ x + {Indicators} | method=mle");
        static IEnumerable<double> Gaps(Model model) =>
            model
                .Balance()
                .Rows.Take(Sites)
                .SelectMany(row => new[] { row.SmdBefore, row.SmdAfter, row.KsAfter, row.After.VarianceRatio });
        static IEnumerable<double> Finite(IEnumerable<double> values) =>
            values.Select(value => double.IsNaN(value) ? -1 : value);

        Assert.NotNull(levels.Sample.Design.Levels);
        Assert.Equal(2, levels.Sample.Design.Others.Columns);
        Runs.Near(Finite(Gaps(columns)), Finite(Gaps(levels)), 1e-7);
        Runs.Near(Finite(columns.Covariance().Cast<double>()), Finite(levels.Covariance().Cast<double>()), 1e-6);
        Runs.Near(columns.Predict(Study), levels.Predict(Study), 1e-7);
    }

    [Fact]
    public void Unit_effects_give_the_slope_within_units()
    {
        (double[] x, double[] y, double[] site) = ([.. Study["x"]], [.. Study["y"]], [.. Study["site"]]);
        double[] Centred(double[] values)
        {
            Dictionary<double, double> means = site.Zip(values)
                .GroupBy(row => row.First)
                .ToDictionary(rows => rows.Key, rows => rows.Average(row => row.Second));
            return [.. values.Select((value, row) => value - means[site[row]])];
        }

        double slope = Centred(x).Zip(Centred(y), (a, b) => a * b).Sum() / Centred(x).Sum(a => a * a);
        Runs.Near(
            slope,
            Model.Fit(Study, "d ~ 1 | method=none").Regress("y ~ x + factor(site)").Find("x").Estimate,
            1e-10
        );
    }
}
