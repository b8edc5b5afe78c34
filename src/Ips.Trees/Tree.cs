using Microsoft.ML.Trainers.FastTree;

namespace Ips.Trees;

/// <summary>A tree that the library grew. Its own scorer gives only the sum of all the trees, and we need each one's.</summary>
internal sealed class Tree(RegressionTree grown, double scale)
{
    private readonly int[] columns = [.. grown.NumericalSplitFeatureIndexes];
    private readonly float[] thresholds = [.. grown.NumericalSplitThresholds];

    /// <summary>A child is a node, or the bitwise complement of a leaf.</summary>
    private readonly int[] left = [.. grown.LeftChild],
        right = [.. grown.RightChild];

    private readonly double[] leaves = [.. grown.LeafValues.Select(value => scale * value)];

    public double Value(ReadOnlySpan<byte> row)
    {
        int node = columns.Length > 0 ? 0 : ~0;
        while (node >= 0)
        {
            node = row[columns[node]] <= thresholds[node] ? left[node] : right[node];
        }

        return leaves[~node];
    }
}
