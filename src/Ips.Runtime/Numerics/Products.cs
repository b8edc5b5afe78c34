namespace Ips.Runtime.Numerics;

/// <summary>Products of tall matrices, shared between threads.</summary>
internal static class Products
{
    /// <summary>A multiple of every tile's height.</summary>
    private const int Slab = 480;

    /// <summary>The multiplications under which handing work to another thread costs more than it saves.</summary>
    private const long LeastWork = 200_000;

    /// <summary>left × right.</summary>
    public static Matrix Times(this Compute compute, Matrix left, Matrix right)
    {
        return compute.AddTimes(Matrix.Uninitialized(left.Rows, right.Columns), left, right, isEmpty: true);
    }

    /// <summary>result += left × right, or = if it is empty.</summary>
    public static Matrix AddTimes(this Compute compute, Matrix result, Matrix left, Matrix right, bool isEmpty = false)
    {
        compute.Ranges(left.Rows, PieceRows(left, right), (first, count) =>
        {
            Matrix part = isEmpty ? result.RowRange(first, count).Clear() : result.RowRange(first, count);
            for (int j = 0; j < left.Columns; j += 64)
            {
                int depth = Math.Min(64, left.Columns - j);
                compute.Loops.AddProduct(
                    left.RowRange(first, count).ColumnRange(j, depth),
                    right.RowRange(j, depth),
                    part
                );
            }
        });
        return result;
    }

    public static double[] Times(this Compute compute, Matrix left, double[] right) =>
        compute.Times(left, Matrix.Over(right)).Data;

    /// <summary>left' × right.</summary>
    public static Matrix Cross(this Compute compute, Matrix left, Matrix right) =>
        compute.Sum(left.Rows, PieceRows(left, right), left.Columns, right.Columns, (first, count, sum) =>
            compute.Loops.AddCross(left.RowRange(first, count), right.RowRange(first, count), sum)
        );

    public static double[] Cross(this Compute compute, Matrix left, double[] right) =>
        compute.Cross(left, Matrix.Over(right)).Data;

    /// <summary>x' diag(weights) x.</summary>
    public static Matrix WeightedGram(this Compute compute, Matrix x, double[] weights) =>
        compute.Sum(x.Rows, PieceRows(x, x), x.Columns, x.Columns, (first, count, sum) =>
        {
            Matrix scratch = Matrix.Uninitialized(Math.Min(Slab, count), x.Columns);
            for (int start = first; start < first + count; start += Slab)
            {
                compute.Cancellation.ThrowIfCancellationRequested();
                Matrix part = x.RowRange(start, Math.Min(Slab, first + count - start)),
                    scaled = scratch.RowRange(0, part.Rows).Clear();
                AddScaledRows(scaled, part, weights.AsSpan(start, part.Rows));
                compute.Loops.AddCross(part, scaled, sum);
            }
        });

    /// <summary>target += diag(weights) x.</summary>
    public static void AddScaledRows(Matrix target, Matrix x, ReadOnlySpan<double> weights)
    {
        for (int j = 0; j < x.Columns; j++)
        {
            Vectors.AddProducts(target.Column(j), weights, x.Column(j));
        }
    }

    private static int PieceRows(Matrix left, Matrix right) =>
        Slab * (int)Math.Max(1, LeastWork / Math.Max(1L, (long)Slab * left.Columns * right.Columns));
}
