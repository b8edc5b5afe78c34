using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Weighting;

/// <summary>A normalised weight w = a / E[a] on every row.</summary>
internal sealed class Weights
{
    private readonly RowVariable raw;

    /// <summary>E[a].</summary>
    private readonly double mean;

    public Weights(RowVariable raw, double[] mass)
    {
        this.raw = raw;
        mean = Vectors.Dot(raw.Values, mass);
        Shares = Vectors.Times(raw.Values, mass);
        Vectors.Scale(Shares, 1 / mean);
    }

    /// <summary>Each row's part of the whole, sampling weights included. They sum to 1.</summary>
    public double[] Shares { get; }

    /// <summary>False when the weights sum to zero or overflow.</summary>
    public bool AreUsable => double.IsFinite(mean) && double.IsFinite(1 / mean);

    /// <summary>(Σ s w)² / Σ (s w)².</summary>
    public double EffectiveSize => 1 / Vectors.Dot(Shares, Shares);

    /// <summary>The largest share, in size, that one row has.</summary>
    public double LargestShare => Shares.Max(Math.Abs);

    public double this[int row] => raw.Values[row] / mean;

    /// <summary>ψ = w g + l' E[g ∂a/∂β] / E[a], for a statistic whose own influence is g.</summary>
    public double[] InfluenceOf(double[] g)
    {
        double[] influence = raw.InfluenceOf(g);
        Vectors.Scale(influence, 1 / mean);
        return influence;
    }

    /// <summary>w itself, with what it owes to its normalisation too.</summary>
    public RowVariable AsVariable(double[] mass) => raw.Normalised(mass);

    /// <summary>E[w y].</summary>
    public Estimate Average(RowVariable y)
    {
        double average = Descriptive.Mean(y.Values, Shares);
        return new Estimate(average, () =>
        {
            double[] influence = InfluenceOf(Array.ConvertAll(y.Values, value => value - average));
            y.AddFitted(Vectors.Build(influence.Length, row => this[row]), influence);
            return influence;
        });
    }
}
