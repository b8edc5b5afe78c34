using Ips.Runtime.Effects;
using Ips.Runtime.Effects.Statistics;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Results.Plans;
using Ips.Runtime.Results.Views;
using Ips.Runtime.Weighting;
using OxyPlot;

namespace Ips.Runtime.Results.Figures;

/// <summary>Each arm's own value or curve, under the weights of an effect.</summary>
internal sealed class ArmsFigure(Effect effect, Compute compute)
{
    /// <summary>More intervals than this on a step curve are joined into a band.</summary>
    private const int MostWhiskers = 12;

    private readonly EffectFigure words = new(effect);

    private EffectRequest Request => words.Request;

    private bool HasSteps => Request is { Statistic: Survival or Distribution, Adjust: null };

    public Canvas Draw()
    {
        Value[] values =
        [
            .. effect.Estimates.SelectMany(ValuesOf).DistinctBy(one => (one.Place, one.Arm, one.Mark.At)),
        ];
        Scale scale = Scale.Over(values.SelectMany(value => value.Mark.Values));
        string statistic = FigureText.Capital(words.Statistic());
        Canvas canvas;
        if (HasSteps)
        {
            canvas = StepCurves(values, statistic);
        }
        else if (Request.At.Length < Curves.LeastForLine)
        {
            Tree TreeOf(Value one) => new(FigureText.Join(one.Place, words.Point(one.Source)), one.Name, one.Mark);
            canvas = Forest.Of([.. values.Select(TreeOf)], scale, statistic);
        }
        else
        {
            Tree[] points = [.. values.Select(one => new Tree(one.Place, one.Name, one.Mark))];
            canvas = Curves.Of(points, scale, words.PointAxis, statistic);
        }

        Model[] models = [.. effect.Parts.Select(part => part.Model)];
        string people = EstimateText.People(Request.Population, Request.Filter.Trim, models);
        string source = models is [Model only] ? $" by model {only.Label}" : "";
        string intervals =
            $"{(Request.At.Length > 1 ? "pointwise " : "")}{EstimateText.Interval(Request.Uncertainty)}s";
        return canvas with
        {
            Notes = [$"Each arm is weighted{source} for {people}, with {intervals}.", .. canvas.Notes],
        };
    }

    /// <summary>The whole curve of one arm from <paramref name="start"/> to <paramref name="end"/>, not only its values at <c>at=</c>.</summary>
    private static DataPoint[] Steps(
        ArmWeighting weighting,
        EffectRequest request,
        Value value,
        double start,
        double end
    )
    {
        Group group = Groups.Each(request.Groups)[value.Source.Point.Group];
        int[] arms = weighting.ArmOfRow;
        bool IsInArm(int row) => arms[row] == value.Arm && group.Has(row) && request.Filter.IsPresent(row);
        var own = new ArmDistribution(request.Outcome, weighting.Arm(value.Arm, group).Shares, IsInArm)
        {
            Name = $"the {value.Name} arm{group.In}",
            Events = request.Events,
        };
        if (request.Events is not null)
        {
            var drops = own.Survival.UpTo(end).Select(step => new DataPoint(step.Time, step.Survival));
            return Curves.Steps(new DataPoint(0, 1), drops, end);
        }

        IEnumerable<double> outcomes = own.Sorted.Select(row => own.Outcome[row]).Where(y => y >= start && y <= end);
        var first = new DataPoint(start, own.Below(Math.BitDecrement(start)));
        return Curves.Steps(first, outcomes.Select(y => new DataPoint(y, own.Below(y))), end);
    }

    private IEnumerable<Value> ValuesOf(EffectEstimate one)
    {
        Model model = one.Part.Model;
        string place = FigureText.Join(words.Group(one), effect.Parts.Count > 1 ? $"model {model.Label}" : null);
        Value Of(int arm, Measured own)
        {
            double half = Request.Uncertainty.Critical * own.StandardError;
            (double least, double most) = HasSteps ? (0, 1) : (double.MinValue, double.MaxValue);
            (double lower, double upper) = (Math.Max(least, own.Value - half), Math.Min(most, own.Value + half));
            return new Value(one, place, arm, new Mark(one.At ?? 0, own.Value, lower, upper));
        }

        (Value treated, Value control) = (Of(one.Point.Arm, one.Point.Treated), Of(0, one.Point.Control));
        return one.Arm is null ? [treated, control] : [control, treated];
    }

    private Canvas StepCurves(Value[] values, string statistic)
    {
        bool isSurvival = Request.Events is not null;
        double[] span = isSurvival ? [0, .. Request.At] : Request.At;
        span = span.Length > 1 ? span : [.. span, .. Request.OutcomesOf(Group.All)];
        (double start, double end) = (span.Min(), span.Max());
        string[] names = [.. values.Select(value => value.Name).Distinct()];
        Dictionary<Model, ArmWeighting> weightings = effect.Parts.ToDictionary(
            part => part.Model,
            part => new ArmWeighting(part.Model.Score, part.Request.Population, part.Request.Filter, compute)
        );

        IEnumerable<Layer> Layers(IGrouping<string, Value> arm)
        {
            Look look = Look.Of(Array.IndexOf(names, arm.Key));
            EffectPart part = arm.First().Source.Part;
            Mark[] marks = [.. arm.Select(value => value.Mark).OrderBy(mark => mark.At)];
            DataPoint[] steps = Steps(weightings[part.Model], part.Request, arm.First(), start, end);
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
                Across = words.PointAxis,
                Up = statistic,
            };

        return new Canvas([.. cells.Select(PanelOf)]) { Keys = Key.Lines(names) };
    }

    /// <summary>One arm's value, and the group and model that it is for.</summary>
    private sealed record Value(EffectEstimate Source, string Place, int Arm, Mark Mark)
    {
        public string Name => FigureText.Arm(Source.Part.Model, Source.Part.Model.Score.Sample.ArmNames, Arm);
    }
}
