using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Views;
using OxyPlot;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>Each arm's own value or curve, under the weights of an effect.</summary>
internal sealed class ArmsFigure(Effect effect, Compute compute)
{
    /// <summary>More intervals than this on a step curve are joined into a band.</summary>
    private const int MostWhiskers = 12;

    private readonly EstimateFigure figure = new(effect);

    private EstimateWords Words => figure.Words;

    private Question Question => Words.Question;

    private bool HasSteps => Question.HasSteps;

    public Canvas Draw()
    {
        if (Question.Over is not null || Words.IsOfDose)
        {
            throw new IpsException(
                $"kind=arms draws each arm's own value, and {effect.Name} has only "
                    + $"{(Words.IsOfDose ? "doses" : "changes")}. Remove it."
            );
        }

        if (SurvivalFigure.Suits(effect))
        {
            return new SurvivalFigure(effect, compute).Draw();
        }

        Value[] values =
        [
            .. effect.AllEstimates.SelectMany(ValuesOf).DistinctBy(one => (one.Place, one.Arm, one.Mark.At)),
        ];
        Scale scale = Scale.Over(values.SelectMany(value => value.Mark.Values));
        string statistic = FigureText.Capital(Question.Statistic!.OfArm(Words.Outcome));
        Canvas canvas;
        if (HasSteps)
        {
            canvas = StepCurves(values, statistic);
        }
        else if (Question.At.Length < Curves.LeastForLine)
        {
            PlotEntry EntryOf(Value one) =>
                new(FigureText.Join(one.Place, Words.Point(one.Source)), one.Name, one.Mark);
            canvas = Forest.Of([.. values.Select(EntryOf)], scale, statistic);
        }
        else
        {
            PlotEntry[] points = [.. values.Select(one => new PlotEntry(one.Place, one.Name, one.Mark))];
            canvas = figure.WithStrip(Curves.Of(points, scale, figure.PointAxis, statistic), PlaceOf);
        }

        Model[] models = Words.Models;
        string people = EstimateText.People(Question.Population, Question.Trim, models);
        string intervals =
            $"{(Question.At.Length > 1 ? "pointwise " : "")}{EstimateText.Interval(Question.Uncertainty)}s";
        return canvas with
        {
            Notes =
            [
                $"Each arm is {FigureText.Weighting(models, people)}, with {intervals}.",
                .. canvas.Notes,
                .. FigureText.Unconverged(models),
            ],
        };
    }

    private string PlaceOf(ModelEstimate one) =>
        FigureText.Join(Words.Group(one), effect.Parts.Count > 1 ? one.Model.Caption : null);

    private IEnumerable<Value> ValuesOf(ModelEstimate one)
    {
        string place = PlaceOf(one);
        Value Of(int arm, Measured own)
        {
            double half = one.Critical * own.StandardError;
            (double least, double most) = HasSteps ? (0, 1) : (double.MinValue, double.MaxValue);
            (double lower, double upper) = (Math.Max(least, own.Value - half), Math.Min(most, own.Value + half));
            return new Value(one, place, arm, new Mark(one.At ?? 0, own.Value, lower, upper));
        }

        (Value treated, Value control) = (Of(one.Row.Key.Arm, one.Treated), Of(0, one.Control));
        return one.Arm is null ? [treated, control] : [control, treated];
    }

    private Canvas StepCurves(Value[] values, string statistic)
    {
        double[] span = Question.At;
        span = span.Length > 1 ? span : [.. span, .. effect.Parts[0].OutcomeRange];
        (double start, double end) = (span.Min(), span.Max());
        string[] names = [.. values.Select(value => value.Name).Distinct()];

        IEnumerable<Layer> Layers(IGrouping<string, Value> arm)
        {
            Look look = Look.Of(Array.IndexOf(names, arm.Key));
            (ModelEstimate source, _, int index, _) = arm.First();
            Mark[] marks = [.. arm.Select(value => value.Mark).OrderBy(mark => mark.At)];
            DataPoint[] jumps =
            [
                .. source
                    .Part.Steps(source.Check.Group, index, start, end, compute)
                    .Select(step => new DataPoint(step.At, step.Share)),
            ];
            DataPoint[] steps = Curves.Steps(jumps[0], jumps[1..], end);
            var intervals = marks.Length > MostWhiskers ? Curves.Band(marks, look) : Curves.Whiskers(marks, look);
            return [new Layer(Ink.Line, look, steps), .. intervals];
        }

        (string Title, Layer[] Layers)[] cells =
        [
            .. values
                .GroupBy(value => value.Place)
                .Select(cell => (cell.Key, cell.GroupBy(value => value.Name).SelectMany(Layers).ToArray())),
        ];
        Scale up = Scale.Over(cells.SelectMany(cell => cell.Layers).SelectMany(layer => layer.Points, (_, at) => at.Y));
        Panel PanelOf((string Title, Layer[] Layers) cell) =>
            new(Scale.Over([start, end]), up, cell.Layers)
            {
                Title = FigureText.Capital(cell.Title),
                Across = figure.PointAxis,
                Up = statistic,
            };

        return new Canvas([.. cells.Select(PanelOf)]) { Keys = Key.Lines(names) };
    }

    /// <summary>One arm's value, and the group and model that it is for.</summary>
    private sealed record Value(ModelEstimate Source, string Place, int Arm, Mark Mark)
    {
        public string Name => ArmWords.Of(Source.Part, Arm);
    }
}
