using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>Groups of rows that are independent of one another. With no labels, each row is its own.</summary>
internal sealed record Clusters(int[]? OfRow, int Count)
{
    /// <summary>Σ mass × influence within each cluster, less the mean of those sums.</summary>
    public double[] CentredSums(ReadOnlySpan<double> influence, double[] mass)
    {
        double[] sums = new double[Count];
        for (int i = 0; i < mass.Length; i++)
        {
            sums[OfRow is null ? i : OfRow[i]] += mass[i] * influence[i];
        }

        double mean = Vectors.Sum(sums) / Count;
        foreach (ref double sum in sums.AsSpan())
        {
            sum -= mean;
        }

        return sums;
    }

    public Matrix Covariance(IReadOnlyList<double[]> influences, double[] mass, Compute compute)
    {
        Matrix sums = Matrix.Uninitialized(Count, influences.Count);
        compute.Columns(sums, j => CentredSums(influences[j], mass).CopyTo(sums.Column(j)));
        Matrix covariance = compute.Cross(sums, sums);
        Vectors.Scale(covariance.Data, Count / (Count - 1.0));
        return covariance;
    }

    public double StandardError(ReadOnlySpan<double> influence, double[] mass) =>
        Vectors.Norm(CentredSums(influence, mass)) * Math.Sqrt(Count / (Count - 1.0));
}
