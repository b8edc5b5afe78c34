using Ips.Lang.Diagnostics;
using Ips.Runtime.Effects;
using Ips.Runtime.Results.Plans;
using Ips.Runtime.Results.Views;

namespace Ips;

/// <summary>An effect, estimated by each of its models at each of its points.</summary>
public sealed class Effect : Result
{
    internal Effect(
        EffectPlan plan,
        IReadOnlyList<Model> models,
        IReadOnlyList<EffectCurve> curves,
        List<Diagnostic> warnings
    )
        : base(plan.Name, warnings.AsReadOnly())
    {
        (Estimand, Outcome, Truth, Models, Curves) = (
            plan.Estimand.Name,
            plan.Outcome.ToString(),
            plan.Truth,
            models,
            curves
        );
        Adjustment = plan.Options["adjust"]?.ToString();
        Estimates =
        [
            .. models
                .Zip(curves)
                .SelectMany(pair =>
                    pair.Second.Points.Select(point => new EffectEstimate(pair.First, pair.Second, point))
                ),
        ];
    }

    /// <summary>Such as <c>ate</c> or <c>lqte</c>.</summary>
    public string Estimand { get; }

    /// <summary>The outcome's name or expression.</summary>
    public string Outcome { get; }

    /// <summary>By model, and within a model by point.</summary>
    public IReadOnlyList<EffectEstimate> Estimates { get; }

    internal IReadOnlyList<Model> Models { get; }

    internal IReadOnlyList<EffectCurve> Curves { get; }

    internal double[]? Truth { get; }

    internal string? Adjustment { get; }

    internal override View View => new EffectView(this);

    /// <summary>A model's estimate, for an effect with one point.</summary>
    /// <exception cref="IpsException">The effect does not use that model, or has several points.</exception>
    public EffectEstimate this[string model] =>
        Of(model) is [var only]
            ? only
            : throw NoPoint(
                $"has several points. Name one, as in [\"{model}\", {Wording.Number(Curves[0].Points[0].At)}]"
            );

    /// <summary>A model's estimate at a quantile or an outcome value.</summary>
    /// <exception cref="IpsException">The effect does not use that model, or has no such point.</exception>
    public EffectEstimate this[string model, double at] =>
        Of(model)
            .Where(estimate => estimate.At is { } point && Math.Abs(point - at) <= 1e-12 * Math.Abs(at) + 1e-15)
            .MinBy(estimate => Math.Abs(estimate.At!.Value - at))
        ?? throw NoPoint($"has no point {Wording.Number(at)}");

    internal EffectEstimate[] Of(string model) =>
        Estimates.Where(estimate => estimate.Model == model).ToArray() is [_, ..] found
            ? found
            : throw new IpsException(
                $"Effect {Name} does not use a model {Wording.Quote(model)}. {Suggestions.For(model, Models.Select(used => used.Name), "models")}"
            );

    private IpsException NoPoint(string problem) =>
        new(
            $"Effect {Name} {problem}. Its points are "
                + $"{Wording.List(Curves[0].Points.Where(point => !double.IsNaN(point.At)).Select(point => Wording.Number(point.At)))}."
        );
}
