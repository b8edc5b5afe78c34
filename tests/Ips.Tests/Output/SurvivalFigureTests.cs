using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Figures;

namespace Ips.Tests.Output;

/// <summary>R's numbers are from <c>survfit</c> with <c>conf.type="log-log", robust=TRUE</c>.</summary>
public sealed class SurvivalFigureTests
{
    private const string Crude = """
        let entry = ifelse(x2 > 0, floor(days / 2), 0)
        model m = d ~ 1 | method=none

        """;

    private static readonly Compute Serial = new(1, default);
    private static readonly double[] Times = [5, 10, 15];

    [Theory]
    [InlineData("days, died", "230 192 149", "302 238 181")]
    [InlineData("entry, days, died", "152 147 119", "166 162 142")]
    public void Numbers_at_risk_are_R_s(string outcome, string treated, string control)
    {
        Panel panel = Assert.Single(Draw($"{Crude}effect e = survival({outcome}) using m | at=15").Panels);
        Assert.Equal([treated, control], Lines(panel).Select(line => string.Join(' ', Times.Select(line.At))));
    }

    [Theory]
    [InlineData("days, died", 0.6632915811, 0.6004772414, 0.7185946704)]
    [InlineData("entry, days, died", 0.5577387303, 0.4833706451, 0.6256720949)]
    public void The_band_is_R_s_between_the_times_asked(string outcome, double share, double lower, double upper)
    {
        Effect effect = Of($"{Crude}effect e = survival({outcome}) using m | at=20");
        CurveStep step = new ArmCurves(effect.Parts[0], null, Serial).Steps(1).Last(step => step.At <= 15);
        Runs.Near(share, step.Share, 1e-9);

        // The errors are R's times √(n/(n − 1)), which widens the interval on its own scale.
        double Widened(double end) =>
            Math.Pow(share, Math.Pow(Math.Log(end) / Math.Log(share), Math.Sqrt(600.0 / 599)));
        Runs.Near([Widened(lower), Widened(upper)], [step.Lower, step.Upper], 1e-8);
    }

    [Fact]
    public void With_a_competing_event_the_curves_are_R_s_cumulative_incidence()
    {
        Canvas canvas = Draw($"{Crude}effect e = risk(days, died & x3 <= 0) using m | at=15, competing=died & x3 > 0");
        Layer treated = canvas.Panels[0].Layers.First(layer => layer.Ink == Ink.Line);
        Runs.Near(
            [0.08045977011, 0.13239185157, 0.18391555720],
            Times.Select(time => treated.Points.Last(corner => corner.X <= time).Y),
            1e-9
        );
        Assert.Equal("Cumulative incidence", canvas.Panels[0].Up);
    }

    [Fact]
    public void Those_who_enter_at_the_start_are_at_risk_there()
    {
        Panel panel = Draw($"{Crude}effect e = risk(entry + 40, days + 40, died) using m | at=55").Panels[0];
        Table rows = Runs.Cohort;
        int first = Enumerable
            .Range(0, 600)
            .Count(i => rows["d"][i] == 1 && (rows["x2"][i] <= 0 || rows["days"][i] < 2));
        Assert.Equal(40, panel.X.Least);
        Assert.Equal(FormattableString.Invariant($"{first}"), Lines(panel)[0].At(40));
    }

    [Fact]
    public void Each_group_and_model_has_a_panel_with_its_own_arms_counts()
    {
        Canvas canvas = Draw(
            """
            model a = drug ~ x1 | arms=3, control="none", method=mle
            model b = drug ~ x2 | arms=3, control="none", method=mle, subset=x3 > -1
            effect e = risk(days, died) using a, b | at=10, by=x1 > 0
            """
        );
        Table rows = Runs.Cohort;
        Assert.Equal(4, canvas.Panels.Count);
        Assert.Equal("X1 > 0: Yes, Multinomial Logit 2", canvas.Panels[3].Title);
        Assert.Equal(3, Lines(canvas.Panels[3]).Count);
        Assert.All(Lines(canvas.Panels[3]), line =>
        {
            bool Counts(int i) =>
                rows.Text("drug")[i] == line.Name && rows["x1"][i] > 0 && rows["x3"][i] > -1 && rows["days"][i] >= 7;
            Assert.Equal(FormattableString.Invariant($"{Enumerable.Range(0, 600).Count(Counts)}"), line.At(7));
        });
    }

    [Theory]
    [InlineData(
        "let t = days + uniform()\nmodel m = d ~ x1 + x2 | method=mle, cluster=school\n"
            + "effect e = risk(t, died) using m | at=[7.5, 30]"
    )]
    [InlineData(
        "impute later + x1 + d + days + died | copies=3\nmodel m = d ~ x1 + later | method=mle\n"
            + "effect e = risk(days, died) using m | at=[5, 10], by=x2 > 0"
    )]
    [InlineData(
        "let t = pmin(days, 12)\nlet ended = died & days <= 12\nsplit t | every=3, event=ended\n"
            + "model m = d ~ x1 | design=sequential, subset=period == 1\neffect e = risk(ended) using m | at=[2, 4]"
    )]
    public void The_curves_have_the_table_s_values_and_errors(string script)
    {
        ResultPart part = Of(script).Parts[0];
        Assert.All(part.Estimates, one =>
        {
            var curves = new ArmCurves(part, one.Group, Serial);
            CurveStep step = curves.Steps(1).Last(step => step.At <= one.At);
            Runs.Near(one.Treated.Value, step.Share, 1e-9);
            Assert.Equal(one.Counts.Select(arm => arm.AtRisk!.Value), curves.AtRisk(one.At!.Value)!);

            double log = Math.Log(1 - step.Share);
            double error = Math.Log(Math.Log(1 - step.Upper) / log) * (1 - step.Share) * -log / CriticalOfArm(one);
            Runs.Near(one.Treated.StandardError, error, 1e-8);
        });
    }

    [Fact]
    public void Interpolated_errors_are_close_to_those_that_are_computed()
    {
        const string Study =
            "let t = days + uniform()\nmodel m = d ~ x1 + x2 | method=mle\neffect e = risk(t, died) using m";
        CurveStep[] StepsOf(string at) => new ArmCurves(Of($"{Study} | at={at}").Parts[0], null, Serial).Steps(0);
        (CurveStep[] few, CurveStep[] many) = (StepsOf("40"), StepsOf("seq(0.1, 40, 0.1)"));
        Assert.True(few.Length > 150);
        Assert.All(few.Zip(many), pair => Runs.Within(pair.Second.Upper, pair.First.Upper, 0.002));
    }

    /// <summary>Over imputed copies an arm has its own degrees of freedom, by Rubin's rule.</summary>
    private static double CriticalOfArm(ModelEstimate one)
    {
        int index = Array.IndexOf(one.Part.Estimates, one);
        double[] values = [.. one.Part.Copies.Select(copy => copy.Estimates[index].Treated.Value)];
        if (values.Length == 0)
        {
            return one.Critical;
        }

        double between = values.Sum(value => Math.Pow(value - values.Average(), 2)) / (values.Length - 1);
        double missing = (1 + 1.0 / values.Length) * between / Math.Pow(one.Treated.StandardError, 2);
        return one.Part.Question.Uncertainty.Critical((values.Length - 1) / (missing * missing));
    }

    private static Effect Of(string script) => Runs.Ok(script, Runs.Cohort).Get<Effect>("e");

    private static Canvas Draw(string script) => new SurvivalFigure(Of(script), Serial).Draw();

    private static IReadOnlyList<TickLine> Lines(Panel panel) => ((TickTable)panel.Table!).Lines;
}
