using Ips.Runtime.Effects;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Results.Plans;

namespace Ips;

/// <summary>
/// One model's estimate of an effect in one group, arm and point. A number that does not exist is NaN, and a warning
/// gives the reason. It is immutable.
/// </summary>
public sealed class EffectEstimate
{
    private readonly int index;

    internal EffectEstimate(EffectPart part, int index) => (Part, this.index) = (part, index);

    /// <summary>The model's name.</summary>
    public string Model => Part.Model.Name;

    /// <summary>Whether the model's fit converged.</summary>
    public bool Converged => Part.Model.Converged;

    /// <summary>The level of <c>by=</c>, or null.</summary>
    public string? Group => Part.Checks[Point.Group].Group.Label;

    /// <summary>With more than two arms, the one that is set against the control. Otherwise null.</summary>
    public string? Arm => Part.Model.Plan.ArmLabel(Point.Arm);

    /// <summary>The quantile, outcome value or time. Null for an effect that is one number.</summary>
    public double? At => double.IsNaN(Point.At) ? null : Point.At;

    /// <summary><see cref="Treated"/> less <see cref="Control"/>, or the ratio that <c>contrast=</c> asks for.</summary>
    public double Estimate => Contrast.FromScale(Point.Gap.Value);

    /// <summary>The statistic with treatment: under <see cref="Arm"/>, if there are several.</summary>
    public double Treated => Point.Treated.Value;

    /// <summary>The statistic without treatment.</summary>
    public double Control => Point.Control.Value;

    /// <summary>From the influence function or the bootstrap. For a ratio, the estimate times the error of its logarithm.</summary>
    public double StandardError => Slope * Point.Gap.StandardError;

    /// <summary>That of <see cref="Treated"/>.</summary>
    public double TreatedStandardError => Point.Treated.StandardError;

    /// <summary>That of <see cref="Control"/>.</summary>
    public double ControlStandardError => Point.Control.StandardError;

    /// <summary>The lower end of the interval, or with <c>band=uniform</c> of the band.</summary>
    public double Lower => Contrast.FromScale(Point.Gap.Value - HalfWidth);

    /// <summary>The upper end.</summary>
    public double Upper => Contrast.FromScale(Point.Gap.Value + HalfWidth);

    /// <summary>The two-sided p-value of no effect at this point.</summary>
    public double P => Descriptive.NormalP(Point.Gap.Value, Point.Gap.StandardError);

    /// <summary>With <c>band=uniform</c>, the p-value of no effect at any point of this curve.</summary>
    public double NoEffectP => Point.Band?.NoEffect ?? double.NaN;

    /// <summary>With <c>band=uniform</c>, the p-value of the same effect at all points of this curve.</summary>
    public double ConstantEffectP => Point.Band?.ConstantEffect ?? double.NaN;

    /// <summary>With <c>by=</c>, the p-value of the same effect in all groups, for this arm and point.</summary>
    public double EqualGroupsP => Point.EqualGroupsP;

    /// <summary>With more than two arms, the p-value of the same value in all of them, for this group and point.</summary>
    public double EqualArmsP => Point.EqualArmsP;

    /// <summary>The effective size of the treated arm, under the weights of this estimate.</summary>
    public double EffectiveTreated => Part.Checks[Point.Group].Arms[Point.Arm].Effective;

    /// <summary>That of the control arm.</summary>
    public double EffectiveControl => Part.Checks[Point.Group].Arms[0].Effective;

    /// <summary>
    /// With <c>contrast=ratio</c>, the least ratio that a hidden confounder would need with both the treatment and the
    /// outcome to explain the estimate away.
    /// </summary>
    public double EValue => Contrast == Contrast.Ratio ? EValueOf(Estimate) : double.NaN;

    /// <summary>The influence function on each of the model's rows, not counting sampling weights. Empty where there is none.</summary>
    public IReadOnlyList<double> Influence =>
        field ??= Array.AsReadOnly(
            Contrast.IsRatio ? Array.ConvertAll(Point.Influence ?? [], psi => Slope * psi) : Point.Influence ?? []
        );

    internal EffectPart Part { get; }

    internal EffectPoint Point => Part.Numbers.Points[index];

    internal double? Truth => Part.Truth?[index];

    internal Attempt? Attempt =>
        Truth is { } truth
            ? new Attempt(
                Model,
                new Cell(Group, Arm, null),
                index % Part.Request.At.Length,
                Point.At,
                Estimate,
                Lower,
                Upper,
                truth,
                Converged
            )
            : null;

    private Contrast Contrast => Part.Request.Contrast;

    /// <summary>Of the estimate in the gap.</summary>
    internal double Slope => Contrast.IsRatio ? Estimate : 1;

    private double HalfWidth => (Point.Band?.Critical ?? Part.Request.Uncertainty.Critical) * Point.Gap.StandardError;

    /// <summary>R + √(R (R − 1)), with R the ratio or its inverse, whichever is at least 1.</summary>
    private static double EValueOf(double ratio)
    {
        double r = Math.Max(ratio, 1 / ratio);
        return r + Math.Sqrt(r * (r - 1));
    }
}
