using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Figures;
using OxyPlot;

namespace Ips.Runtime.Presentation.Views;

internal sealed partial class SensitivityView
{
    /// <summary>The bounds fan out from the estimate, which they equal at Γ = 1.</summary>
    public override Canvas Plot(Compute compute)
    {
        Mark[] Bounds(ResultPart part, double estimate) =>
            [
                .. Of(part)
                    .Select(row => new Mark(row.Gamma, estimate, row.Low, row.High))
                    .Append(new Mark(1, estimate, estimate, estimate))
                    .DistinctBy(mark => mark.At)
                    .OrderBy(mark => mark.At),
            ];

        (Look bounds, Look intervals) = (Look.Of(0), Look.Of(1));
        IEnumerable<double> ends = sensitivity.Rows.SelectMany(row =>
            new[] { row.Low, row.High, row.Lower, row.Upper }
        );
        Scale up = Scale.Over([0, .. ends]) with { Guide = 0 };
        Scale across = Scale.Over([1, .. sensitivity.Rows.Select(row => row.Gamma)]);
        Panel PanelOf(ResultPart part)
        {
            Mark[] marks = Bounds(part, Of(part).First().Bounded.Value);
            DataPoint[] low = [.. marks.Select(mark => new DataPoint(mark.At, mark.Lower))];
            DataPoint[] high = [.. marks.Select(mark => new DataPoint(mark.At, mark.Upper))];
            DataPoint[] fan = [.. Enumerable.Reverse(low), .. high];
            SensitivityRow[] rows = [.. Of(part).OrderBy(row => row.Gamma)];
            DataPoint[] outer =
            [
                .. rows.Select(row => new DataPoint(row.Gamma, row.Lower)),
                DataPoint.Undefined,
                .. rows.Select(row => new DataPoint(row.Gamma, row.Upper)),
            ];
            Layer[] layers =
            [
                new(Ink.Shade, bounds, fan),
                new(Ink.Line, bounds, fan),
                new(Ink.Dots, bounds, fan),
                new(Ink.Line, intervals, outer),
                new(Ink.Dots, intervals, outer),
            ];
            return new Panel(across with { Limits = [rows[0].GammaZero] }, up, layers)
            {
                Title = sensitivity.Parts.Count > 1 ? FigureText.Capital(part.Model.Caption) : "",
                Across = "Gamma: the factor on the odds of treatment",
                Up = $"Effect on {Words.Outcome}",
            };
        }

        Key[] outerKey = HasIntervals ? [new(EstimateText.Interval(Uncertainty), intervals, true)] : [];
        return new Canvas([.. sensitivity.Parts.Select(PanelOf)])
        {
            Keys = [new("bounds", bounds, IsLine: true), .. outerKey],
            Notes = [$"The {Meaning}.", .. sensitivity.Parts.Select(Finding), .. FigureText.Unconverged(Words.Models)],
        };
    }
}
