using Ips.Runtime.Events;
using Ips.Runtime.Numerics;

namespace Ips.Tests.Events;

public sealed class IncidenceCurveTests
{
    /// <summary>R's survfit: survival, risk, the restricted mean, and the errors of the first two.</summary>
    [Theory]
    [InlineData("competing unweighted", 5, 0.44691705882, 0.43015738562, 3.4052352941, 0.055564053104, 0.054813961456)]
    [InlineData("competing", 5, 0.46951239838, 0.41356222328, 3.2678210828, 0.064315205639, 0.063394513291)]
    [InlineData("competing entry", 25, 0.10079771949, 0.74972887039, 7.789789225, 0.038841658594, 0.068748236754)]
    public void CurvesAgreeWithR(string words, double time, params double[] expected)
    {
        var study = Study.Awkward(words);

        Runs.Near(expected[..3], Values(study, time), 1e-9);
        Runs.Near(expected[3..], study.Errors(Influence(study, time))[..2], 1e-9);
    }

    [Theory]
    [InlineData("weighted", 0)]
    [InlineData("weighted", 4.5)]
    [InlineData("competing", 5)]
    [InlineData("competing distinct", 12)]
    [InlineData("competing entry", 25)]
    public void InfluenceIsTheDerivativeInTheWeights(string words, double time)
    {
        var study = Study.Awkward(words);

        Runs.Near(study.Differences(moved => Values(moved, time)).Data, Influence(study, time).Data, 1e-7);
    }

    [Fact]
    public void WithNoCompetingEventRiskIsOneLessSurvival()
    {
        IncidenceCurve curve = Study.Awkward("entry").Curve();

        Runs.Near(1 - curve.Survival(24), curve.Risk(24), 1e-14);
        Runs.Near(curve.SurvivalInfluence(24).Select(value => -value), curve.RiskInfluence(24), 1e-12);
    }

    [Fact]
    public void ShuffledOrSplitRowsGiveTheSameCurves()
    {
        var study = Study.Awkward("competing entry");
        int[] order = Vectors.Indices(study.Count);
        new RandomStream(1, RandomPurpose.Data).Shuffle(order);
        Matrix whole = Influence(study, 25),
            parts = Influence(study.Split(), 25);

        Runs.Near(Values(study, 25), Values(study.Take(order), 25), 1e-13);
        Runs.Near(whole.TakeRows(order).Data, Influence(study.Take(order), 25).Data, 1e-13);
        Runs.Near(Values(study, 25), Values(study.Split(), 25), 1e-13);
        Runs.Near(
            whole.Data,
            Matrix.Build(study.Count, 3, (i, j) => parts[i, j] + parts[i + study.Count, j]).Data,
            1e-13
        );
    }

    [Fact]
    public void WhenAllAtRiskHaveAnEventTheCurveEndsAtZero()
    {
        var followUp = new FollowUp([0, 0, 0, 0, 3], [1, 2, 3, 3, 6], [1, 0, 1, 0, 1], [0, 0, 0, 1, 0]);
        var study = new Study(new Matrix(5, 0), followUp, [0.1, 0.7, 0.3, 0.2, 0.9]);
        IncidenceCurve curve = study.Curve();

        Assert.Equal(0, curve.Survival(3));
        Assert.Equal(3, curve.ReachesZeroAt);
        Assert.Equal(6, curve.LastTime);
        Assert.Null(curve.FirstGapBefore(7));
        Runs.Near(study.Differences(moved => Values(moved, 7)).Data, Influence(study, 7).Data, 1e-7);
    }

    [Fact]
    public void StepsAndGapsAreThoseOfTheRowsThatHaveWeight()
    {
        var followUp = new FollowUp([1, 1, 2, 0, 7, 7], [2, 4, 3, 20, 8, 9], [1, 0, 0, 1, 1, 0], [0, 0, 1, 0, 0, 0]);
        var curve = new IncidenceCurve(followUp, [1, 1, 1, 0, 1, 1]);

        Assert.Equal([(2, 0.5), (3, 0.25), (8, 0.125)], curve.SurvivalSteps(8));
        Assert.Equal([(2, 0.5), (8, 0.625)], curve.RiskSteps(30));
        Assert.Equal((1, 0, 1.5), (curve.Survival(1.5), curve.Risk(1.5), curve.RestrictedMean(1.5)));
        Assert.Equal((1, 9), (curve.FirstEntry, curve.LastTime));
        Assert.Null(curve.ReachesZeroAt);
        Assert.Null(curve.FirstGapBefore(4));
        Assert.Equal((4, 7), curve.FirstGapBefore(5));
    }

    [Fact]
    public void WithNoEventsTheCurvesAreFlat()
    {
        var study = new Study(new Matrix(2, 0), new FollowUp(null, [1, 2], [0, 0], null), [1, 1]);

        Assert.Equal([1, 0, 2], Values(study, 2));
        Assert.Equal(new double[6], Influence(study, 2).Data);
    }

    private static double[] Values(Study study, double time)
    {
        IncidenceCurve curve = study.Curve();
        return [curve.Survival(time), curve.Risk(time), curve.RestrictedMean(time)];
    }

    private static Matrix Influence(Study study, double time)
    {
        IncidenceCurve curve = study.Curve();
        return Matrix.FromColumns(
            study.Count,
            [curve.SurvivalInfluence(time), curve.RiskInfluence(time), curve.RestrictedMeanInfluence(time)]
        );
    }
}
