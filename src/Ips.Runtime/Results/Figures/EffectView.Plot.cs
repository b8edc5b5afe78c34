using Ips.Lang.Diagnostics;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Output.Plots;

namespace Ips.Runtime.Results.Views;

internal sealed partial class EffectView
{
    public override Canvas Plot(string? title)
    {
        string Name(EffectEstimate one)
        {
            string cell = new Cell(one.Group, one.Arm, null).ToString();
            return cell.Length == 0 ? one.Part.Model.Label
                : effect.Parts.Count > 1 || !one.Converged ? $"{cell}: {one.Part.Model.Label}"
                : cell;
        }

        (string Name, Mark[] Marks)[] series =
        [
            .. effect
                .Estimates.GroupBy(one => (one.Model, one.Group, one.Arm))
                .Select(curve =>
                    (
                        Name(curve.First()),
                        curve.Select(one => new Mark(one.At ?? 0, one.Estimate, one.Lower, one.Upper)).ToArray()
                    )
                ),
        ];
        string outcome = Wording.Shorten(effect.Statement.Outcomes()[0].ToString(), 24);
        string measure = Request.Contrast.IsRatio
            ? $"{effect.Estimand.ToUpperInvariant()} {Request.Contrast.Title}"
            : effect.Estimand.ToUpperInvariant();
        string intervals = $"with {EstimateText.Interval(Request.Uncertainty, Request.Uniform)}s";
        double none = Request.Contrast.FromScale(0);
        if (IsCurve)
        {
            return EffectPlot.Curves(
                title,
                Request.Statistic.Axis == Axis.Quantiles ? "Quantile" : outcome,
                $"{measure} on {outcome}, {intervals}",
                series,
                none
            );
        }

        string point = Request.Statistic.Axis == Axis.None ? "" : $" at {Wording.Number(Request.At[0])}";
        return EffectPlot.Intervals(
            title,
            $"{measure} on {outcome}{point}, {intervals}",
            [.. series.Select(one => (one.Name, one.Marks[0]))],
            none
        );
    }
}
