using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>
/// The strata of a survey. A cluster whose rows the model leaves out still counts, with a sum of 0.
/// </summary>
/// <param name="OfCluster">The stratum of each cluster that has rows in the model.</param>
/// <param name="Sizes">G_h, each stratum's clusters in the whole design.</param>
internal sealed record Strata(int[] OfCluster, int[] Sizes)
{
    /// <summary>
    /// For every cluster of the design, √(G_h/(G_h − 1)) times its sum less its stratum's mean. A lone cluster keeps
    /// its sum.
    /// </summary>
    public double[] Deviations(double[] sums)
    {
        (double[] totals, int[] absent) = (new double[Sizes.Length], [.. Sizes]);
        foreach ((int cluster, int stratum) in OfCluster.Index())
        {
            totals[stratum] += sums[cluster];
            absent[stratum]--;
        }

        double Deviation(double sum, int stratum) =>
            Sizes[stratum] == 1 ? sum : Math.Sqrt(Factor(stratum)) * (sum - totals[stratum] / Sizes[stratum]);

        return
        [
            .. Vectors.Build(sums.Length, cluster => Deviation(sums[cluster], OfCluster[cluster])),
            .. absent.SelectMany((count, stratum) => Enumerable.Repeat(Deviation(0, stratum), count)),
        ];
    }

    /// <summary>
    /// G_h − 1 clusters of each stratum, with their weights times G_h/(G_h − 1) (Rao and Wu 1988). A lone cluster stays
    /// as it is.
    /// </summary>
    public (int[] Rows, double Factor)[] Draw(int[][] clusters, Func<int[], int> numberOf, RandomStream random)
    {
        List<(int[], double)> drawn = [];
        foreach (
            var stratum in clusters.GroupBy(cluster => OfCluster[numberOf(cluster)]).OrderBy(stratum => stratum.Key)
        )
        {
            (int[][] present, int size) = ([.. stratum], Sizes[stratum.Key]);
            for (int draw = 0; draw < Math.Max(1, size - 1); draw++)
            {
                if (random.Below(size) is var chosen && chosen < present.Length)
                {
                    drawn.Add((present[chosen], size == 1 ? 1 : Factor(stratum.Key)));
                }
            }
        }

        return [.. drawn];
    }

    private double Factor(int stratum) => Sizes[stratum] / (Sizes[stratum] - 1.0);
}
