using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// Finds the reference points that a point is at or below in every column. In one column, its rank among them fixes
/// the answer, which is kept as a row of bits. The columns' rows are then combined.
/// </summary>
internal sealed class Orthants
{
    /// <summary>The references that one instance takes, so that its tables stay in cache.</summary>
    public const int Most = 512;

    private const int Bytes = Most / 8;

    /// <summary>Each column's values in increasing order, and then infinities.</summary>
    private readonly double[][] sorted;

    /// <summary>For each column and each rank, a bit for each reference of that rank or higher.</summary>
    private readonly byte[][] masks;

    public Orthants(Matrix references)
    {
        (sorted, masks) = (new double[references.Columns][], new byte[references.Columns][]);
        for (int j = 0; j < references.Columns; j++)
        {
            int[] order = Vectors.Order(references.Column(j));
            (sorted[j], masks[j]) = (Vectors.Filled(Most, double.PositiveInfinity), new byte[(Most + 1) * Bytes]);
            for (int rank = order.Length - 1; rank >= 0; rank--)
            {
                sorted[j][rank] = references[order[rank], j];
                Array.Copy(masks[j], (rank + 1) * Bytes, masks[j], rank * Bytes, Bytes);
                masks[j][(rank * Bytes) + (order[rank] / 8)] |= (byte)(1 << (order[rank] % 8));
            }
        }
    }

    /// <summary>
    /// Sets the bits of consecutive points, from <paramref name="first"/>, in bins that start as zeros.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mark(Matrix values, ReadOnlySpan<byte[]> bins, int first)
    {
        var below = new Vector512<byte>[values.Rows];
        int[] ranks = new int[values.Rows];
        for (int j = 0; j < values.Columns; j++)
        {
            Ranks.Below(values.Column(j), sorted[j], ranks);
            for (int i = 0; i < below.Length; i++)
            {
                var own = Vector512.Create(masks[j], ranks[i] * Bytes);
                below[i] = j == 0 ? own : below[i] & own;
            }
        }

        for (int i = 0; i < below.Length; i++)
        {
            ulong parts = ~Vector512.Equals(below[i], Vector512<byte>.Zero).ExtractMostSignificantBits();
            for (; parts != 0; parts &= parts - 1)
            {
                int part = System.Numerics.BitOperations.TrailingZeroCount(parts);
                bins[part][first + i] = below[i].GetElement(part);
            }
        }
    }
}
