namespace Ips.Trees;

/// <summary>A regression tree over binned columns. The root is its first node.</summary>
internal sealed class Tree(Node[] nodes)
{
    public double Value(ReadOnlySpan<byte> row)
    {
        ref readonly Node node = ref nodes[0];
        while (node.Left > 0)
        {
            node = ref nodes[row[node.Column] <= node.Top ? node.Left : node.Left + 1];
        }

        return node.Value;
    }
}

/// <summary>A fork or a leaf.</summary>
/// <param name="Column">What a fork looks at.</param>
/// <param name="Top">The last bin that goes left.</param>
/// <param name="Left">The left child, after which comes the right. It is 0 in a leaf.</param>
/// <param name="Value">What a leaf predicts.</param>
internal readonly record struct Node(int Column, int Top, int Left, double Value);
