namespace Ips.Tests.Estimation;

/// <summary><c>strata=</c> and <c>missing=indicator</c>.</summary>
public sealed class SurveyTests
{
    private const string Design = "sampling=s, cluster=psu, strata=stratum";
    private static readonly Table Survey = Table.Read(Places.InRepository("tests/cases/data/strata.csv"));

    /// <summary>From R's svyglm(cholesterol ~ diabetes) and degf, with nest = TRUE.</summary>
    [SkippableTheory]
    [InlineData("age >= 0", -5.03969830553, 2.10074066775)]
    [InlineData("age >= 60", -16.618574043, 3.60852203973)]
    public void A_crude_difference_in_NHANES_is_that_of_R_s_survey(string subset, double estimate, double error)
    {
        var found = Runs.Ok(
                $"""
                model c = diabetes ~ age | method=none, sampling=weight, cluster=psu, strata=strata, subset={subset}
                effect e = ate(cholesterol) using c
                """,
                Table.Read(Places.Shared("data/nhanes.csv"))
            )
            .Json()["effects"]![0]!;
        Runs.Near(estimate, (double)found["estimate"]!, 1e-10);
        Runs.Near(error, (double)found["se"]!, 1e-10);
        Assert.Equal(15, (double)found["df"]!);
    }

    [Fact]
    public void The_order_of_rows_and_the_numbering_of_clusters_do_not_matter()
    {
        EffectEstimate plain = Effect("", Survey),
            reversed = Effect("", Survey.Pick(Enumerable.Range(0, Survey.RowCount).Reverse())),
            renumbered = Effect("let psu = 100 * stratum + psu", Survey);
        Runs.Near([plain.Lower, plain.Lower], [reversed.Lower, renumbered.Lower], 1e-9);
    }

    [Fact]
    public void The_survey_bootstrap_agrees_with_the_formula() =>
        Runs.Near(Effect("", Survey).StandardError, Effect("", Survey, "| bootstrap=400").StandardError, 0.12);

    [Fact]
    public void A_stratum_of_one_cluster_gets_a_warning() =>
        Assert.NotEmpty(
            Runs.Ok($"keep stratum > 1 || psu == 1\nmodel m = d ~ x1 | method=mle, {Design}", Survey)
                .Warning("lonely-cluster")
        );

    [Fact]
    public void An_indicator_is_the_median_and_a_mark()
    {
        EffectEstimate[] both = Runs.Ok(
                """
                model option = d ~ x1 + x2 | method=mle, missing=indicator
                let gap = missing(x1)
                let filled = ifelse(gap, median(x1), x1)
                model byhand = d ~ filled + gap + x2 | method=mle
                effect e = ate(y) using option, byhand
                """,
                Table.Read(Places.InRepository("tests/cases/data/holes.csv"))
            )
            .Estimates();
        Runs.Near([both[1].Estimate, both[1].StandardError], [both[0].Estimate, both[0].StandardError], 1e-8);
    }

    private static EffectEstimate Effect(string first, Table table, string options = "") =>
        Runs.Ok($"{first}\nmodel m = d ~ x1 + x2 | method=mle, {Design}\neffect e = ate(y) using m {options}", table)
            .Estimates()[0];
}
