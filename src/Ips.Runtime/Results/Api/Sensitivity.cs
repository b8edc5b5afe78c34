using Ips.Runtime.Results.Plans;
using Ips.Runtime.Results.Views;

namespace Ips;

/// <summary>How far a hidden confounder could move an effect. It is immutable and thread-safe.</summary>
public sealed class Sensitivity : Result
{
    internal Sensitivity(
        SensitivityPlan plan,
        Effect effect,
        IReadOnlyList<SensitivityPart> parts,
        List<Diagnostic> warnings
    )
        : base(plan.Name, warnings.AsReadOnly())
    {
        (Effect, Parts, Uncertainty) = (effect, parts, plan.Uncertainty);
        Rows =
        [
            .. parts.SelectMany(part => plan.Gammas.Select((gamma, index) => new SensitivityRow(part, gamma, index))),
        ];
    }

    /// <summary>By model, and within a model by Γ.</summary>
    public IReadOnlyList<SensitivityRow> Rows { get; }

    internal Effect Effect { get; }

    internal IReadOnlyList<SensitivityPart> Parts { get; }

    internal Runtime.Inference.Uncertainty Uncertainty { get; }

    internal override View View => new SensitivityView(this);
}

/// <summary>One model's bounds at one Γ. It is immutable.</summary>
public sealed class SensitivityRow
{
    internal SensitivityRow(SensitivityPart part, double gamma, int index)
    {
        (Model, Gamma, GammaZero) = (part.Model.Name, gamma, part.GammaZero);
        (Low, High, Lower, Upper) = part.Bounds[index];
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
}
