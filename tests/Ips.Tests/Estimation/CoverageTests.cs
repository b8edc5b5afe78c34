namespace Ips.Tests.Estimation;

/// <summary>
/// Standard errors against the spread that they estimate. The covariates have few values, which keeps the kernel of IPS
/// small, though more values than the score has coefficients.
/// </summary>
public sealed class CoverageTests
{
    /// <summary>
    /// Errors that are a fifth too short cover 88% of the time. Over 800 repetitions, 92% is about three simulation
    /// errors from that, and four from 95%.
    /// </summary>
    [Fact]
    public void Intervals_cover_the_truth_as_often_as_they_say()
    {
        RunResult result = Runs.Ok(
            """
            simulate s | reps=800, seed=1 {
                data rows(400)
                let x1 = floor(5 * uniform()) - 2
                let x2 = uniform() < 0.5
                let d = logistic(0.4 * x1 - 0.5 * x2) > uniform()
                let y = d + 0.5 * x1 + x2 + normal()
                model ips = d ~ x1 + x2
                model logit = d ~ x1 + x2 | method=mle
                effect average = ate(y) using ips, logit | truth=1
                effect middle = qte(y) using ips, logit | at=0.5, truth=1
                regress line = y ~ d using ips, logit | truth=[0.5, 1]
            }
            """
        );
        IReadOnlyList<SimulationRow> rows = result.Get<Simulation>("s").Rows;
        Assert.Equal(8, rows.Count);
        Assert.All(rows, row =>
            Assert.True(
                row is { Failed: 0, Coverage: >= 0.92 and <= 0.98 },
                $"{row.Effect} {row.Term} using {row.Model} covers {row.Coverage}, and failed {row.Failed} times."
            )
        );
    }

    /// <summary>Here Q is not 0. An error from 400 draws is itself uncertain by 3.5%.</summary>
    [Theory]
    [InlineData("d ~ a + b", "ate(y)")]
    [InlineData("d ~ a + b | target=treated, sampling=s", "att(y)")]
    [InlineData("d ~ a + b | target=overlap, weight=ind", "ato(y)")]
    [InlineData("took ~ a + b | instrument=offer, compliers=wald", "late(y_took)")]
    [InlineData("follows ~ a + b | instrument=d, compliers=kappa", "late(y)")]
    [InlineData("drug ~ a + b | arms=3", "ate(y_drug)")]
    public void The_bootstrap_of_IPS_agrees_with_its_influence_function(string formula, string effect)
    {
        RunResult result = Runs.Ok(
            $"""
            let a = (x1 > -0.5) + (x1 > 0.5)
            let b = (x2 > -0.5) + (x2 > 0.5)
            let follows = ifelse(uniform() < 0.9, d, 1 - d)
            model m = {formula}
            effect plain = {effect} using m
            effect drawn = {effect} using m | bootstrap=400
            """,
            Runs.Cohort
        );
        Runs.Near(
            result.Get<Effect>("plain").Estimates[^1].StandardError,
            result.Get<Effect>("drawn").Estimates[^1].StandardError,
            0.12
        );
    }
}
