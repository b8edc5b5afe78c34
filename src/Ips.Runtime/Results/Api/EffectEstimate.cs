using Ips.Runtime.Effects;
using Ips.Runtime.Numerics;

namespace Ips;

/// <summary>One model's estimate of an effect at one point. A number that does not exist is NaN, and a warning gives the reason.</summary>
public sealed class EffectEstimate
{
    private readonly EffectCurve curve;
    private readonly EffectPoint point;

    internal EffectEstimate(Model model, EffectCurve curve, EffectPoint point) =>
        (Model, Converged, this.curve, this.point) = (model.Name, model.Converged, curve, point);

    /// <summary>The model's name.</summary>
    public string Model { get; }

    /// <summary>Whether the model's fit converged.</summary>
    public bool Converged { get; }

    /// <summary>The quantile or outcome value. Null for an effect that is one number.</summary>
    public double? At => double.IsNaN(point.At) ? null : point.At;

    /// <summary><see cref="Treated"/> less <see cref="Control"/>.</summary>
    public double Estimate => point.Estimate;

    /// <summary>The statistic with treatment.</summary>
    public double Treated => point.Treated;

    /// <summary>The statistic without treatment.</summary>
    public double Control => point.Control;

    /// <summary>From the influence function, or with <c>bootstrap=</c> from the draws.</summary>
    public double StandardError => point.StandardError;

    /// <summary>The lower end of the interval, or with <c>band=uniform</c> of the band.</summary>
    public double Lower => Estimate - (curve.Critical * StandardError);

    /// <summary>The upper end.</summary>
    public double Upper => Estimate + (curve.Critical * StandardError);

    /// <summary>The two-sided p-value of no effect at this point.</summary>
    public double P => Descriptive.NormalP(Estimate, StandardError);

    /// <summary>With <c>band=uniform</c>, the p-value of no effect at any of the model's points.</summary>
    public double NoEffectP => curve.Band?.NoEffect ?? double.NaN;

    /// <summary>With <c>band=uniform</c>, the p-value of the same effect at all of the model's points.</summary>
    public double ConstantEffectP => curve.Band?.ConstantEffect ?? double.NaN;

    /// <summary>The influence function on each of the model's rows, not counting sampling weights. Empty where there is none.</summary>
    public IReadOnlyList<double> Influence => Array.AsReadOnly(point.Influence ?? []);
}
