using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Staggered;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>The estimates of an effect or a regression, as a forest or as curves.</summary>
internal sealed class EstimateFigure(Result result)
{
    public EstimateWords Words { get; } = new(result);

    /// <summary>The title of the axis of <c>at=</c>.</summary>
    public string PointAxis =>
        Question.Axis == Axis.Quantiles ? "Quantile"
        : Question is { AxisName: null, Curve: null } ? Words.Outcome
        : FigureText.Capital(Words.AxisName);

    /// <summary>
    /// All of an effect's estimates. For a regression, the terms that hold the treatment or, if none does, its slopes.
    /// </summary>
    public ModelEstimate[] Chief => Array.FindAll(Slopes, one => one.IsOfTreatment) is [_, ..] found ? found : Slopes;

    private Question Question => Words.Question;

    public ModelEstimate[] Slopes =>
        [
            .. result.AllEstimates.Where(one =>
                one.Column?.IsIntercept != true || Question.Regression!.Columns.Count == 1
            ),
        ];

    /// <summary>That of the estimates' axis.</summary>
    public string Title =>
        Question.IsLevel ? FigureText.Capital(Question.Statistic!.OfArm(Words.Outcome))
        : Question.Statistic is { IsOfEvent: true } && !Question.Contrast.NeedsShares
            ? $"Risk {Words.Measure}{(Words.IsRatio ? " (log scale)" : "")}"
        : FigureText.Capital(Words.Measure)
            + (
                Question.Statistic is { } statistic
                    ? $" {(Words.IsRatio ? "of" : "in")} {statistic.OfArm(Words.Outcome)}"
                    : ""
            )
            + (Words.IsRatio ? " (log scale)" : "");

    /// <summary>Whether it is best drawn as a forest with counts and tests of interaction.</summary>
    public bool HasCountedForest => PrefersForest && ForestFigure.Suits(result);

    private bool PrefersForest =>
        Question.Over is Over.Cohort
        || (
            Question is { Curve: null, Over: not (Over.Event or Over.Cell) } && Question.At.Length < Curves.LeastForLine
        )
        || Question.At.Length < 2;

    public Canvas Default(Compute compute) =>
        HasCountedForest ? new ForestFigure([result], compute).Draw()
        : PrefersForest ? AsForest()
        : AsCurves();

    public Canvas AsForest() => Draw(Slopes, Words.Place, (entries, scale) => Forest.Of(entries, scale, Title));

    public Canvas AsCurves()
    {
        if (Question.At.Length < 2)
        {
            throw new IpsException(
                $"kind=curve needs an effect with several points in at=, and {result.Name} has no curve. "
                    + "Use kind=forest."
            );
        }

        if (Question.Over is not null)
        {
            return new EventStudyFigure(result, Words).Draw(Title);
        }

        Canvas canvas = Draw([.. Chief.Where(one => one.At is not null)], Words.Curve, (entries, scale) =>
            Curves.Of(entries, scale, PointAxis, Title)
        );
        return WithStrip(canvas, Words.Curve);
    }

    /// <summary>Shows where each panel's rows lie. <paramref name="cell"/> gives the panels' titles.</summary>
    public Canvas WithStrip(Canvas canvas, Func<ModelEstimate, string> cell)
    {
        IEnumerable<double> Values(string title)
        {
            ModelEstimate one = result.AllEstimates.First(one => cell(one) == title);
            return one.Part.CurveValues.Where((_, row) => one.Check.Group.Has(row));
        }

        return Question.Curve is null ? canvas : Curves.OverStrip(canvas, Values, Words.AxisName);
    }

    /// <summary>What rounding leaves of zero is no effect. An axis would magnify it into one.</summary>
    public Mark MarkOf(ModelEstimate one)
    {
        double Shown(double value) => Question.Regression?.Ratio is null ? value : Math.Exp(value);

        double none = Words.IsRatio ? 1 : 0;
        double at =
            one.Model.Plan.Frame.Scope.Panel is { } panel && Question.PointNames is not null
                ? ModelFigure.OnAxis(one.At ?? 0, panel)
                : one.At ?? 0;
        return one.Row is { IsNil: true, StandardError: 0 }
            ? new Mark(at, none, none, none)
            : new Mark(at, Shown(one.Value), Shown(one.Lower), Shown(one.Upper));
    }

    private Canvas Draw(
        ModelEstimate[] drawn,
        Func<ModelEstimate, string> cell,
        Func<PlotEntry[], Scale, Canvas> layOut
    )
    {
        PlotEntry[] entries =
        [
            .. drawn
                .GroupBy(one => one.Term)
                .SelectMany(
                    term => term,
                    (_, one) => new PlotEntry(cell(one), result.Parts.Count > 1 ? one.Model.Caption : "", MarkOf(one))
                ),
        ];
        Canvas canvas = layOut(
            entries,
            Question.IsLevel
                ? Scale.Over(entries.SelectMany(entry => entry.Mark.Values))
                : Scale.OfEffects(entries.Select(entry => entry.Mark), Words.IsRatio)
        );
        string[] others = [.. result.AllEstimates.Except(drawn).Select(Words.Term).OfType<string>().Distinct()];
        string[] left = others.Length > 0 ? [$"Not drawn: {Wording.List(others)}."] : [];
        return canvas with
        {
            Keys = result.Parts.Count > 1 ? canvas.Keys : [],
            Notes =
            [
                $"The {Words.Meaning}, with {Words.Interval}s.",
                .. left,
                .. canvas.Notes,
                .. FigureText.Unconverged(Words.Models),
            ],
        };
    }
}
