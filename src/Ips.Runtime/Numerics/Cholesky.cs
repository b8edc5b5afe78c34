namespace Ips.Runtime.Numerics;

/// <summary>
/// H = L L' for a positive semi-definite H. MathNet's is too slow for a thousand columns, and cannot leave any out.
/// </summary>
internal sealed class Cholesky
{
    private const int Panel = 24;

    /// <summary>A pivot under this share of its column's scale is rounding error, and is raised to it.</summary>
    private const double Rounding = 1e-14;

    /// <summary>
    /// A column of a Gram matrix is aliased when the earlier ones leave less than this share of its scale.
    /// </summary>
    private const double Aliased = 1e-11;

    /// <summary>−L below the diagonal, so that every update is an addition.</summary>
    private readonly Matrix negated;

    /// <summary>1 / L_jj, or 0 for a column that is left out.</summary>
    private readonly double[] reciprocals;

    private Cholesky(Matrix lower, Func<int, double, bool> leavesOut, Compute compute)
    {
        int size = lower.Rows;
        (negated, reciprocals) = (lower, new double[size]);
        double[] scales = Vectors.Build(size, j => Math.Max(lower[j, j], lower[0, 0]));
        for (int start = 0; start < size; start += Panel)
        {
            compute.Cancellation.ThrowIfCancellationRequested();
            int width = Math.Min(Panel, size - start);
            for (int j = start; j < start + width; j++)
            {
                Vectors.Scale(negated.Column(j), -1);
            }

            Eliminate(negated.RowRange(start, size - start), 0, start, width, compute.Loops);
            for (int j = start; j < start + width; j++)
            {
                Eliminate(negated.RowRange(j, size - j), start, j, 1, compute.Loops);
                double pivot = -negated[j, j],
                    least = Rounding * scales[j];
                reciprocals[j] = leavesOut(j, pivot / scales[j]) ? 0 : 1 / Math.Sqrt(Math.Max(pivot, least));
                Vectors.Scale(negated.Column(j), pivot > least ? reciprocals[j] : 0);
            }
        }
    }

    /// <summary>
    /// Reads the lower triangle, and overwrites it. The inverse is zero on the columns that are left out.
    /// </summary>
    public static Cholesky Of(Matrix lower, int[] leftOut, Compute compute) =>
        new(lower, (column, _) => leftOut.Contains(column), compute);

    /// <summary>
    /// The columns that earlier ones explain, for a Gram matrix of columns of like size. It is overwritten.
    /// </summary>
    public static int[] AliasedColumns(Matrix lower, Compute compute)
    {
        var factor = new Cholesky(lower, (_, share) => share <= Aliased, compute);
        return Vectors.Where(lower.Rows, j => factor.reciprocals[j] == 0);
    }

    /// <summary>H⁻¹ × values.</summary>
    public double[] Solve(double[] values)
    {
        double[] x = [.. values];
        for (int j = 0; j < x.Length; j++)
        {
            x[j] *= reciprocals[j];
            Vectors.AddTo(x.AsSpan(j + 1), negated.Column(j)[(j + 1)..], x[j]);
        }

        for (int j = x.Length - 1; j >= 0; j--)
        {
            x[j] = (x[j] + Vectors.Dot(x.AsSpan(j + 1), negated.Column(j)[(j + 1)..])) * reciprocals[j];
        }

        return x;
    }

    /// <summary>Writes rows × L⁻ᵀ.</summary>
    public void Whiten(Matrix rows, Matrix result, VectorLoops loops)
    {
        for (int start = 0; start < rows.Columns; start += Panel)
        {
            int width = Math.Min(Panel, rows.Columns - start);
            for (int j = start; j < start + width; j++)
            {
                rows.Column(j).CopyTo(result.Column(j));
            }

            Eliminate(result, 0, start, width, loops);
            for (int j = start; j < start + width; j++)
            {
                Eliminate(result, start, j, 1, loops);
                Vectors.Scale(result.Column(j), reciprocals[j]);
            }
        }
    }

    /// <summary>
    /// Takes out of <paramref name="width"/> columns, from <paramref name="next"/>, the finished ones from
    /// <paramref name="first"/>.
    /// </summary>
    private void Eliminate(Matrix x, int first, int next, int width, VectorLoops loops)
    {
        // Longer runs of columns would not stay in the first-level cache.
        const int Run = 96;
        for (int start = first; start < next; start += Run)
        {
            int depth = Math.Min(Run, next - start);
            Matrix multiples = negated.RowRange(next, width).ColumnRange(start, depth);
            loops.AddProduct(x.ColumnRange(start, depth), multiples, x.ColumnRange(next, width), transposed: true);
        }
    }
}
