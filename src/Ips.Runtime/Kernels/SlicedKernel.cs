using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// The proj kernel as an average over directions. For one direction and its opposite K_ij = ½ − ½|u_i − u_j| + (mass_i
/// + mass_j)/4, where u is a point's mid-rank along it, here rounded to one of 256 bins of about equal mass.
/// </summary>
internal sealed class SlicedKernel(byte[][] bins, double[][] ranks, double[] mass) : BinnedKernel(bins)
{
    private const int Batch = 8,
        Chunk = 960;

    /// <summary>For each direction, each bin's mid-rank.</summary>
    public double[][] Ranks => ranks;

    public static SlicedKernel Of(Points points, int size, Compute compute)
    {
        Matrix directions = Directions(points.Dimension, size, compute);
        (int[] sample, double[] sampleMass) = points.Sample(2048);
        Matrix sampled = compute.Times(points.Take(sample), directions);
        byte[][] bins = new byte[directions.Columns][];
        double[][] cuts = new double[bins.Length][],
            ranks = new double[bins.Length][];
        compute.For(bins.Length, j =>
            (cuts[j], bins[j]) = (
                Cuts(sampled.Column(j), sampleMass),
                GC.AllocateUninitializedArray<byte>(points.Count)
            )
        );
        compute.Ranges(points.Count, Chunk, (first, count) =>
        {
            compute.Report($"kernel of {size} directions", first / (double)points.Count);
            using var room = new Scratchpad(1, count, points.Dimension);
            Assign(points.Range(first, room.Matrices[0]), first, directions, cuts, bins, compute);
        });
        double[] mass = points.Mass;
        compute.For(bins.Length, j => ranks[j] = MidRanks(bins[j], mass));
        return new SlicedKernel(bins, ranks, points.TiedMass()) { Size = directions.Columns };
    }

    /// <summary>The last two features, 1 and the point's mass, are for the term (mass_i + mass_j)/4.</summary>
    public override Matrix Project(int first, int count, int columns, BlockAction fill, Compute compute)
    {
        var ties = new Matrix[1 + (count / Blocks.Rows)];
        void Fill(int start, Matrix x)
        {
            fill(start, x);
            ties[(start - first) / Blocks.Rows] = compute.Serial.Cross(TieFeatures(start, x.Rows), x);
        }

        Matrix binned = base.Project(first, count, columns, Fill, compute);
        return Stack(binned, ties.OfType<Matrix>().Aggregate((sum, part) => sum.Add(part)));
    }

    public override Matrix Mix(Matrix sums, bool halved, Compute compute) =>
        Stack(
            base.Mix(sums.RowRange(0, sums.Rows - 2), halved, compute),
            Matrix.Build(2, sums.Columns, (i, j) => sums[sums.Rows - 1 - i, j] / 4)
        );

    public override void Expand(int first, int count, Matrix coefficients, BlockAction use, Compute compute)
    {
        int binned = coefficients.Rows - 2;
        void Use(int start, Matrix block)
        {
            compute.Loops.AddProduct(TieFeatures(start, block.Rows), coefficients.RowRange(binned, 2), block);
            use(start, block);
        }

        base.Expand(first, count, coefficients.RowRange(0, binned), Use, compute);
    }

    public override Matrix Multiply(Matrix x, Compute compute)
    {
        Matrix product = base.Multiply(x, compute);
        compute.Columns(x, j =>
        {
            double total = Vectors.Sum(x.Column(j)),
                tied = Vectors.Dot(x.Column(j), mass);
            Span<double> column = product.Column(j);
            for (int i = 0; i < column.Length; i++)
            {
                column[i] += ((mass[i] * total) + tied) / 4;
            }
        });
        return product;
    }

    public override Matrix Gram(Matrix x, Compute compute)
    {
        double[] totals = compute.Cross(x, Vectors.Filled(x.Rows, 1)),
            tied = compute.Cross(x, mass);
        return base.Gram(x, compute)
            .Add(Matrix.Build(x.Columns, x.Columns, (i, j) => (totals[i] * tied[j]) + (tied[i] * totals[j])), 0.25);
    }

