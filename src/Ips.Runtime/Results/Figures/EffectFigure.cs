using Ips.Lang.Diagnostics;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Results.Views;

namespace Ips.Runtime.Results.Figures;

/// <summary>An effect's estimates, as a forest or as curves.</summary>
internal sealed class EffectFigure(Effect effect)
{
    public EffectRequest Request => effect.Parts[0].Request;

    public string Outcome => FigureText.Of(effect.Parts[0].Model, effect.Statement.Outcomes()[0]);

    /// <summary>The title of the axis of <c>at=</c>.</summary>
    public string PointAxis => Request.Statistic.Axis == Axis.Quantiles ? "Quantile" : Outcome;

    private bool IsRatio => Request.Contrast.IsRatio;

    private string Note =>
        $"The {new EffectView(effect).Meaning}, with {EstimateText.Interval(Request.Uncertainty, Request.Uniform)}s.";

    private Scale Scale => Scale.OfEffects(effect.Estimates.Select(MarkOf), IsRatio);

    public Canvas Default() => Request.At.Length < Curves.LeastForLine ? AsForest() : AsCurves();

    public Canvas AsForest()
    {
        Tree[] trees =
        [
            .. effect.Estimates.Select(one => new Tree(Place(one), $"model {one.Part.Model.Label}", MarkOf(one))),
        ];
        return Noted(Forest.Of(trees, Scale, Title()));
    }

    public Canvas AsCurves()
    {
        if (Request.At.Length < 2)
        {
            throw new IpsException(
                $"kind=curve needs an effect with several points in at=, and {effect.Name} has no curve. Use kind=forest."
            );
        }

        Tree[] points =
        [
            .. effect.Estimates.Select(one => new Tree(Cell(one), $"model {one.Part.Model.Label}", MarkOf(one))),
        ];
        return Noted(Curves.Of(points, Scale, PointAxis, Title()));
    }

    public string? Group(EffectEstimate one) =>
        FigureText.Group(one.Part.Model, effect.Statement.Options["by"], one.Group);

    /// <summary>As in "quantile 0.5". Null for an effect that has no points.</summary>
    public string? Point(EffectEstimate one) =>
        (one.At, Request.Statistic.Axis) switch
        {
            (null, _) => null,
            (double at, Axis.Quantiles) => $"quantile {Wording.Number(at, 10)}",
            (double at, Axis.Times) => $"time {Wording.Number(at, 10)}",
            (double at, _) => $"up to {Wording.Number(at, 10)}",
        };

    /// <summary>The group, arm and point of an estimate.</summary>
    public string Place(EffectEstimate one) => FigureText.Join(Cell(one), Point(one));

    /// <summary>What each arm's own value is, as in "mean of wage".</summary>
    public string Statistic() =>
        Request.Statistic switch
        {
            Effects.Statistics.Survival => "survival",
            Effects.Statistics.Distribution => "cumulative share",
            var other => $"{other.Name} of {Outcome}",
        };

    /// <summary>Where nothing varies, the gap that rounding leaves is no effect. An axis would magnify it into one.</summary>
    public static Mark MarkOf(EffectEstimate one)
    {
        bool isRounding = one.StandardError == 0 && Math.Abs(one.Treated - one.Control) <= 1e-7 * Math.Abs(one.Control);
        double none = one.Part.Request.Contrast.FromScale(0);
        return isRounding ? new(one.At ?? 0, none, none, none) : new(one.At ?? 0, one.Estimate, one.Lower, one.Upper);
    }

    private string Title() =>
        IsRatio
            ? $"{FigureText.Capital(Request.Contrast.Title)} of {Statistic()} (log scale)"
            : $"Difference in {Statistic()}";

    private string Cell(EffectEstimate one) =>
        FigureText.Join(Group(one), one.Arm is null ? null : $"{one.Arm} against {one.Part.Model.Arms[0]}");

    private Canvas Noted(Canvas canvas) => canvas with { Notes = [Note, .. canvas.Notes] };
}
