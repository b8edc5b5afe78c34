using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips;

/// <summary>How far a hidden confounder could move an effect. It is immutable and thread-safe.</summary>
public sealed class Sensitivity : Result
{
    internal Sensitivity(
        SensitivityPlan plan,
        Effect effect,
        IReadOnlyList<ResultPart> parts,
        List<Diagnostic> warnings
    )
        : base(plan.Name, warnings.AsReadOnly())
    {
        (Effect, Parts) = (effect, parts);
        Rows =
        [
            .. parts
                .Zip(effect.Parts)
                .SelectMany(pair =>
                    plan.Gammas.Select((_, index) => new SensitivityRow(pair.First, index, pair.Second.Estimates[0]))
                ),
        ];
    }

    /// <summary>By model, and within a model by Γ.</summary>
    public IReadOnlyList<SensitivityRow> Rows { get; }

    internal Effect Effect { get; }
}

/// <summary>One model's bounds at one Γ. It is immutable.</summary>
public sealed class SensitivityRow
{
    internal SensitivityRow(ResultPart part, int index, ModelEstimate estimate)
    {
        double End(int column, double share) =>
            part.Set.Bootstrap is { } draws
                ? Descriptive.Quantile([.. draws.Column(column).Order()], share)
                : double.NaN;

        (EstimateRow low, EstimateRow high) = (part.Set.Rows[2 * index], part.Set.Rows[2 * index + 1]);
        (Model, Gamma, Low, High, Bounded) = (part.Model.Name, low.Key.At, low.Value, high.Value, estimate);
        double tail = (1 - part.Question.Uncertainty.Level) / 2;
        (Lower, Upper) = (End(2 * index, tail), End(2 * index + 1, 1 - tail));

        // What rounding leaves of an estimate of zero has no sign to lose.
        GammaZero = estimate.Row.IsNil ? 1 : part.Details.GammaZero;
    }

    /// <summary>The model's name.</summary>
    public string Model { get; }

    /// <summary>The factor by which the confounder may change a row's odds of treatment.</summary>
    public double Gamma { get; }

    /// <summary>The lowest estimate that it allows.</summary>
    public double Low { get; }

    /// <summary>The highest.</summary>
    public double High { get; }

    /// <summary>With a bootstrap, the lower end of an interval for the bounds. Otherwise NaN.</summary>
    public double Lower { get; }

    /// <summary>The upper end.</summary>
    public double Upper { get; }

    /// <summary>The Γ at which a bound reaches zero, or infinity if none does.</summary>
    public double GammaZero { get; }

    internal ModelEstimate Bounded { get; }
}
