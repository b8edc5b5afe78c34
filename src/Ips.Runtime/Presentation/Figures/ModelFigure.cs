using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Staggered;
using Ips.Runtime.Weighting;
using OxyPlot;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>The plot of a model, which depends on its kind of study.</summary>
internal static class ModelFigure
{
    public static Canvas Of(Model model, Compute compute) =>
        model.Plan.Study switch
        {
            AdoptionStudy adoption => WhoIsTreatedWhen(model, adoption),
            HistoryStudy history => WeightsByPeriod(model, history),
            DoseStudy dose => Doses(model, dose, compute),
            _ => OverlapFigure.Of(model, compute),
        };

    /// <summary>Dates are drawn in years.</summary>
    public static double OnAxis(double time, PanelLayout panel) => panel.AreDates ? 1970 + time / 365.2425 : time;

    /// <summary>An axis of some periods, with room beside the first and the last.</summary>
    public static Scale TimeAxis(IEnumerable<double> times, PanelLayout panel)
    {
        double[] shown = [.. times.Distinct().Order()];
        double[] places = [.. shown.Select(time => OnAxis(time, panel))];
        return Scale.Over([places[0] - 0.25 * Step(places), places[^1] + 0.25 * Step(places)]) with
        {
            Ticks = [.. places.Zip(shown.Select(time => panel.TimeLabel(panel.PeriodFrom(time))))],
        };
    }

    /// <summary>The shortest distance between sorted places.</summary>
    public static double Step(double[] places) => places.Zip(places.Skip(1), (a, b) => b - a).DefaultIfEmpty(1).Min();

    private static Canvas WhoIsTreatedWhen(Model model, AdoptionStudy study)
    {
        (Adoption adoption, Look treated) = (study.Adoption, Look.Of(1));
        double[] times = [.. study.Panel.Times.Select(time => OnAxis(time, study.Panel))];
        KeyValuePair<int, int>[] cohorts = [.. adoption.Cohort.CountBy(cohort => cohort).OrderBy(size => size.Key)];
        Layer Dots(Look look, bool isTreated) =>
            new(
                Ink.Dots,
                look,
                [
                    .. from pair in cohorts.Index()
                    from period in Vectors.Indices(times.Length)
                    where
                        period >= pair.Item.Key == isTreated
                        && adoption
                            .RowAt[period]
                            .Where((row, unit) => row >= 0 && adoption.Cohort[unit] == pair.Item.Key)
                            .Any()
                    select new DataPoint(times[period], pair.Index),
                ]
            );

        Scale rows = Scale.Of([
            .. cohorts.Select(
                (size, row) => new Row(row, study.CohortName(size.Key), Wording.Count(size.Value, "unit"))
            ),
        ]);
        var panel = new Panel(
            TimeAxis(study.Panel.Times, study.Panel),
            rows,
            [Dots(Look.Plain, false), Dots(treated, true)]
        )
        {
            Across = FigureText.Capital(study.Panel.Time),
        };
        return new Canvas([panel])
        {
            Keys = [new("untreated", Look.Plain, IsLine: false), new("treated", treated, IsLine: false)],
            Notes = [$"Model {model.Label}: the periods in which each cohort has rows."],
        };
    }

    private static Canvas WeightsByPeriod(Model model, HistoryStudy study)
    {
        double[][] byPeriod =
        [
            .. model
                .Weights.Zip(study.Units.PeriodOf)
                .GroupBy(pair => pair.Second, pair => pair.First)
                .OrderBy(period => period.Key)
                .Select(period => period.Order().ToArray()),
        ];
        double[] times =
        [
            .. study.Units.PeriodOf.Distinct().Order().Select(period => OnAxis(study.Panel.Times[period], study.Panel)),
        ];
        Mark[] Between(double tail) =>
            [
                .. byPeriod.Select(
                    (v, period) =>
                        new Mark(
                            times[period],
                            Descriptive.Quantile(v, 0.5),
                            Descriptive.Quantile(v, tail),
                            Descriptive.Quantile(v, 1 - tail)
                        )
                ),
            ];

        (Look middle, Look ends) = (Look.Of(0), Look.Plain);
        DataPoint[] extremes =
        [
            .. Between(0).SelectMany(mark => new DataPoint[] { new(mark.At, mark.Lower), new(mark.At, mark.Upper) }),
        ];
        Scale up = Scale.Over([1, .. extremes.Select(point => point.Y)], isLog: true) with { Guide = 1 };
        var panel = new Panel(
            TimeAxis(study.Units.PeriodOf.Distinct().Select(period => study.Panel.Times[period]), study.Panel),
            up,
            [.. Curves.Whiskers(Between(0.05), middle), new Layer(Ink.Dots, ends, extremes)]
        )
        {
            Across = study.Panel.Time,
            Up = "Weight (log scale)",
        };
        return new Canvas([panel])
        {
            Keys =
            [
                new("median, and the middle 90%", middle, IsLine: true) { HasMarker = true },
                new("smallest and largest", ends, IsLine: false),
            ],
            Notes = [$"The weights of model {model.Label} in each period."],
        };
    }

    private static Canvas Doses(Model model, DoseStudy study, Compute compute)
    {
        var weighting = ArmWeighting.Of(model.Fitted, compute);
        Shares[] both =
        [
            Shares.Before("Before weighting", weighting, Subgroup.All),
            Shares.After("After weighting", weighting, Subgroup.All),
        ];
        IEnumerable<Panel> panels = Shares.Histograms(
            new Histogram(study.Dose),
            both,
            FigureText.Of(model, model.Spec.Left)
        );
        return new Canvas([.. panels.Select(panel => panel with { Up = "Share of the rows (%)" })])
        {
            Notes =
            [
                $"Model {model.Label}: {Wording.Count(model.RowCount, "row")}, "
                    + $"{Digits.Fixed(model.ArmSizes[0].Effective, 0)} effective.",
            ],
        };
    }
}
