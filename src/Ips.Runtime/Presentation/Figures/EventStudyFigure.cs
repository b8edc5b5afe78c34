using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Staggered;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>
/// The effect by time since treatment or by period, as journals print it: hollow marks before treatment and solid
/// ones after. Cells have a panel for each cohort.
/// </summary>
internal sealed class EventStudyFigure(Result result, EstimateWords words)
{
    private Question Question => words.Question;

    private bool IsByEvent => Question.Over == Over.Event;

    public Canvas Draw(string up)
    {
        ModelEstimate[] points = [.. result.AllEstimates.Where(one => one.At is not null)];
        double[] times =
        [
            .. points.Select(one => one.At!.Value).Concat(points.Select(Reference).OfType<double>()).Distinct().Order(),
        ];
        double step = ModelFigure.Step([.. times.Select(Place)]);
        Scale across = IsByEvent
            ? Scale.Over([Math.Min(times[0] - 0.25 * step, -step / 2), times[^1] + 0.25 * step])
            : ModelFigure.TimeAxis(times, StudyOf(points[0]).Panel);
        if (IsByEvent && times[^1] - times[0] < 9 * step)
        {
            // So short an axis would otherwise have ticks between the periods.
            across = across with { Ticks = [.. times.Select(time => (time, Wording.Number(time).Replace('-', '−')))] };
        }

        Scale vertical = Scale.OfEffects(
            points.Select(one => new Mark(0, one.Value, one.Lower, one.Upper)),
            isRatio: false
        );

        Panel PanelOf(IGrouping<string, ModelEstimate> group) =>
            new(
                across with
                {
                    Limits = Start(group.First()) is { } start ? [Place(start) - step / 2] : [],
                },
                vertical,
                [
                    .. result.Parts.SelectMany(
                        (part, series) => Layers([.. group.Where(one => one.Part == part)], series, step)
                    ),
                ]
            )
            {
                Title = FigureText.Capital(group.Key),
                Across = FigureText.Capital(words.AxisName),
                Up = up,
            };

        Key[] keys =
            result.Parts.Count > 1 ? Key.Markers(words.Models.Select(model => model.Caption))
            : Question.Over is Over.Period or Over.Cohort ? []
            :
            [
                new("before treatment", LookOf(0, isAfter: false), IsLine: false),
                new("after treatment", LookOf(0, isAfter: true), IsLine: false),
            ];
        string band = Question.Uncertainty.IsUniform ? $", and the shade is the {words.Interval}" : "";
        string reference = points.Select(Reference).OfType<double>().Distinct().ToArray() switch
        {
            [] => "",
            [double at] when IsByEvent => $" The reference period, {Wording.Number(at)}, is 0 by construction.",
            _ => " Each reference period is 0 by construction.",
        };
        return new Canvas([.. points.GroupBy(words.Curve).Select(PanelOf)])
        {
            Keys = keys,
            Notes =
            [
                $"The {words.Meaning}. Lines are {EstimateText.Interval(Question.Uncertainty)}s{band}.{reference}",
                .. FigureText.Unconverged(words.Models),
            ],
        };
    }

    private static AdoptionStudy StudyOf(ModelEstimate one) => (AdoptionStudy)one.Model.Plan.Study;

    /// <summary>That of a cell.</summary>
    private static int CohortOf(ModelEstimate one) =>
        StudyOf(one).Adoption.Periods.Index().First(period => period.Item == one.Term).Index;

    private double Place(double time) =>
        IsByEvent ? time : ModelFigure.OnAxis(time, ((AdoptionStudy)result.Parts[0].Model.Plan.Study).Panel);

    /// <summary>The first treated time of an estimate's curve. Periods and cohorts have none.</summary>
    private double? Start(ModelEstimate one) =>
        Question.Over switch
        {
            Over.Event => 0,
            Over.Cell => StudyOf(one).Panel.Times[CohortOf(one)],
            _ => null,
        };

    private double? Reference(ModelEstimate one) =>
        Question.Over == Over.Cell && StudyOf(one) is { Adoption.HasVaryingBase: false } study
            ? study.Panel.Times[study.Adoption.LastClean(CohortOf(one))]
            : one.Part.Question.Reference;

    private Look LookOf(int series, bool isAfter) =>
        Look.Of(result.Parts.Count == 1 && isAfter ? 1 : series) with
        {
            Marker = Look.Of(series).Marker,
            IsHollow = !isAfter,
        };

    private IEnumerable<Layer> Layers(ModelEstimate[] points, int series, double step)
    {
        // Several models stand side by side at each time.
        double width = 0.5 * step / result.Parts.Count,
            shift = (series - (result.Parts.Count - 1) / 2.0) * width;
        foreach (ModelEstimate one in points)
        {
            (double at, Look look) = (Place(one.At!.Value) + shift, LookOf(series, isAfter: !(one.At < Start(one))));
            if (one.Row.Band is not null)
            {
                (double left, double right) = (at - 0.4 * width, at + 0.4 * width);
                yield return new Layer(
                    Ink.Shade,
                    look,
                    [new(left, one.Lower), new(right, one.Lower), new(right, one.Upper), new(left, one.Upper)]
                );
            }

            var interval = new Mark(at, one.Value, one.Value - one.Margin, one.Value + one.Margin);
            foreach (Layer layer in Curves.Whiskers([interval], look))
            {
                yield return layer;
            }
        }

        if (points is [var first, ..] && Reference(first) is { } reference)
        {
            yield return new Layer(Ink.Dots, LookOf(series, isAfter: false), [new(Place(reference) + shift, 0)]);
        }
    }
}
