using Ips.Runtime.Events;
using Ips.Runtime.Numerics;

namespace Ips.Tests.Events;

public sealed class CoxFitTests
{
    /// <summary>R's coxph with robust=TRUE, and the χ² of cox.zph with the events' mid-ranks as its transform.</summary>
    [Theory]
    [InlineData(
        "unweighted",
        0.37434452064,
        0.025095912424,
        0.28965064389,
        0.011536603942,
        0.35673584134,
        1.1267076224
    )]
    [InlineData(
        "efron unweighted",
        0.3999795305,
        0.026150121781,
        0.30596669054,
        0.012210461956,
        0.34074945453,
        1.3422808829
    )]
    [InlineData(
        "weighted",
        0.15119413407,
        0.023036400505,
        0.34640081613,
        0.013550760597,
        0.0043578177944,
        0.66956223979
    )]
    [InlineData("efron", 0.16390906675, 0.024044808273, 0.37261711568, 0.014228448886, 7.0897311277e-06, 0.75667498457)]
    [InlineData(
        "distinct",
        0.16014216747,
        0.023121679332,
        0.36996519244,
        0.013772233943,
        0.086912406731,
        0.93374595284
    )]
    [InlineData(
        "strata offset",
        0.076870961278,
        0.029668900967,
        0.38011383813,
        0.015179357074,
        0.020781315165,
        1.391391514
    )]
    [InlineData("entry", 0.093479983351, 0.0071647368728, 0.31317143523, 0.015246935837, 0.89953836498, 0.4960351833)]
    [InlineData(
        "entry efron strata offset",
        0.33778223586,
        0.013684454984,
        0.35858074575,
        0.015816805764,
        1.6453598625,
        2.3498288516
    )]
    public void CoxAgreesWithR(string words, params double[] expected)
    {
        var study = Study.Awkward(words);
        CoxFit fit = study.Fit();
        Trends trends = fit.Trends();

        Runs.Near(expected[..2], fit.Coefficients, 1e-9);
        Runs.Near(expected[2..4], study.Errors(fit.OwnInfluence()), 1e-7);
        Runs.Near(expected[4..], Vectors.Times(trends.Slopes, trends.Scores), 1e-7);
    }

    /// <summary>
    /// Unweighted, cmprsk's crr with 1 added to the times, since its answer changes when there are times of 0.
    /// Weighted, coxph on rows expanded by hand with G(u−)/G(T−) from survfit.
    /// </summary>
    [Theory]
    [InlineData("competing unweighted", 0.273663196942, 0.021176706885)]
    [InlineData("competing unweighted distinct", 0.28012316031, 0.020857265734)]
    [InlineData("competing", 0.020130171982, 0.01785595739)]
    [InlineData("competing efron", 0.020940982781, 0.018423246753)]
    public void FineAndGrayAgreesWithR(string words, params double[] expected) =>
        Runs.Near(expected, Study.Awkward(words).Fit().Coefficients, 1e-9);

    [Theory]
    [InlineData("weighted")]
    [InlineData("efron")]
    [InlineData("entry strata")]
    [InlineData("entry efron strata offset")]
    [InlineData("competing")]
    [InlineData("competing distinct")]
    [InlineData("competing efron offset")]
    public void InfluenceIsTheDerivativeInTheWeights(string words)
    {
        var study = Study.Awkward(words);
        CoxFit fit = study.Fit();

        Runs.Near(study.Differences(moved => moved.Fit().Coefficients).Data, fit.OwnInfluence().Data, 1e-6);
        Runs.Near(
            study.Differences(moved => moved.Fit().Trends().Scores).Data,
            fit.Trends().ScoreInfluence().Data,
            1e-6
        );
    }

    [Theory]
    [InlineData("entry efron strata offset")]
    [InlineData("competing efron")]
    public void TheOrderOfRowsDoesNotMatter(string words)
    {
        var study = Study.Awkward(words);
        int[] order = Vectors.Indices(study.Count);
        new RandomStream(1, RandomPurpose.Data).Shuffle(order);
        (CoxFit fit, CoxFit shuffled) = (study.Fit(), study.Take(order).Fit());

        Runs.Near(fit.Coefficients, shuffled.Coefficients, 1e-12);
        Runs.Near(fit.OwnInfluence().TakeRows(order).Data, shuffled.OwnInfluence().Data, 1e-12);
        Runs.Near(fit.Trends().Slopes, shuffled.Trends().Slopes, 1e-12);
        Runs.Near(fit.Trends().OwnInfluence().TakeRows(order).Data, shuffled.Trends().OwnInfluence().Data, 1e-12);
    }

    [Theory]
    [InlineData("entry efron strata offset")]
    [InlineData("competing distinct")]
    public void DigitsDoNotDependOnThreads(string words)
    {
        var study = Study.Awkward(words, 30_000);
        (CoxFit one, CoxFit three) = (study.Fit(), study.Fit(new Compute(3, default)));

        Assert.Equal(one.Coefficients, three.Coefficients);
        Assert.Equal(one.OwnInfluence().Data, three.OwnInfluence().Data);
        Assert.Equal(one.Trends().OwnInfluence().Data, three.Trends().OwnInfluence().Data);
    }

