using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>
/// A number that carries its influence function ψ. Its arithmetic is the delta method, so no standard error is derived
/// twice. ψ is worked out only when it is asked for, which a bootstrap draw never does.
/// </summary>
internal sealed class Estimate(double value, Func<double[]?> influence)
{
    private readonly Lazy<double[]?> lazy = new(influence, LazyThreadSafetyMode.None);

    public double Value => value;

    /// <summary>On each row. Null where there is none, as for a quantile at which the density is not positive.</summary>
    public double[]? Influence => lazy.Value;

    public static Estimate operator +(Estimate a, Estimate b) => Combine(a.Value + b.Value, a, 1, b, 1);

    public static Estimate operator -(Estimate a, Estimate b) => Combine(a.Value - b.Value, a, 1, b, -1);

    public static Estimate operator /(Estimate a, Estimate b) =>
        Combine(a.Value / b.Value, a, 1 / b.Value, b, -a.Value / b.Value / b.Value);

    public static Estimate operator -(Estimate a) => a.Map(-a.Value, -1);

    public Estimate Log() => Map(Math.Log(Value), 1 / Value);

    public Estimate LogOdds() => Map(Math.Log(Value / (1 - Value)), 1 / (Value * (1 - Value)));

    private static Estimate Combine(double value, Estimate a, double slopeInA, Estimate b, double slopeInB) =>
        new(value, () =>
            a.Influence is { } x && b.Influence is { } y
                ? Vectors.Build(x.Length, i => slopeInA * x[i] + slopeInB * y[i])
                : null
        );

    private Estimate Map(double result, double slope) =>
        new(result, () => Influence is { } x ? Array.ConvertAll(x, psi => slope * psi) : null);
}
