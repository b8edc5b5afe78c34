using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Views;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>
/// The effect by time since treatment, as journals print it: hollow marks before treatment and solid ones after.
/// </summary>
internal sealed class EventStudyFigure(Result result, EstimateWords words)
{
    private Question Question => words.Question;

    public Canvas Draw(string up)
    {
        ModelEstimate[] points = [.. result.AllEstimates.Where(one => one.At is not null)];
        double[] times =
        [
            .. points
                .Select(one => one.At!.Value)
                .Concat(result.Parts.Select(part => part.Question.Reference).OfType<double>())
                .Distinct()
                .Order(),
        ];
        double step = times.Zip(times.Skip(1), (a, b) => b - a).DefaultIfEmpty(1).Min();
        Scale across = Scale.Over([.. times, -step / 2]) with { Limits = [-step / 2] };
        Scale vertical = Scale.OfEffects(
            points.Select(one => new Mark(0, one.Value, one.Lower, one.Upper)),
            isRatio: false
        );

        Panel PanelOf(IGrouping<string?, ModelEstimate> group) =>
            new(
                across,
                vertical,
                [
                    .. result.Parts.SelectMany(
                        (part, series) => Layers(part, [.. group.Where(one => one.Part == part)], series, step)
                    ),
                ]
            )
            {
                Title = FigureText.Capital(group.Key ?? ""),
                Across = FigureText.Capital(words.AxisName),
                Up = up,
            };

        Key[] keys =
            result.Parts.Count > 1
                ? Key.Markers(words.Models.Select(model => $"model {model.Label}"))
                :
                [
                    new("before treatment", LookOf(0, isAfter: false), IsLine: false),
                    new("after treatment", LookOf(0, isAfter: true), IsLine: false),
                ];
        string intervals =
            $"Lines are {EstimateText.Interval(Question.Uncertainty)}s{(Question.Uncertainty.IsUniform ? $", and the shade is the {words.Interval}" : "")}.";
        string reference = Question.Reference is { } at
            ? $" The reference period, {Wording.Number(at)}, is 0 by construction."
            : "";
        return new Canvas([.. points.GroupBy(words.Group).Select(PanelOf)])
        {
            Keys = keys,
            Notes = [$"The {words.Meaning}. {intervals}{reference}"],
        };
    }

    private Look LookOf(int series, bool isAfter) =>
        Look.Of(result.Parts.Count == 1 && isAfter ? 1 : series) with
        {
            Marker = Look.Of(series).Marker,
            IsHollow = !isAfter,
        };

    private IEnumerable<Layer> Layers(ResultPart part, ModelEstimate[] points, int series, double step)
    {
        // Several models stand side by side at each time.
        double width = 0.5 * step / result.Parts.Count,
            shift = (series - (result.Parts.Count - 1) / 2.0) * width;
        foreach (ModelEstimate one in points)
        {
            (double at, Look look) = (one.At!.Value + shift, LookOf(series, one.At >= 0));
            if (one.Row.Band is not null)
            {
                (double left, double right) = (at - 0.4 * width, at + 0.4 * width);
                yield return new Layer(
                    Ink.Shade,
                    look,
                    [new(left, one.Lower), new(right, one.Lower), new(right, one.Upper), new(left, one.Upper)]
                );
            }

            foreach (
                Layer layer in Curves.Whiskers(
                    [new Mark(at, one.Value, one.Value - one.Margin, one.Value + one.Margin)],
                    look
                )
            )
            {
                yield return layer;
            }
        }

        if (part.Question.Reference is { } reference)
        {
            yield return new Layer(Ink.Dots, LookOf(series, isAfter: false), [new(reference + shift, 0)]);
        }
    }
}
