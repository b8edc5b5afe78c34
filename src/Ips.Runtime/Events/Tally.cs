using System.Runtime.CompilerServices;

namespace Ips.Runtime.Events;

/// <summary>
/// A sum that keeps its rounding errors (Knuth's two-sum), and so has about 32 digits. A large term can be added and
/// later taken away without losing the small ones.
/// </summary>
internal struct Tally
{
    private double rounded,
        lost;

    public readonly double Value => rounded + lost;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double term)
    {
        double sum = rounded + term,
            taken = sum - rounded;
        lost += (rounded - (sum - taken)) + (term - taken);
        rounded = sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Tally other)
    {
        Add(other.rounded);
        lost += other.lost;
    }

    /// <summary>
    /// The difference of two sums. Where their rounded parts nearly cancel, that subtraction is exact.
    /// </summary>
    public readonly double Less(Tally other) => (rounded - other.rounded) + (lost - other.lost);
}
