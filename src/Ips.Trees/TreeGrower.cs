using Ips.Runtime.Numerics;

namespace Ips.Trees;

/// <summary>
/// Boosts least-squares trees on one thread, always cutting the leaf that gains most. ML.NET's FastTree hands every cut
/// to the thread pool, which stalls on a busy machine, and LightGBM's package does not run on Arm.
/// </summary>
internal sealed class TreeGrower
{
    private const int Leaves = 8;
    private const double LearningRate = 0.1;

    /// <summary>The fewest rows in a leaf, unless the arm is small.</summary>
    private const int LeastLeaf = 10;

    /// <summary>The share of the columns that each tree may use, when there are ten or more.</summary>
    private const double ShareOfColumns = 0.5;

    /// <summary>
    /// Beside a mean weight of 1. A leaf's weight is found by subtraction, and must outweigh its rounding.
    /// </summary>
    private const double LeastWeight = 1e-8;

    private readonly BinnedRows bins;
    private readonly double scale;
    private readonly int leastLeaf;
    private readonly Histogram[] histograms;

    /// <summary>Each leaf's are side by side.</summary>
    private readonly Example[] examples;

    private TreeGrower(BinnedRows bins, Residuals residuals)
    {
        int count = residuals.Rows.Length;
        (this.bins, scale, leastLeaf) = (bins, residuals.RootMeanSquare, Math.Clamp(count / 20, 3, LeastLeaf));
        histograms = [.. Enumerable.Range(0, Leaves).Select(_ => new Histogram(bins))];
        examples =
        [
            .. residuals.Rows.Select(
                (row, i) =>
                    new Example(row, residuals.Values[i] / scale, Math.Max(residuals.Weights[i] * count, LeastWeight))
            ),
        ];
    }

    /// <summary>
    /// Trees whose sum approaches the weighted least-squares fit of the residuals. There may be fewer than asked.
    /// </summary>
    public static Tree[] Grow(BinnedRows bins, Residuals residuals, int count, RandomStream random, Compute compute)
    {
        var grower = new TreeGrower(bins, residuals);
        List<Tree> trees = [];
        for (int i = 0; i < count && grower.scale > 0; i++)
        {
            compute.Cancellation.ThrowIfCancellationRequested();
            int[] columns = Vectors.Where(bins.Columns, _ => bins.Columns < 10 || random.Uniform() < ShareOfColumns);
            if (grower.Next(columns) is { } tree)
            {
                trees.Add(tree);
            }
        }

        return [.. trees];
    }

    /// <summary>Grows a tree and takes it from the residuals. Null if no column can be cut.</summary>
    private Tree? Next(int[] columns)
    {
        Totals all = examples.Aggregate(default(Totals), (sum, example) => sum + example.Totals);
        histograms[0].Fill(columns, examples);
        List<Leaf> leaves = [NewLeaf(0, 0, all, histograms[0], columns)];
        var nodes = new Node[(2 * Leaves) - 1];
        while (leaves.Count < Leaves)
        {
            Leaf leaf = leaves.Aggregate(
                (best, next) => Histogram.Beats(next.Split.Gain, best.Split.Gain) ? next : best
            );
            if (leaf.Split.Gain == 0)
            {
                break;
            }

            int left = (2 * leaves.Count) - 1;
            nodes[leaf.Node] = new Node(leaf.Split.Column, leaf.Split.Top, left, 0);
            leaves.AddRange(Cut(leaf, left, histograms[leaves.Count], columns));
            leaves.Remove(leaf);
        }

        if (leaves.Count == 1)
        {
            return null;
        }

        foreach (Leaf leaf in leaves)
        {
            double step = LearningRate * leaf.Totals.Pull / leaf.Totals.Weight;
            nodes[leaf.Node] = new Node(0, 0, 0, scale * step);
            foreach (ref Example example in examples.AsSpan(leaf.Start, leaf.Totals.Count))
            {
                example = example with { Residual = example.Residual - step };
            }
        }

        return new Tree(nodes);
    }

    /// <summary>
    /// Only the smaller child's rows are counted. The larger has what is left of the parent's histogram.
    /// </summary>
    private Leaf[] Cut(Leaf leaf, int leftNode, Histogram spare, int[] columns)
    {
        (Totals left, Totals right) = (leaf.Split.Left, leaf.Totals - leaf.Split.Left);
        Span<Example> own = examples.AsSpan(leaf.Start, leaf.Totals.Count);
        Partition(own, leaf.Split);
        bool isLeftSmaller = left.Count <= right.Count;
        spare.Fill(columns, isLeftSmaller ? own[..left.Count] : own[left.Count..]);
        leaf.Histogram.Subtract(columns, spare);
        return
        [
            NewLeaf(leftNode, leaf.Start, left, isLeftSmaller ? spare : leaf.Histogram, columns),
            NewLeaf(leftNode + 1, leaf.Start + left.Count, right, isLeftSmaller ? leaf.Histogram : spare, columns),
        ];
    }

    private void Partition(Span<Example> own, Split split)
    {
        int placed = 0;
        for (int i = 0; i < own.Length; i++)
        {
            if (bins[own[i].Row][split.Column] <= split.Top)
            {
                (own[placed], own[i]) = (own[i], own[placed]);
                placed++;
            }
        }
    }

    private Leaf NewLeaf(int node, int start, Totals totals, Histogram histogram, int[] columns) =>
        new(node, start, totals, histogram, histogram.BestSplit(columns, totals, leastLeaf));

    private sealed record Leaf(int Node, int Start, Totals Totals, Histogram Histogram, Split Split);
}