    [Theory]
    [InlineData("entry")]
    [InlineData("entry efron strata offset")]
    public void StartStopRowsAddUpToTheWholeRow(string words)
    {
        var study = Study.Awkward(words);
        (CoxFit whole, CoxFit split) = (study.Fit(), study.Split().Fit());
        double[] Joined(Matrix parts) =>
            Matrix.Build(study.Count, 2, (i, j) => parts[i, j] + parts[i + study.Count, j]).Data;

        Runs.Near(whole.Coefficients, split.Coefficients, 1e-12);
        Runs.Near(whole.OwnInfluence().Data, Joined(split.OwnInfluence()), 1e-10);
        Runs.Near(whole.Trends().Slopes, split.Trends().Slopes, 1e-10);
        Runs.Near(whole.Trends().ScoreInfluence().Data, Joined(split.Trends().ScoreInfluence()), 1e-10);
    }

    [Fact]
    public void AHugeIndexInOneStratumDoesNotOverflow()
    {
        var study = Study.Awkward("entry strata offset");
        Study huge = study with
        {
            Offset = Vectors.Build(study.Count, i => study.Offset![i] + 2000 * study.Strata![i]),
        };

        Runs.Near(study.Fit().Coefficients, huge.Fit().Coefficients, 1e-10);
        Runs.Near(study.Fit().OwnInfluence().Data, huge.Fit().OwnInfluence().Data, 1e-10);
    }

    /// <summary>The waves' risks differ by e^40. A row with next to no risk joins them into one running sum.</summary>
    [Theory]
    [InlineData(40)]
    [InlineData(-40)]
    public void LargeRisksLeaveTheRunningSumsWithoutATrace(double gap)
    {
        var study = Study.Awkward("entry offset");
        (double[] entry, double[] time) = ([.. study.FollowUp.Entry!], [.. study.FollowUp.Time]);
        double[] events = [.. study.FollowUp.Event],
            offset = Vectors.Build(study.Count, i => study.Offset![i] + gap * (i % 2));
        (entry[3], time[3], events[3], offset[3]) = (0, 40, 0, -150);
        Study linked = study with
        {
            FollowUp = new FollowUp(entry, time, events, null),
            Offset = offset,
            Weights = Vectors.Build(study.Count, i => i == 3 ? 1 : study.Weights[i]),
        };

        Runs.Near(study.Fit().Coefficients, linked.Fit().Coefficients, 1e-10);
        Runs.Near(study.Fit().OwnInfluence().Data, linked.Fit().OwnInfluence().Data, 1e-9);
    }

    [Fact]
    public void NoEventsIsExplained()
    {
        var study = Study.Awkward("competing");
        double[] weights = Vectors.Build(study.Count, i => 1 - study.FollowUp.Event[i]);

        Assert.Contains("No row that has weight has the event", Error(study with { Weights = weights }));
    }

    [Theory]
    [InlineData("weighted", "the Cox model")]
    [InlineData("entry efron strata", "the Cox model")]
    [InlineData("competing", "the Fine-Gray model")]
    public void SeparationNamesTheTerm(string words, string model)
    {
        var study = Study.Awkward(words);
        Study separated = WithTerm(study, i => study.FollowUp.Event[i] == 0 && i % 4 == 0 ? 1 : 0);

        Assert.Contains($"separation in {model}: x3 predicts", Error(separated));
    }

    [Theory]
    [InlineData("distinct")]
    [InlineData("distinct entry strata")]
    public void ATermThatOrdersTheEventsIsSeparation(string words)
    {
        var study = Study.Awkward(words);

        Assert.Contains("separation in the Cox model: x3", Error(WithTerm(study, i => study.FollowUp.Time[i])));
    }

    [Fact]
    public void AnOffsetThatOverflowsIsExplained()
    {
        var study = Study.Awkward("weighted");
        double[] offset = Array.ConvertAll(study.FollowUp.Time, time => -365 * time);

        Assert.Contains("offset is on the log scale", Error(study with { Offset = offset }));
    }

    [Fact]
    public void ATermThatIsConstantInStrataOrRiskSetsIsNamed()
    {
        (Study strata, Study waves) = (Study.Awkward("strata"), Study.Awkward("entry"));

        Assert.Contains("x3 is constant", Error(WithTerm(strata, i => 0.1 * strata.Strata![i])));
        Assert.Contains("x3 is constant", Error(WithTerm(strata, i => strata.Design[i, 2] + strata.Strata![i])));
        Assert.Contains("x3 is constant", Error(WithTerm(waves, i => i % 2)));
    }

    [Theory]
    [InlineData("competing entry")]
    [InlineData("competing strata")]
    public void FineAndGrayRefusesEntriesAndStrata(string words) =>
        Assert.Contains("takes no entry times or strata", Error(Study.Awkward(words)));

    private static string Error(Study study) => Assert.Throws<IpsException>(() => study.Fit()).Message;

    private static Study WithTerm(Study study, Func<int, double> term) =>
        study with
        {
            Design = Matrix.Build(study.Count, 4, (i, j) => j < 3 ? study.Design[i, j] : term(i)),
        };
}
