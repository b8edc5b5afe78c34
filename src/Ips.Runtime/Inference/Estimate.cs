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
        new(value, () =>
            a.Influence is { } x && b.Influence is { } y
                ? Vectors.Build(x.Length, i => slopeInA * x[i] + slopeInB * y[i])
                : null
        );

    private Estimate Map(double result, double slope) =>
        new(result, () => Influence is { } x ? Array.ConvertAll(x, psi => slope * psi) : null);
}
