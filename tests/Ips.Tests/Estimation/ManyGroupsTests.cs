using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips.Tests.Estimation;

/// <summary>
/// Errors that are worked out from each group's own rows, against those of the influence on every row.
/// </summary>
public sealed class ManyGroupsTests
{
    private static readonly Table Study = Runs.Ok(
        """
        data rows(2400)
        let x = normal()
        let g = floor(12 * uniform())
        let clinic = floor(150 * uniform())
        let region = ifelse(clinic == 0, -1, floor(clinic / 30))
        let sw = 0.5 + uniform()
        let z = logistic(0.6 * x) > uniform()
        let d = ifelse(uniform() < 0.9, z, !z)
        let y = d + x + normal()
        let gappy = ifelse(uniform() < 0.85, y, NA)
        """
    ).Data!;

    [Theory]
    [InlineData("method=mle", "qte(y) | at=[0.3, 0.6]")]
    [InlineData("cluster=clinic, strata=region, sampling=sw, subset=clinic != 5", "ate(y) | adjust=x")]
    [InlineData("cluster=clinic", "ato(gappy) | observed=x + d, trim=0.1")]
    [InlineData("method=entropy, target=treated", "att(I(y > 0)) | contrast=ratio")]
    [InlineData("instrument=z, compliers=wald", "late(y) | level=0.9")]
    public void The_covariance_is_that_of_the_whole_influence(string options, string effect)
    {
        Model model = Model.Fit(Study, $"d ~ x | {options}");
        EstimateSet set = model.Effect($"{effect}, by=g").Parts[0].Set;
        InfluenceFunction[] own = [.. set.Rows.Select(row => row.Psi!)];
        Matrix whole = set.Sampling.Covariance(
            [.. own.Select(psi => new InfluenceFunction(psi.Whole()))],
            new Compute(1, default)
        );

        Assert.All(own, psi => Assert.True(LocalCovariance.Suits(psi) && psi.Own.Length < 300));
        Runs.Near(whole.Data, LocalCovariance.Of(own, set.Sampling, 1)!.Data, 1e-9);
        Runs.Near(own.Select((_, j) => Math.Sqrt(whole[j, j])), set.Rows.Select(row => row.StandardError), 1e-10);
    }

    [Fact]
    public void An_error_that_the_fit_cancels_is_still_zero()
    {
        Model model = Model.Fit(Study, "d ~ x * factor(g) | method=mle");
        Assert.All(model.Effect("ato(x) | by=g").Estimates, one => Assert.Equal(0, one.StandardError));
    }
}
