using Ips.Runtime.Effects;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips.Tests.Estimation;

public sealed class InferenceTests
{
    /// <summary>From R 4.2's bw.nrd0, bw.nrd, bw.ucv, bw.bcv and bw.SJ, the last three with tol = 1e-9.</summary>
    [Theory]
    [InlineData("y", 9.35335796, 11.01617715, 11.36156255, 11.65346975, 10.77240675)]
    [InlineData("pay", 4.248274362, 5.003523138, 2.665667696, 3.560028932, 3.007751382)]
    public void Bandwidths_are_those_of_R(string column, double nrd0, double nrd, double ucv, double bcv, double sj) =>
        Runs.Near(
            [nrd0, nrd, ucv, bcv, sj],
            ((string[])["nrd0", "nrd", "ucv", "bcv", "SJ"]).Select(rule =>
                Bandwidth.Rules[rule]([.. Runs.Smooth[column]])
            ),
            1e-6
        );

    [Fact]
    public void The_probit_is_that_of_R_s_glm() =>
        Runs.Near(
            [0.0931681606025, -0.5471664951752, 0.2784634740706],
            Model.Fit(Runs.Smooth, "d ~ x1 + x2 | method=mle, link=probit").Coefficients.Select(one => one.Estimate),
            1e-8
        );

    [Fact]
    public void A_band_over_independent_points_has_Sidak_s_critical_value()
    {
        var random = new RandomStream(3, RandomPurpose.Band);
        UniformBand band = UniformBand.Of(
            [0, 0, 0, 0, 14],
            Matrix.Build(100_000, 5, (_, j) => (j + 3) * random.Normal()),
            0.95,
            double.PositiveInfinity
        );
        Runs.Near(Descriptive.NormalQuantile(0.5 + (Math.Pow(0.95, 0.2) / 2)), band.Critical, 0.01);
        Runs.Near(1 - Math.Pow(1 - (2 * Descriptive.NormalCdf(-2)), 5), band.NoEffect, 0.01);
    }

    [Fact]
    public void A_band_tells_a_shift_from_a_spread()
    {
        EffectEstimate[] all = Runs.Ok(
                "let shift = 3 * d + normal()\nlet spread = (1 + 2 * d) * normal()\nmodel m = d ~ x1\neffect a = qte(shift) using m | band=uniform\neffect b = qte(spread) using m | band=uniform"
            )
            .Estimates();
        Assert.True(all[0].NoEffectP < 0.001 && all[0].ConstantEffectP > 0.05 && all[3].ConstantEffectP < 0.001);
        Assert.InRange((all[0].Upper - all[0].Estimate) / all[0].StandardError, 2.2, 2.4);
    }

    [Theory]
    [InlineData("")]
    [InlineData(", cluster=group, sampling=s")]
    public void The_bootstrap_agrees_with_the_influence_function(string options)
    {
        EffectEstimate[] both = Runs.Ok(
                $"""
                let group = floor(row() / 5)
                let v = y + 100 * d * first(normal(), group)
                model m = d ~ x1 + x2 + x3 + x4 | method=cbps{options}
                effect plain = ate(v) using m
                effect drawn = ate(v) using m | bootstrap=400
                """
            )
            .Estimates();
        Assert.Equal(both[0].Estimate, both[1].Estimate);
        Assert.InRange(both[1].StandardError / both[0].StandardError, 0.88, 1.12);
    }

    [Fact]
    public void Failed_bootstrap_draws_are_counted()
    {
        RunResult result = Runs.Ok(
            "let rare = row() <= 2\nmodel m = rare ~ 1 | method=mle\neffect e = ate(y) using m | bootstrap=100"
        );
        Assert.InRange((int)result.Json()["effects"]![0]!["failed_draws"]!, 5, 25);
        Assert.Contains("of 100 bootstrap draws failed", result.Warning("draws-failed"), StringComparison.Ordinal);
    }

    [Fact]
    public void The_level_sets_the_interval()
    {
        EffectEstimate one = Model.Fit(Runs.Smooth, "d ~ x1").Effect("ate(y) | level=0.9").Estimates[0];
        Runs.Near(1.6448536269514722, (one.Upper - one.Estimate) / one.StandardError, 1e-12);
        Runs.Near(1.6448536269514722, (one.Estimate - one.Lower) / one.StandardError, 1e-12);
    }

    [Fact]
    public void The_specification_test_keeps_its_size_and_has_power()
    {
        var rates = Runs.Succeeded(
                Script
                    .Compile(
                        """
                        simulate s | reps=300 {
                            data rows(400)
                            let x = normal()
                            let d = logistic(x + x^2 - 1) > uniform()
                            model right = d ~ x + I(x^2) | method=mle
                            model wrong = d ~ x | method=mle
                            test right, wrong | draws=199
                        }
                        """
                    )
                    .Run()
            )
            .Json()["rejections"]!;
        Assert.InRange((double)rates[0]!["cvm"]!, 0.02, 0.09);
        Assert.InRange((double)rates[1]!["cvm"]!, 0.95, 1);
    }

    [Fact]
    public void The_overall_distance_is_the_objective_and_no_other_method_beats_it()
    {
        RunResult result = Runs.Ok(
            "model logit = d ~ x1 + x2 | method=mle\nmodel m = d ~ x1 + x2 | weight=proj\nbalance logit, m"
        );
        double[] q = [.. result.Json()["balance_overall"]!.AsArray().Select(row => (double)row!["q"]!)];
        Runs.Near(1, q[1] / result.Get<Model>("m").Objective, 1e-10);
        Assert.True(q[0] > q[1]);
    }

    [Fact]
    public void With_no_covariates_the_late_is_the_Wald_ratio()
    {
        double Gap(string column) =>
            Runs.Smooth.Where(i => Runs.Smooth["d"][i] == 1)[column].Average()
            - Runs.Smooth.Where(i => Runs.Smooth["d"][i] == 0)[column].Average();
        Model model = Model.Fit(Runs.Smooth, "took ~ 1 | instrument=d, method=mle");
        Runs.Near(
            [Gap("took"), Gap("y_took") / Gap("took")],
            [model.ComplierShare, model.Effect("late(y_took)").Estimates[0].Estimate],
            1e-9
        );
    }
}
