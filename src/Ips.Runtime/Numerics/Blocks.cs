namespace Ips.Runtime.Numerics;

/// <summary>
/// Work on many rows, a block at a time, so that what is made for a block stays in cache and is never stored.
/// </summary>
internal static class Blocks
{
    /// <summary>Up to this many rows, a matrix with a row for each is cheaper to store than to make again.</summary>
    public const int StoredUpTo = 100_000;

    /// <summary>A multiple of every tile's height.</summary>
    public const int Rows = 1920;

    /// <summary>The most numbers in all the partial sums together.</summary>
    private const int PartialCells = 2_000_000;

    /// <summary>
    /// Adds up a matrix over the blocks of a range, in a fixed order. The body adds its block to the matrix that it is
    /// given.
    /// </summary>
    public static Matrix SumBlocks(
        this Compute compute,
        int length,
        int rows,
        int columns,
        Action<int, int, Matrix> body
    )
    {
        int pieces = (int)Math.Clamp(PartialCells / Math.Max(1L, (long)rows * columns), 4, 64);
        int piece = Rows * (1 + (length / Rows / pieces));
        var sums = new Matrix[Math.Max(1, (length + piece - 1) / piece)];
        compute.For(sums.Length, index =>
        {
            sums[index] = new Matrix(rows, columns);
            int end = Math.Min(length, (index + 1) * piece);
            for (int first = index * piece; first < end; first += Rows)
            {
                compute.Cancellation.ThrowIfCancellationRequested();
                body(first, Math.Min(Rows, end - first), sums[index]);
            }
        });
        return sums.Aggregate((sum, part) => sum.Add(part));
    }
}
