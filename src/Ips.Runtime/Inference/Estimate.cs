using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>
/// A number that carries its influence function ψ. Its arithmetic is the delta method, so no standard error is derived
/// twice. ψ is worked out only when it is asked for, which a bootstrap draw never does.
/// </summary>
internal sealed class Estimate
{
    private readonly Lazy<InfluenceFunction?> lazy;

    public Estimate(double value, Func<InfluenceFunction?> psi) =>
        (Value, lazy) = (value, new(psi, LazyThreadSafetyMode.None));

    public Estimate(double value, Func<double[]> influence)
        : this(value, () => new InfluenceFunction(influence())) { }

    public double Value { get; }

    /// <summary>Null where there is none, as for a quantile at which the density is not positive.</summary>
    public InfluenceFunction? Psi => lazy.Value;

    /// <summary>The same on each row.</summary>
    public double[]? Influence => Psi?.Whole();

    public static Estimate operator +(Estimate a, Estimate b) => Combine(a.Value + b.Value, a, 1, b, 1);

    public static Estimate operator -(Estimate a, Estimate b) => Combine(a.Value - b.Value, a, 1, b, -1);

    public static Estimate operator /(Estimate a, Estimate b) =>
        Combine(a.Value / b.Value, a, 1 / b.Value, b, -a.Value / b.Value / b.Value);

    public static Estimate operator -(Estimate a) => a.Map(-a.Value, -1);

    /// <summary>A number whose error only a bootstrap can give.</summary>
    public static Estimate WithNoInfluence(double value) => new(value, () => (InfluenceFunction?)null);

    /// <summary>E[x], for a fixed x.</summary>
    public static Estimate Mean(double[] x, double[] mass)
    {
        double mean = Descriptive.Mean(x, mass);
        return new Estimate(mean, () => Array.ConvertAll(x, value => value - mean));
    }

    /// <summary>Σ π θ / Σ π, where the weights π are estimates too. With none, the plain mean.</summary>
    public static Estimate Average(Estimate[] values, Estimate[]? weights)
    {
        double[] shares = Vectors.Build(values.Length, j => weights?[j].Value ?? 1);
        double total = Vectors.Sum(shares);
        double average = Vectors.Dot(shares, Array.ConvertAll(values, one => one.Value)) / total;
        return new Estimate(average, () =>
        {
            double[] influence = new double[values[0].Influence!.Length];
            for (int j = 0; j < values.Length; j++)
            {
                Vectors.AddTo(influence, values[j].Influence, shares[j] / total);
                if (weights is not null)
                {
                    Vectors.AddTo(influence, weights[j].Influence, (values[j].Value - average) / total);
                }
            }

            return influence;
        });
    }

    public Estimate Log() => Map(Math.Log(Value), 1 / Value);

    public Estimate LogOdds() => Map(Math.Log(Value / (1 - Value)), 1 / (Value * (1 - Value)));

    private static Estimate Combine(double value, Estimate a, double slopeInA, Estimate b, double slopeInB) =>
        new(value, () => a.Psi is { } x && b.Psi is { } y ? InfluenceFunction.Combine(x, slopeInA, y, slopeInB) : null);

    private Estimate Map(double result, double slope) => new(result, () => Psi?.Times(slope));
}
