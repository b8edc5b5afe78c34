using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Views;
using OxyPlot;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>
/// Each arm's survival or risk with its shaded interval, over the numbers at risk. Each group and model has a panel.
/// </summary>
internal sealed class SurvivalFigure(Effect effect, Compute compute)
{
    /// <summary>Steps that move less than this share of the axis are gathered, so that the file stays small.</summary>
    private const double LeastStep = 0.0005;

    private readonly EstimateWords words = new(effect);

    /// <summary>Whether it shows the numbers at risk.</summary>
    public bool HasCounts { get; init; } = true;

    private Question Question => words.Question;

    private bool IsRisk => Question.Statistic!.IsOfEvent;

    private string TimeTitle =>
        Question.IsSustained ? FigureText.Capital(words.AxisName)
        : words.Outcome == Question.Outcome.ToString() ? "Time"
        : words.Outcome;

    private string ShareTitle =>
        !IsRisk ? "Survival"
        : Question.Competing is null ? "Risk"
        : "Cumulative incidence";

    public static bool Suits(Effect effect) =>
        effect.Parts.All(part =>
            part.Question is { Axis: Axis.Times } and ({ HasSteps: true } or { IsSustained: true, Event: not null })
        );

    public Canvas Draw()
    {
        Cell[] cells =
        [
            .. from one in effect
                .AllEstimates.GroupBy(one => one.Group)
                .SelectMany(same => same.DistinctBy(e => e.Part))
            let curves = new ArmCurves(one.Part, one.Group, compute)
            let arms = ArmWords.Order(one.Counts.Count)
            select new Cell(one, curves, [.. arms.Select(arm => (arm, curves.Steps(arm)))]),
        ];
        string[] names =
        [
            .. cells.SelectMany(cell => cell.Arms, (cell, arm) => ArmWords.Of(cell.First.Part, arm.Index)).Distinct(),
        ];
        double highest = cells.SelectMany(cell => cell.Arms).SelectMany(arm => arm.Steps).Max(step => step.Upper);
        var up = new Scale(0, IsRisk && highest > 0 ? Math.Min(1.01, 1.04 * highest) : 1.01);
        Scale across = TimeScale(cells.Min(cell => cell.Curves.Start), cells.Max(cell => cell.Curves.End));
        string longest = Wording.Count(effect.AllEstimates.SelectMany(one => one.Counts).Max(arm => arm.Rows));

        Panel PanelOf(Cell cell)
        {
            string NameOf(int arm) => ArmWords.Of(cell.First.Part, arm);
            Look LookOf(int arm) => Look.Of(Array.IndexOf(names, NameOf(arm)));
            TickLine LineOf(int arm) =>
                new(NameOf(arm), LookOf(arm), time => cell.Curves.AtRisk(time) is { } n ? Wording.Count(n[arm]) : "");

            string? model = effect.Parts.Count > 1 ? cell.First.Model.Caption : null;

            // A period's risk holds until the next, so the last one's shade can have some width.
            double end = cell.Curves.End + (Question.IsSustained ? 0.01 * (across.Most - across.Least) : 0);
            var layers = cell.Arms.SelectMany(arm => Layers(arm.Steps, end, up.Most, LookOf(arm.Index)));
            return new Panel(across, up, [.. layers])
            {
                Title = FigureText.Capital(FigureText.Join(words.Group(cell.First), model)),
                Across = TimeTitle,
                Up = ShareTitle,
                Table = HasCounts
                    ? new TickTable("Number at risk", [.. cell.Arms.Select(arm => LineOf(arm.Index))], longest)
                    : null,
            };
        }

        return new Canvas([.. cells.Select(PanelOf)]) { Keys = Key.Lines(names), Notes = [.. Notes()] };
    }

    private Layer[] Layers(CurveStep[] steps, double end, double height, Look look)
    {
        DataPoint[] Corners(Func<CurveStep, double> value) =>
            Curves.Steps(
                new DataPoint(steps[0].At, IsRisk ? 0 : 1),
                steps.Select(step => new DataPoint(step.At, value(step))),
                end,
                LeastStep * height
            );

        DataPoint[] band = [.. Corners(step => step.Lower), .. Enumerable.Reverse(Corners(step => step.Upper))];
        return [new(Ink.Shade, look, band), new(Ink.Line, look, Corners(step => step.Share))];
    }

    /// <summary>The ticks are at a panel's periods, or at times of <c>at=</c> that are evenly spaced.</summary>
    private Scale TimeScale(double start, double end)
    {
        Scale scale = end > start ? new Scale(start, end + 0.01 * (end - start)) : Scale.Over([start]);
        if (Question.PointNames is { } periods)
        {
            var shown = periods.Where(period => period.Key >= start && period.Key <= end).OrderBy(period => period.Key);
            return scale with { Ticks = [.. shown.Select(period => (period.Key, period.Value))] };
        }

        double[] times = [.. Question.At.Append(0).Distinct().Order()];
        bool areEven =
            start == 0
            && times.Length is >= 4 and <= 13
            && times.Index().All(time => Math.Abs(time.Item - time.Index * times[1]) < 1e-9 * end);
        return areEven ? scale with { Ticks = [.. times.Select(time => (time, Wording.Number(time, 4)))] } : scale;
    }

    private IEnumerable<string> Notes()
    {
        string people = EstimateText.People(Question.Population, Question.Trim, words.Models);
        string method =
            Question.IsSustained ? "Risks"
            : Question.Competing is null ? "Kaplan-Meier curves"
            : "Aalen-Johansen curves";
        yield return $"{method}, {FigureText.Weighting(words.Models, people)}.";
        if (Question.Competing is not null)
        {
            yield return "They allow for the competing event.";
        }

        string source = Question.Uncertainty.Draws > 0 ? ", from the influence function and not the bootstrap" : "";
        yield return $"Shades are pointwise {EstimateText.Interval(Question.Uncertainty)}s{source}.";
        if (HasCounts)
        {
            yield return Question.IsSustained ? "Numbers at risk are those who have kept to the arm so far, unweighted."
            : Question.Entry is null ? "Numbers at risk are unweighted."
            : "Numbers at risk are unweighted, and allow for delayed entry.";
        }

        if (effect.Parts[0].Copies.Count is > 0 and int copies)
        {
            yield return $"Pooled over {copies} imputed copies.";
        }

        foreach (string note in FigureText.Unconverged(words.Models))
        {
            yield return note;
        }
    }

    /// <summary>One group under one model.</summary>
    private sealed record Cell(ModelEstimate First, ArmCurves Curves, (int Index, CurveStep[] Steps)[] Arms);
}
