using Ips.Runtime.Numerics;

namespace Ips.Tests.Estimation;

/// <summary>The response to a dose, and the effect along a covariate.</summary>
public sealed class CurveTests
{
    private const string Dose = "dose ~ x1 + x2 + site | dose=true",
        Entropy = $"model m = {Dose}\neffect e = response(y) using m",
        Logit = "d ~ x1 + x2 | method=mle";

    private static readonly Table Doses = Table.Read(Places.InRepository("tests/cases/data/doses.csv"));

    /// <summary>Entropy's errors have a leave-one-out term, which is no derivative.</summary>
    [Theory]
    [InlineData($"{Dose}, method=mle", "response(y) | at=4")]
    [InlineData($"{Dose}, method=mle", "response(y) | at=4, reference=3, adjust=x1, by=site")]
    [InlineData($"{Dose}, method=mle", "response(ill) | at=4, curve=dose, adjust=x1, family=binomial")]
    [InlineData($"{Dose}, method=none", "response(ill) | at=6, reference=3, adjust=x1, family=poisson, contrast=ratio")]
    [InlineData(Logit, "ate(y) | curve=ns(x1, 3), at=0.5")]
    [InlineData(Logit, "ate(ill) | curve=x1, at=1, adjust=x1 + x3, family=binomial")]
    [InlineData(Logit, "ate(later) | curve=x1, at=1, observed=d + x3")]
    public void An_influence_is_the_derivative_in_a_row_s_weight(string formula, string effect)
    {
        const double Step = 0.002;
        Table table = TableFor(formula);
        IReadOnlyList<double> s = table["s"];
        EffectEstimate Moved(int row, double by) =>
            Model
                .Fit(table.With("s", s.Select((own, i) => i == row ? own + by : own)), $"{formula}, sampling=s")
                .Effect(effect)
                .Estimates[^1];

        int[] rows = [0, 1, 2, 3, 7, 250];
        IReadOnlyList<double> influence = Moved(0, 0).Influence;
        Runs.Near(
            rows.Select(row => (Moved(row, Step).Estimate - Moved(row, -Step).Estimate) / (2 * Step) * s.Sum()),
            rows.Select(row => influence[row]),
            1e-4
        );
    }

    /// <summary>A logit's slope has the influence (D − its mean under W) (Y − μ) / Σ W (D − that mean)².</summary>
    [Fact]
    public void The_test_of_flatness_has_the_residuals_of_a_flat_curve()
    {
        Model model = Model.Fit(Doses, $"{Dose}, method=none");
        var line = model.Regress("ill ~ dose | family=binomial, by=site").Estimates;
        Table east = Runs.Ok("keep site == \"east\"", Doses).Data!;
        (double[] d, double[] y, int n) = ([.. east["dose"]], [.. east["ill"]], Doses.RowCount);
        double[] w = Array.ConvertAll(d, x => 1 / (2 + 2 * Math.Cosh(line[0].Estimate + line[1].Estimate * x)));
        double centre = Vectors.Dot(w, d) / w.Sum(),
            spread = w.Zip(d, (own, x) => own * Math.Pow(x - centre, 2)).Sum();
        double[] influence = [.. d.Zip(y, (x, ill) => (x - centre) * (ill - y.Average()) / spread)];
        double variance = (Vectors.Dot(influence, influence) - Math.Pow(influence.Sum(), 2) / n) * n / (n - 1);
        Runs.Near(
            Descriptive.NormalP(line[1].Estimate, Math.Sqrt(variance)),
            model.Effect("response(ill) | curve=dose, at=4, family=binomial, by=site").Estimates[0].ConstantEffectP,
            1e-6
        );
    }

    [Theory]
    [InlineData(Dose, "response(y) | band=uniform")]
    [InlineData(Dose, "response(y) | at=4, adjust=x1, bootstrap=8")]
    [InlineData(Logit, "ate(y) | curve=ns(x1, 3), bootstrap=8")]
    public void The_order_of_the_rows_changes_nothing(string formula, string effect)
    {
        Table table = TableFor(formula);
        IEnumerable<double> Limits(Table rows) =>
            Model.Fit(rows, formula).Effect(effect).Estimates.SelectMany(one => new[] { one.Lower, one.Upper });

        Runs.Near(Limits(table), Limits(table.Pick(Enumerable.Range(0, table.RowCount).Reverse())), 1e-6);
    }

