using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Numerics;

/// <summary>Refuses work that memory cannot hold, before any of it is allocated.</summary>
internal static class MemoryBudget
{
    /// <summary>The machine's memory, or the container's or heap's limit when that is lower.</summary>
    public static long Available { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Whether one structure of this size leaves room for the rest of the work.</summary>
    public static bool Fits(double bytes) => bytes <= 0.6 * Available;

    /// <summary>
    /// Frees the spent vectors of a step on millions of rows. .NET would let them grow to the size of the data first,
    /// and the step has cost far more than a collection does.
    /// </summary>
    public static void Reclaim(int rows)
    {
        if (rows >= 2_500_000)
        {
            GC.Collect();
        }
    }

    public static void Require(double bytes, string what, string fix)
    {
        if (!Fits(bytes))
        {
            throw new IpsException(
                $"{what} would need {Wording.Bytes(bytes)} of memory, "
                    + $"and the limit is 60% of the {Wording.Bytes(Available)} here. {fix}"
            );
        }
    }
}