    protected override bool IsInHalf(int part) => 2 * part < ranks.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Mix(int part, double[] table, int width)
    {
        Span<Vector<double>> all = MemoryMarshal.Cast<double, Vector<double>>(table.AsSpan());
        double[] rank = ranks[part];
        double share = 0.5 / ranks.Length;
        int stride = width / Vector<double>.Count;
        unchecked
        {
            for (int v = 0; v < stride; v++)
            {
                Vector<double> total = default,
                    moment = default;
                for (int bin = 0, at = v; bin < rank.Length; bin++, at += stride)
                {
                    total += all[at];
                    moment += all[at] * rank[bin];
                }

                // Σ_j |u − u_j| x_j = u × slope − offset, where the bins below u count with a plus and the rest with a
                // minus.
                Vector<double> slope = -total,
                    offset = -moment;
                for (int bin = 0, at = v; bin < rank.Length; bin++, at += stride)
                {
                    Vector<double> twice = all[at] + all[at];
                    all[at] = (total - (slope * rank[bin]) + offset) * share;
                    slope += twice;
                    offset += twice * rank[bin];
                }
            }
        }
    }

    /// <summary>
    /// Random orthogonal blocks, which cover the sphere more evenly than independent draws. One column has only one
    /// direction.
    /// </summary>
    private static Matrix Directions(int dimension, int count, Compute compute)
    {
        List<double[]> directions = [];
        for (int block = 0; directions.Count < (dimension == 1 ? 1 : count); block++)
        {
            var random = new RandomStream(block, RandomPurpose.Kernel, -1);
            Matrix draws = Matrix.Build(dimension, Math.Min(dimension, count - directions.Count), (_, _) =>
                random.Normal()
            );
            Matrix orthogonal = Basis.Of(draws, Vectors.Filled(dimension, 1), compute).Columns;
            directions.AddRange(Enumerable.Range(0, orthogonal.Columns).Select(j => orthogonal.Column(j).ToArray()));
        }

        return Matrix.FromColumns(dimension, directions);
    }

    /// <summary>
    /// The lower edge of each bin, half-way between sampled points so that rounding cannot move a point across it.
    /// </summary>
    private static double[] Cuts(ReadOnlySpan<double> projections, double[] mass)
    {
        int[] order = Vectors.Order(projections);
        double[] cuts = Vectors.Filled(BinCount, double.PositiveInfinity);
        double passed = 0;
        for (int i = 0, bin = 1; i + 1 < order.Length && bin < BinCount; i++)
        {
            passed += mass[order[i]];
            if (order.Length <= BinCount || passed + (mass[order[i + 1]] / 2) >= bin / (double)BinCount)
            {
                cuts[bin++] = (projections[order[i]] + projections[order[i + 1]]) / 2;
            }
        }

        return cuts;
    }

    /// <summary>Finds the bins of consecutive points along every direction.</summary>
    private static void Assign(
        Matrix values,
        int first,
        Matrix directions,
        double[][] cuts,
        byte[][] bins,
        Compute compute
    )
    {
        using var scratch = new Scratchpad(1, values.Rows, Batch);
        for (int start = 0; start < bins.Length; start += Batch)
        {
            Matrix projected = scratch.Matrices[0].ColumnRange(0, Math.Min(Batch, bins.Length - start)).Clear();
            compute.Loops.AddProduct(values, directions.ColumnRange(start, projected.Columns), projected);
            for (int j = 0; j < projected.Columns; j++)
            {
                Search(projected.Column(j), cuts[start + j], bins[start + j].AsSpan(first, values.Rows));
            }
        }
    }

    /// <summary>
    /// A binary search with no branches, a level at a time, so that the processor overlaps the points.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Search(ReadOnlySpan<double> projections, double[] cuts, Span<byte> bins)
    {
        bins.Clear();
        for (int step = BinCount / 2; step > 0; step /= 2)
        {
            for (int i = 0; i < bins.Length; i++)
            {
                int bin = bins[i];
                bins[i] = unchecked((byte)(bin + (step * (projections[i] >= cuts[bin + step] ? 1 : 0))));
            }
        }
    }

    private static double[] MidRanks(byte[] bins, double[] mass)
    {
        double[] inBin = new double[BinCount];
        for (int i = 0; i < bins.Length; i++)
        {
            inBin[bins[i]] += mass[i];
        }

        double passed = 0;
        return Array.ConvertAll(inBin, own => (passed += own) - (own / 2));
    }

    private static Matrix Stack(Matrix upper, Matrix lower)
    {
        var both = new Matrix(upper.Rows + lower.Rows, upper.Columns);
        both.RowRange(0, upper.Rows).Add(upper);
        both.RowRange(upper.Rows, lower.Rows).Add(lower);
        return both;
    }

    private Matrix TieFeatures(int first, int count) =>
        Matrix.FromColumns(count, [Vectors.Filled(count, 1), mass[first..(first + count)]]);
}
