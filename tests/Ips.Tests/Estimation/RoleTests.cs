using Ips.Runtime.Data;

namespace Ips.Tests.Estimation;

/// <summary>How a model reads its treatment, instrument, sampling weights and clusters.</summary>
public sealed class RoleTests
{
    private static readonly Table Cohort = Runs.Cohort;

    [Theory]
    [InlineData(1, "Yes", 2, "No", "", false)]
    [InlineData(0, "TREATED", 1, "Control", "", false)]
    [InlineData(1, "Aspirin", 2, "Placebo", "", false)]
    [InlineData(1, "1. Yes, often", 5, "5. Never", "", false)]
    [InlineData(1, "Pills", 0, "Surgery", "", false)]
    [InlineData(2, "Pills", 1, "Surgery", "", true)]
    [InlineData(1, "Pills", 2, "Surgery", "=\"Pills\"", false)]
    [InlineData(1, "Pills", 2, "Surgery", "=pills", false)]
    [InlineData(0, "Drug", 1, "Placebo", "", false)]
    [InlineData(1, "Smoker", 2, "Unexposed", "", false)]
    [InlineData(1, "Treated", 2, "Active", "", false)]
    [InlineData(1, "1", 2, "0", "", false)]
    [InlineData(1, "No", 2, "Yes", "=1", false)]
    public void Labels_say_which_arm_is_treated(
        double one,
        string oneLabel,
        double zero,
        string zeroLabel,
        string chosen,
        bool isAssumed
    )
    {
        Table Labelled(string name) =>
            Cohort.With(
                name,
                new NumberColumn([.. Cohort[name].Select(value => value == 1 ? one : zero)])
                {
                    Labels = new Dictionary<double, string> { [one] = oneLabel, [zero] = zeroLabel },
                }
            );

        Model treatment = Model.Fit(
            Labelled("d"),
            $"d ~ x1 | method=mle{(chosen.Length > 0 ? $", treated{chosen}" : "")}"
        );
        Model instrument = Model.Fit(
            Labelled("offer"),
            $"took ~ x1 | method=mle, instrument=offer{(chosen.Length > 0 ? $", assigned{chosen}" : "")}"
        );
        Assert.Equal(Model.Fit(Cohort, "d ~ x1 | method=mle").Scores, treatment.Scores);
        Assert.Equal(
            Model.Fit(Cohort, "took ~ x1 | method=mle, instrument=offer").ComplierShare,
            instrument.ComplierShare
        );
        string[] warnings = isAssumed ? ["treated-assumed"] : [];
        Assert.All([treatment, instrument], model =>
            Assert.Equal(warnings, model.Warnings.Select(warning => warning.Code))
        );
    }

    [Fact]
    public void Rows_of_weight_zero_count_for_nothing_whatever_they_hold()
    {
        const string Study = """
            model m = d ~ poly(x1, 2) + site | sampling=s, cluster=school
            effect q = qte(y) using m | band=uniform
            effect b = ate(y) using m | bootstrap=5
            balance m
            test m | draws=20
            """;
        RunResult Run(string start) =>
            Runs.Ok(
                $"""
                let out = row() <= 40
                let s = ifelse(out, 0, s)
                let d = ifelse(out, 7, d)
                let y = ifelse(out, NA, y)
                let x1 = ifelse(row() == 3, NA, x1)
                {start}
                {Study}
                """,
                Cohort
            );

        (RunResult all, RunResult kept) = (Run(""), Run("keep !out"));
        Assert.Equal(
            kept.ToJson().Replace("\"dropped\": 0", "\"dropped\": 40", StringComparison.Ordinal),
            all.ToJson().Replace(" Left out 40 rows of sampling weight 0.", "", StringComparison.Ordinal)
        );
        Assert.Equal(41, all.Get<Model>("m").Rows[0]);
        Assert.Equal("few-draws", Assert.Single(all.Warnings).Code);
    }

    [Theory]
    [InlineData("school + ill")]
    [InlineData("(school + ill)")]
    [InlineData("[school, ill]")]
    [InlineData("c(school, ill)")]
    [InlineData("school * ill")]
    public void Two_cluster_columns_are_refused(string columns)
    {
        string message = Runs.Error($"model m = d ~ x1 | cluster={columns}", Cohort).Message;
        Assert.Contains("Two-way clustering is not offered", message, StringComparison.Ordinal);
        Assert.Contains("cluster=school:ill", message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_colon_clusters_on_the_pairs()
    {
        double Error(string cluster) => Model.Fit(Cohort, $"d ~ x1 | cluster={cluster}").Coefficients[1].StandardError;

        Runs.Near(Error("I(2 * school + ill)"), Error("school:ill"), 1e-12);
    }

    [Theory]
    [InlineData("999999999")]
    [InlineData("-9999")]
    [InlineData("99998")]
    public void A_code_for_missing_is_named_and_not_taken_for_separation(string code)
    {
        RunResult result = Runs.Ok(
            $"let x1 = ifelse(row() == 5, {code}, x1)\nmodel m = d ~ x1 + x2 | method=mle",
            Cohort
        );
        Assert.Contains($"missing=[{code}]", result.Warning("missing-code"), StringComparison.Ordinal);
        Assert.DoesNotContain(result.Warnings, warning => warning.Code == "separation");
    }

    [Fact]
    public void A_code_in_the_outcome_is_named_but_a_value_among_its_like_is_not()
    {
        string Study(string scale) =>
            $"let y = ifelse(row() == 5, 999, y * {scale})\nmodel m = d ~ x1\neffect e = ate(y) using m";

        Assert.Contains(
            "y is 999 in 1 row",
            Runs.Ok(Study("1"), Cohort).Warning("missing-code"),
            StringComparison.Ordinal
        );
        Assert.Empty(Runs.Ok(Study("30"), Cohort).Warnings);
    }

    /// <summary>Three kinds of row can fix three coefficients, and the two that are left when a draw lacks the rare kind cannot.</summary>
    [Fact]
    public void A_draw_that_is_not_identified_has_failed()
    {
        RunResult result = Runs.Ok(
            "let kind = ifelse(row() <= 2, 2, x1 > 0)\nmodel m = d ~ x1 + x2 | balance=factor(kind)\neffect e = ate(y) using m | bootstrap=40",
            Cohort
        );
        Assert.Contains("not identified", result.Warning("draws-failed"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("treated", "x1 < -1.5 & row() > 300", false)]
    [InlineData("overlap", "true", false)]
    [InlineData("control", "x1 < -1.5 & row() > 300", true)]
    [InlineData("all", "x1 < -1.5 & row() > 300", true)]
    public void Only_scores_that_harm_the_target_are_warned_of(string target, string far, bool warns)
    {
        RunResult result = Runs.Ok(
            $"let x = ifelse({far} & d == 0 & x1 < -1.5, -30, x1)\nmodel m = d ~ x | method=mle, target={target}",
            Cohort
        );
        Assert.True(result.Get<Model>("m").Scores.Min() < 0.001);
        Assert.Equal(warns, result.Warnings.Any(warning => warning.Code == "overlap"));
    }
}
