using Ips.Runtime.Events;
using Ips.Runtime.Numerics;

namespace Ips.Tests.Events;

public sealed class TrendsTests
{
    /// <summary>With 1,000 repetitions a rate of 5% has a standard error of 0.7%, and the limits are three of those.</summary>
    [Theory]
    [InlineData(100, 8, false, false)]
    [InlineData(200, 3, false, true)]
    [InlineData(200, 1, true, false)]
    [InlineData(300, 3, true, true)]
    public void ProportionalHazardsAreRejectedOneTimeInTwenty(int rows, int terms, bool competing, bool weighted)
    {
        (double first, double joint) = new Trials(rows, terms, competing, weighted).Rejections(1000);

        Assert.InRange(first, 0.029, 0.071);
        Assert.InRange(joint, 0.029, 0.071);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AFallingHazardRatioIsFound(bool competing)
    {
        var trials = new Trials(1000, 3, competing, Weighted: true) { Bend = 1.5 };

        Assert.True(trials.Rejections(50).First > 0.8);
        Assert.True(trials.Draw(0).Fit().Trends().Slopes[0] < 0);
    }

    [Fact]
    public void RescalingTheWeightsChangesNoTest()
    {
        var study = Study.Awkward("competing");
        Study scaled = study with { Weights = Array.ConvertAll(study.Weights, weight => weight * 1e-9) };
        (Trends before, Trends after) = (study.Fit().Trends(), scaled.Fit().Trends());

        Runs.Near(before.Slopes, after.Slopes, 1e-10);
        Runs.Near(study.Errors(before.OwnInfluence()), scaled.Errors(after.OwnInfluence()), 1e-10);
    }

    [Fact]
    public void EventsAtOneTimeShowNoTrend()
    {
        var study = Study.Awkward("efron");
        var once = new FollowUp(null, Vectors.Filled(study.Count, 1), study.FollowUp.Event, null);
        Trends trends = (study with { FollowUp = once }).Fit().Trends();

        Assert.Equal([double.NaN, double.NaN], trends.Slopes);
        Assert.All(trends.OwnInfluence().Data, value => Assert.Equal(0, value));
    }

    [Fact]
    public void AModelWithNoTermsHasNothingToCheck()
    {
        var study = Study.Awkward("strata");
        CoxFit fit = (study with { Design = study.Design.ColumnRange(0, 1) }).Fit();

        Assert.Empty(fit.Coefficients);
        Assert.Equal(0, fit.OwnInfluence().Columns);
        Assert.Empty(fit.Trends().Slopes);
    }
}
