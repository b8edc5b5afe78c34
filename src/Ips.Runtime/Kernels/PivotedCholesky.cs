using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// Randomly pivoted Cholesky (Chen, Epperly, Tropp and Webber 2022), in blocks: pivots are drawn in proportion to what
/// is still unexplained.
/// </summary>
internal static class PivotedCholesky
{
    private const int Block = 16;

    /// <summary>A smaller pivot adds rounding error, and nothing else.</summary>
    private const double LeastPivot = 1e-9;

    /// <summary>
    /// Up to <paramref name="rank"/> pivots, and L⁻ᵀ for the Cholesky factor L of the kernel between them.
    /// </summary>
    public static (int[] Pivots, Matrix Inverse) Factor(
        GaussianEntries entries,
        double[] mass,
        int rank,
        Compute compute
    )
    {
        (int[] pivots, Matrix factor) = Choose(entries, mass, rank, LeastPivot, compute);
        return (pivots, InverseTransposed(factor.TakeRows(pivots).Transpose(), compute));
    }

    /// <summary>
    /// Up to <paramref name="rank"/> pivots that are larger than <paramref name="least"/>, and the factor on every
    /// point.
    /// </summary>
    public static (int[] Pivots, Matrix Factor) Choose(
        GaussianEntries entries,
        double[] mass,
        int rank,
        double least,
        Compute compute
    )
    {
        int count = mass.Length;
        var random = new RandomStream(0, RandomPurpose.Kernel);
        Matrix factor = Matrix.Uninitialized(count, Math.Min(rank, count));
        double[] unexplained = Vectors.Filled(count, 1);
        List<int> pivots = [];
        while (pivots.Count < factor.Columns && Draw(unexplained, mass, least, random) is { Length: > 0 } candidates)
        {
            Matrix block = Matrix.Uninitialized(count, candidates.Length),
                done = factor.ColumnRange(0, pivots.Count);
            entries.Fill(block, 0, entries.Columns(candidates));
            block.Add(compute.Times(done, done.TakeRows(candidates).Transpose()), -1);
            double[] whenDrawn = Vectors.Take(unexplained, candidates);
            for (int c = 0; c < candidates.Length && pivots.Count < factor.Columns; c++)
            {
                // A candidate that earlier ones of its block have mostly explained would not have been drawn after
                // them.
                double pivot = unexplained[candidates[c]] = block[candidates[c], c];
                if (pivot <= least || pivot < 0.5 * whenDrawn[c])
                {
                    continue;
                }

                Span<double> column = factor.Column(pivots.Count);
                block.Column(c).CopyTo(column);
                Vectors.Scale(column, 1 / Math.Sqrt(pivot));
                Vectors.AddTo(unexplained, Vectors.Times(column, column), -1);
                for (int later = c + 1; later < candidates.Length; later++)
                {
                    Vectors.AddTo(block.Column(later), column, -column[candidates[later]]);
                }

                pivots.Add(candidates[c]);
            }
        }

        return ([.. pivots], factor.ColumnRange(0, pivots.Count));
    }

    private static int[] Draw(double[] unexplained, double[] mass, double least, RandomStream random)
    {
        int[] open = Vectors.Where(mass.Length, i => unexplained[i] > least);
        double total = 0;
        double[] running = Vectors.Build(open.Length, i => total += unexplained[open[i]] * mass[open[i]]);
        return
        [
            .. Enumerable
                .Range(0, Math.Min(Block, open.Length))
                .Select(_ =>
                {
                    int found = Array.BinarySearch(running, random.Uniform() * total);
                    return open[Math.Min(found < 0 ? ~found : found, open.Length - 1)];
                }),
        ];
    }

    private static Matrix InverseTransposed(Matrix upper, Compute compute)
    {
        var inverse = new Matrix(upper.Rows, upper.Rows);
        compute.For(upper.Rows, j =>
        {
            Span<double> column = inverse.Column(j);
            column[j] = 1;
            for (int i = j; i >= 0; i--)
            {
                column[i] /= upper[i, i];
                Vectors.AddTo(column[..i], upper.Column(i), -column[i]);
            }
        });
        return inverse;
    }
}
