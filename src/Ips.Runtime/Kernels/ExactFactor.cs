using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// The Cholesky factor of a stored kernel, with the largest pivots first, until what is left is negligible.
/// </summary>
internal static class ExactFactor
{
    private const int Block = 16;

    /// <summary>The share of the largest diagonal element that may be left unexplained.</summary>
    private const double Negligible = 1e-10;

    /// <summary>
    /// A pivot under this share of the largest would magnify rounding errors, so it waits for a later block.
    /// </summary>
    private const double LeastShare = 0.1;

    /// <summary>
    /// L such that L L' equals the kernel in the columns of the given points. Rows below the kernel's square hold other
    /// vectors' inner products with the points, and get their coordinates too.
    /// </summary>
    public static Matrix Of(Matrix kernel, int[] points, Compute compute)
    {
        Matrix factor = Matrix.Uninitialized(kernel.Rows, points.Length);
        double[] unexplained = Vectors.Build(kernel.Columns, i => kernel[i, i]);
        double least = Negligible * unexplained.Max();
        int rank = 0;
        while (Largest(points, unexplained, least) is { Length: > 0 } candidates)
        {
            compute.Report("kernel's factor");
            double needed = LeastShare * unexplained[candidates[0]];
            Matrix done = factor.ColumnRange(0, rank),
                explained = compute.Times(done, done.TakeRows(candidates).Transpose());
            int before = rank;
            for (int c = 0; c < candidates.Length; c++)
            {
                int point = candidates[c];
                double pivot = unexplained[point];
                if (pivot < needed || pivot <= least)
                {
                    continue;
                }

                Span<double> column = factor.Column(rank);
                kernel.Column(point).CopyTo(column);
                Vectors.AddTo(column, explained.Column(c), -1);
                for (int j = before; j < rank; j++)
                {
                    Vectors.AddTo(column, factor.Column(j), -factor[point, j]);
                }

                Vectors.Scale(column, 1 / Math.Sqrt(pivot));
                for (int i = 0; i < unexplained.Length; i++)
                {
                    unexplained[i] -= column[i] * column[i];
                }

                unexplained[point] = 0;
                rank++;
            }
        }

        // A view would keep the unused columns in memory.
        return rank == points.Length ? factor : new Matrix(kernel.Rows, rank).Add(factor.ColumnRange(0, rank));
    }

    private static int[] Largest(int[] points, double[] unexplained, double least)
    {
        int[] open = Array.FindAll(points, point => unexplained[point] > least);
        Array.Sort(Array.ConvertAll(open, point => -unexplained[point]), open);
        return open[..Math.Min(Block, open.Length)];
    }
}