    [Theory]
    [InlineData($"{Entropy} | at=500", "runs from 1.228")]
    [InlineData($"{Entropy} | by=dose > 5", "cannot hold the dose")]
    [InlineData($"{Entropy} | adjust=dose:x1", "go in curve=")]
    [InlineData($"{Entropy} | curve=dose + x1", "the dose dose alone")]
    [InlineData($"{Entropy} | at=4, reference=4", "Give others in at=")]
    [InlineData($"model m = {Dose}\nlet dose = 2 * dose\neffect e = response(y) using m", "has not changed")]
    [InlineData("model m = ill ~ x1 | dose=true", "Remove dose=true")]
    [InlineData("model m = ill ~ x1\neffect e = ate(y) using m | curve=site", "categories in by=")]
    [InlineData("model m = ill ~ x1\neffect e = ate(y) using m | curve=ill", "this is the treatment")]
    public void A_mistake_is_refused_with_its_reason(string statements, string text) =>
        Assert.Contains(text, Runs.Error(statements, Doses).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData($"{Entropy} | at=[4, 15]", "sparse-dose", "near the dose 15,")]
    [InlineData($"{Entropy} | at=4, reference=15", "sparse-dose", "near the dose 15,")]
    [InlineData($"let dose = ifelse(x2 > 0.5, 0, dose)\nmodel m = {Dose}, method=none", "dose-heap", "35% of the rows")]
    [InlineData($"{Entropy} | at=4, cap=0.5", "imbalance", "leave x1")]
    [InlineData(
        "let dose = dose + ifelse(ill, 2, -2) * x2\nmodel m = dose ~ x2 | dose=true, moments=1\n"
            + "effect e = response(y) using m | at=4, by=ill",
        "imbalance",
        "Interact the groups"
    )]
    [InlineData(Entropy, "curve-imbalance", "Add adjust=x1 + x2 + site")]
    public void A_trouble_has_its_warning(string statements, string code, string text) =>
        Assert.Contains(text, Runs.Ok(statements, Doses).Warning(code), StringComparison.Ordinal);

    [Theory]
    [InlineData($"let dose = log(dose)\n{Entropy}")]
    [InlineData($"{Entropy} | curve=dose + I(dose^2)")]
    [InlineData($"{Entropy} | at=seq(3, 6, 1), reference=4, adjust=x1 + x2 + site")]
    [InlineData($"let dose = round(dose / 2)\n{Entropy}")]
    public void An_ordinary_study_has_none(string statements) => Assert.Empty(Runs.Ok(statements, Doses).Warnings);

    [Theory]
    [InlineData("curve=ns(x1, 3)", true)]
    [InlineData("curve=ns(x1, 3), adjust=x1", false)]
    [InlineData("curve=x1", false)]
    public void A_note_says_where_the_test_of_flatness_is_too_ready_to_reject(string options, bool isNoted)
    {
        Effect effect = Model.Fit(TableFor(Logit), Logit).Effect($"ate(y) | {options}");
        Assert.Equal(isNoted, $"{effect}".Contains("reject too often", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(
        "dose = exp(0.2 * x + 0.5 * normal())",
        "dose=true",
        "response(y) using m | curve=dose, truth=[0.5, 2]"
    )]
    [InlineData("dose = logistic(0.5 * x) > uniform()", "method=mle", "ate(y) using m | curve=x, truth=1")]
    public void The_intervals_cover_and_a_flat_curve_passes_its_test(string treatment, string options, string effect)
    {
        string study = $"""
            data rows(300)
            let x = normal()
            let {treatment}
            let y = dose + x + normal()
            model m = dose ~ x | {options}
            effect e = {effect}, at=[0.5, 2]
            """;
        Assert.All(Runs.Ok($"simulate s | reps=200 {{\n{study}\n}}").Get<Simulation>("s").Rows, row =>
        {
            Assert.InRange(row.Bias / (row.Rmse / Math.Sqrt(200)), -3, 3);
            Assert.InRange(row.Coverage, 0.9, 0.99);
        });

        string flat = study.Replace("y = dose + x", "y = x", StringComparison.Ordinal);
        double P(int seed) =>
            Runs.Ok(flat.Replace("(300)", $"(300) | seed={seed}", StringComparison.Ordinal))
                .Estimates()[0]
                .ConstantEffectP;
        Assert.InRange(Enumerable.Range(1, 100).Count(seed => P(seed) < 0.05), 1, 11);
    }

    private static Table TableFor(string formula) => formula == Logit ? Runs.Cohort : Doses;
}
