using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>Balances the characteristic function: K = exp(−½‖Φ(b_i) − Φ(b_j)‖²), with b studentised.</summary>
internal sealed class ExpWeight : WeightFunction
{
    public override string Name => "exp";

    public override string LongName => "exponential";

    public override bool Studentises => true;

    public override int ExactUpTo => 3000;

    public override int FirstSize => 64;

    public override int LargestSize(int points) => Math.Min(2048, points / 8);

    public override string Describe(int size) => $"rank {Wording.Count(size)}";

    public override (double Bytes, double Seconds) ExactCost(double points, double columns) =>
        (4 * points * points, points * points * (20 + columns) * 1e-9);

    public override Kernel Exact(Points points, Compute compute)
    {
        var entries = GaussianEntries.Of(points.Values, compute);
        return new DenseKernel(
            points.Count,
            (block, first) => entries.Fill(block, 0, entries.Columns([.. Enumerable.Range(first, block.Columns)])),
            compute
        );
    }

    public override Kernel Approximate(Points points, int size, Compute compute) =>
        LowRankKernel.Of(points, size, compute);

    public override KernelFactor Factor(Points points, int rank, Compute compute) =>
        PivotColumns.Factor(points, rank, compute);
}

/// <summary>Computes any tile of the exp kernel as one matrix product and a vector exponential.</summary>
/// <param name="features">A row is (a, −½‖a‖², 1). Times a column (b, 1, −½‖b‖²) it gives −½‖a − b‖².</param>
/// <param name="loops">For this processor.</param>
internal sealed class GaussianEntries(Matrix features, VectorLoops loops)
{
    private const int TileRows = 192;

    /// <summary>The most numbers that are stored for a large sample: 32 MB. Fresh memory for more saves no time.</summary>
    private const int MostStored = 4_000_000;

    /// <summary>Of all the points, made once for every pass and every rank. It is null if they are too many.</summary>
    public static GaussianEntries? Stored(Points points, Compute compute)
    {
        if (!points.AreRows)
        {
            return points.Entries ??= Of(points.Values, compute);
        }

        long cells = (long)points.Count * (points.Dimension + 2);
        if (points.Entries is null && cells <= MostStored && MemoryBudget.Fits(64.0 * cells))
        {
            Matrix all = Matrix.Uninitialized(points.Count, points.Dimension + 2);
            compute.Ranges(points.Count, Blocks.Rows, (first, count) =>
                OfBlock(points, first, all.RowRange(first, count), compute.Loops)
            );
            points.Entries = new GaussianEntries(all, compute.Loops);
        }

        return points.Entries;
    }

    public static GaussianEntries Of(Matrix values, Compute compute)
    {
        Matrix features = Matrix.Uninitialized(values.Rows, values.Columns + 2);
        compute.Ranges(values.Rows, 4096, (first, count) =>
        {
            for (int j = 0; j < values.Columns; j++)
            {
                Span<double> from = values.Column(j).Slice(first, count),
                    to = features.Column(j).Slice(first, count);
                for (int i = 0; i < count; i++)
                {
                    to[i] = Descriptive.NormalCdf(from[i]) - 0.5;
                }
            }

            Complete(features.RowRange(first, count));
        });
        return new GaussianEntries(features, compute.Loops);
    }

    /// <summary>
    /// For consecutive points of a large sample, in <paramref name="room"/>, which has two spare columns.
    /// </summary>
    public static GaussianEntries OfBlock(Points points, int first, Matrix room, VectorLoops loops) =>
        OfValues(points.Range(first, room.ColumnRange(0, points.Dimension)), room, loops);

    /// <summary>
    /// For a few studentised rows, in <paramref name="room"/>, which has two spare columns and may hold them.
    /// </summary>
    public static GaussianEntries OfValues(Matrix values, Matrix room, VectorLoops loops)
    {
        for (int j = 0; j < values.Columns; j++)
        {
            NormalTable.CentredCdf(values.Column(j), room.Column(j));
        }

        Complete(room);
        return new GaussianEntries(room, loops);
    }

    public GaussianEntries Range(int first, int count) => new(features.RowRange(first, count), loops);

    /// <summary>The given points, in the form that <see cref="Fill"/> takes.</summary>
    public Matrix Columns(int[] points)
    {
        int last = features.Columns - 1;
        return Matrix.Build(features.Columns, points.Length, (k, j) => features[
                points[j],
                k == last ? last - 1
                : k == last - 1 ? last
                : k
            ]);
    }

    /// <summary>
    /// Writes the kernel between consecutive points, from <paramref name="firstRow"/>, and the given columns.
    /// </summary>
    public void Fill(Matrix tile, int firstRow, Matrix columns)
    {
        for (int start = 0; start < tile.Rows; start += TileRows)
        {
            Matrix part = tile.RowRange(start, Math.Min(TileRows, tile.Rows - start)).Clear();
            loops.AddProduct(features.RowRange(firstRow + start, part.Rows), columns, part);
            for (int j = 0; j < part.Columns; j++)
            {
                loops.Exp(part.Column(j));
            }
        }
    }

    /// <summary>Writes the last two columns.</summary>
    private static void Complete(Matrix features)
    {
        Span<double> norms = features.Column(features.Columns - 2);
        norms.Clear();
        for (int j = 0; j < features.Columns - 2; j++)
        {
            Vectors.AddProducts(norms, features.Column(j), features.Column(j));
        }

        Vectors.Scale(norms, -0.5);
        features.Column(features.Columns - 1).Fill(1);
    }
}
