using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Effects.Learners;

/// <summary>A random split of the clusters, which spreads each arm evenly.</summary>
/// <param name="OfRow">Each row's fold.</param>
/// <param name="Rank">Each row's place in an order that depends on the values, and not on the file's order.</param>
internal sealed record Folds(int[] OfRow, int[] Rank)
{
    public const int Count = 5;

    /// <summary>
    /// <paramref name="columns"/> are the data in use, which order the rows. <paramref name="isPresent"/> says which
    /// rows have an outcome.
    /// </summary>
    public static Folds Of(Sample sample, IReadOnlyList<Matrix> columns, Func<int, bool> isPresent, long seed)
    {
        int[] order = ByValue(sample, columns);
        int[] rank = new int[sample.Count];
        foreach ((int place, int row) in order.Index())
        {
            rank[row] = place;
        }

        int[]? labels = sample.Sampling.ClusterOfRow;
        int[][] clusters = labels is null
            ? Array.ConvertAll(order, row => new[] { row })
            : [.. order.GroupBy(row => labels[row]).Select(rows => rows.ToArray())];
        new RandomStream(seed, RandomPurpose.Folds).Shuffle(clusters);

        // Rows with no outcome are spread as if they were one more arm.
        int Stratum(int row) => isPresent(row) ? sample.Modelled[row] : sample.Arms;
        int[] dealt = Deal(
            Array.ConvertAll(clusters, rows => rows.Select(Stratum).Distinct().ToArray()),
            sample.Arms + 1
        );
        int[] ofRow = new int[sample.Count];
        foreach ((int index, int[] rows) in clusters.Index())
        {
            Array.ForEach(rows, row => ofRow[row] = dealt[index]);
        }

        return new Folds(ofRow, rank);
    }

    /// <summary>Copies of a row keep its fold. Otherwise a bootstrap draw would predict a row from itself.</summary>
    public Folds Take(int[] rows) => new(Vectors.Take(OfRow, rows), Vectors.Take(Rank, rows));

    public int[] Order() => [.. Vectors.Indices(Rank.Length).OrderBy(row => Rank[row])];

    private static int[] ByValue(Sample sample, IReadOnlyList<Matrix> columns) =>
        RowOrder
            .Lexicographic([
                .. columns,
                Matrix.Over(sample.Modelled),
                Matrix.Over(sample.Treatment),
                Matrix.Over(sample.Mass),
                .. sample.Design.SortKeys,
                .. (sample.Balance ?? sample.Design).SortKeys,
                Matrix.Over(sample.Sampling.ClusterOfRow ?? sample.Treatment),
            ])
            .Order;

    /// <summary>
    /// Given the arms in each cluster, deals the clusters of the rarest arm first. Each goes to the fold that has the
    /// fewest of that arm.
    /// </summary>
    private static int[] Deal(int[][] armsOfCluster, int arms)
    {
        int[] clustersOfArm = new int[arms];
        foreach (int arm in armsOfCluster.SelectMany(own => own))
        {
            clustersOfArm[arm]++;
        }

        int[] rarest = Array.ConvertAll(armsOfCluster, own => own.MinBy(arm => (clustersOfArm[arm], arm)));
        int[] dealt = new int[rarest.Length];
        int[] sizes = new int[Count];
        int[,] held = new int[Count, arms];
        foreach (int cluster in Vectors.Indices(dealt.Length).OrderBy(cluster => clustersOfArm[rarest[cluster]]))
        {
            int fold = Enumerable.Range(0, Count).MinBy(fold => (held[fold, rarest[cluster]], sizes[fold]));
            dealt[cluster] = fold;
            sizes[fold]++;
            Array.ForEach(armsOfCluster[cluster], arm => held[fold, arm]++);
        }

        return dealt;
    }
}
