using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Weighting;

/// <summary>A normalised weight w = a / E[a]. That of a subgroup is kept for its rows alone.</summary>
internal sealed class Weights
{
    private readonly RowVariable raw;
    private readonly int sampleRows;

    /// <summary>E[a].</summary>
    private readonly double mean;

    /// <summary>The masses are those of all rows.</summary>
    public Weights(RowVariable raw, double[] mass)
    {
        (this.raw, sampleRows, mass) = (raw, mass.Length, Vectors.On(mass, raw.Rows));
        mean = Vectors.Dot(raw.Values, mass);
        OwnShares = Vectors.Times(raw.Values, mass);
        Vectors.Scale(OwnShares, 1 / mean);
    }

    /// <summary>The rows that can have weight. Null means all.</summary>
    public int[]? Rows => raw.Rows;

    /// <summary>Each of those rows' part of the whole, sampling weights included. They sum to 1.</summary>
    public double[] OwnShares { get; }

    /// <summary>The same on every row of the sample.</summary>
    public double[] Shares => field ??= Rows is null ? OwnShares : Vectors.Spread(OwnShares, Rows, sampleRows);

    /// <summary>False when the weights sum to zero or overflow.</summary>
    public bool AreUsable => double.IsFinite(mean) && double.IsFinite(1 / mean);

    /// <summary>(Σ s w)² / Σ (s w)².</summary>
    public double EffectiveSize => 1 / Vectors.Dot(OwnShares, OwnShares);

    /// <summary>The largest share, in size, that one row has.</summary>
    public double LargestShare => Vectors.Largest(OwnShares);

    /// <summary>By the row's place among <see cref="Rows"/>.</summary>
    public double this[int row] => raw.Values[row] / mean;

    /// <summary>
    /// ψ = w g + l' E[g ∂a/∂β] / E[a], for a statistic whose own influence on <see cref="Rows"/> is g.
    /// </summary>
    public InfluenceFunction InfluenceOf(double[] g) => raw.InfluenceOf(g).Scale(1 / mean);

    /// <summary>w itself, with what it owes to its normalisation too.</summary>
    public RowVariable AsVariable(double[] mass) => raw.Normalised(mass);

    /// <summary>E[w y], for a y on all rows.</summary>
    public Estimate Average(RowVariable y) => AverageOfOwn(y.On(Rows));

    /// <summary>The same for a y on <see cref="Rows"/>.</summary>
    public Estimate AverageOfOwn(RowVariable y)
    {
        double average = Descriptive.Mean(y.Values, OwnShares);
        return new Estimate(average, () =>
        {
            InfluenceFunction influence = InfluenceOf(Vectors.Shifted(y.Values, -average));
            y.AddDebts(null, Vectors.Build(OwnShares.Length, row => this[row]), influence);
            return influence;
        });
    }
}
