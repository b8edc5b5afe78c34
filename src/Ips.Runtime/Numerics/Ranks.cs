using System.Runtime.CompilerServices;

namespace Ips.Runtime.Numerics;

/// <summary>Many binary searches in one short list.</summary>
internal static class Ranks
{
    /// <summary>
    /// For each value, how many of the sorted limits are under it. Their number is a power of 2. The search has no
    /// branches and goes a level at a time, so that the processor overlaps the values.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void Below(ReadOnlySpan<double> values, double[] limits, Span<int> ranks)
    {
        ranks = ranks[..values.Length];
        ranks.Clear();
        fixed (double* first = limits)
        {
            unchecked
            {
                for (int level = int.Log2(limits.Length) - 1; level >= -1; level--)
                {
                    // The last level repeats the step of 1, which lets a value pass every limit.
                    int shift = Math.Max(level, 0);
                    double* probe = first + (1 << shift) - 1;
                    for (int i = 0; i < values.Length; i++)
                    {
                        ranks[i] += (values[i] > probe[(uint)ranks[i]] ? 1 : 0) << shift;
                    }
                }
            }
        }
    }
}
