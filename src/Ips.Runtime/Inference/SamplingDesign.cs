using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>How the rows were sampled. Every variance, and every resample, comes from it.</summary>
/// <param name="Mass">The sampling weights over their sum, so that E[f] = Σ mass f. All are positive.</param>
/// <param name="ClusterOfRow">Numbered from 0, with none empty. Null when each row is its own cluster.</param>
internal sealed record SamplingDesign(double[] Mass, int[]? ClusterOfRow = null)
{
    public int ClusterCount { get; } = ClusterOfRow is null ? Mass.Length : ClusterOfRow.Max() + 1;

    public bool HasClusters => ClusterOfRow is not null;

    /// <summary>Null for a design with none.</summary>
    public Strata? Strata { get; init; }

    public bool AreRowsIndependent => !HasClusters && Strata is null;

    /// <summary>The clusters less the strata.</summary>
    public int Degrees => DesignClusters - (Strata?.Sizes.Length ?? 1);

    /// <summary>Those of intervals, which are normal unless there are strata.</summary>
    public double IntervalDegrees => Strata is null ? double.PositiveInfinity : Degrees;

    /// <summary>Also those that have no row in the model.</summary>
    public int DesignClusters => Strata?.Sizes.Sum() ?? ClusterCount;

    /// <summary>G/(G − 1), for G clusters.</summary>
    private double Correction => ClusterCount / (ClusterCount - 1.0);

    public int ClusterOf(int row) => ClusterOfRow?[row] ?? row;

    /// <summary>With no strata, the whole sample is one.</summary>
    public int StratumOf(int cluster) => Strata?.OfCluster[cluster] ?? 0;

    /// <summary>A stratum's clusters in the whole design.</summary>
    public int SizeOf(int stratum) => Strata?.Sizes[stratum] ?? ClusterCount;

    public double StandardError(ReadOnlySpan<double> influence) => Vectors.Norm(Deviations(influence));

    public double StandardError(InfluenceFunction influence) =>
        LocalCovariance.Suits(influence) && LocalCovariance.Of([influence], this, 1) is { } variance
            ? Math.Sqrt(variance[0, 0])
            : StandardError(influence.Whole());

    /// <summary>The same with no clusters, from the sum and the sum of squares of mass × influence.</summary>
    public double StandardError(double sum, double squares) =>
        Math.Sqrt(Math.Max(0, squares - sum * sum / ClusterCount) * Correction);

    /// <summary>
    /// Of the estimates over <paramref name="unit"/>, which keeps the squares of extreme sizes in range.
    /// </summary>
    public Matrix Covariance(IReadOnlyList<InfluenceFunction> influences, Compute compute, double unit = 1)
    {
        if (influences.All(LocalCovariance.Suits) && LocalCovariance.Of(influences, this, unit) is { } local)
        {
            return local;
        }

        MemoryBudget.Require(
            8.0 * DesignClusters * influences.Count,
            $"The covariance of {Wording.Count(influences.Count, "estimate")}",
            "Ask for fewer at once."
        );
        Matrix sums = Matrix.Uninitialized(DesignClusters, influences.Count);
        compute.Columns(sums, j => Deviations(influences[j].Whole()).CopyTo(sums.Column(j)));
        Vectors.Scale(sums.Data, 1 / unit);
        return compute.Cross(sums, sums);
    }

    /// <summary>
    /// The rows of each cluster. Single rows come in the order that <paramref name="byValue"/> gives.
    /// </summary>
    public int[][] Clusters(Func<int[]> byValue) =>
        ClusterOfRow is null
            ? Array.ConvertAll(byValue(), row => new[] { row })
            :
            [
                .. Vectors
                    .Indices(Mass.Length)
                    .GroupBy(ClusterOf)
                    .OrderBy(rows => rows.Key)
                    .Select(rows => rows.ToArray()),
            ];

    /// <summary>
    /// As many of <see cref="Clusters"/> as there are, with replacement, or as the strata have it. Each copy is a
    /// cluster of its own.
    /// </summary>
    public Resample Draw(int[][] clusters, RandomStream random)
    {
        (int[] Rows, double Factor)[] drawn = Strata?.Draw(clusters, cluster => ClusterOf(cluster[0]), random)
            ?? Array.ConvertAll(clusters, _ => (clusters[random.Below(clusters.Length)], 1.0));
        int[] rows = [.. drawn.SelectMany(cluster => cluster.Rows)];
        double[] mass = [.. drawn.SelectMany(cluster => cluster.Rows, (cluster, row) => cluster.Factor * Mass[row])];
        Vectors.Scale(mass, 1 / Vectors.Sum(mass));
        int[]? copies = HasClusters ? [.. drawn.SelectMany((cluster, copy) => cluster.Rows.Select(_ => copy))] : null;
        return new Resample(rows, new SamplingDesign(mass, copies));
    }

    /// <summary>
    /// Σ mass × influence within each cluster, centred and scaled so that their squares add up to the variance.
    /// </summary>
    public double[] Deviations(ReadOnlySpan<double> influence)
    {
        double[] sums = new double[ClusterCount];
        for (int i = 0; i < Mass.Length; i++)
        {
            sums[ClusterOf(i)] += Mass[i] * influence[i];
        }

        if (Strata is not null)
        {
            return Strata.Deviations(sums);
        }

        Vectors.Shift(sums, -Vectors.Sum(sums) / ClusterCount);
        Vectors.Scale(sums, Math.Sqrt(Correction));
        return sums;
    }
}

/// <summary>The rows of a bootstrap draw, which may repeat, and their design.</summary>
internal sealed record Resample(int[] Rows, SamplingDesign Sampling);
