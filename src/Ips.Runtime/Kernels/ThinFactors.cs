using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>The exp kernel's columns at some pivots, with the kernel between the pivots as their metric.</summary>
internal sealed class PivotColumns(Points points, Matrix pivots) : BlockColumns(pivots.Columns)
{
    /// <summary>
    /// A fit squares these columns, so a smaller pivot would be lost in rounding. Its direction is about 1e-8 of the
    /// largest.
    /// </summary>
    private const double LeastPivot = 1e-6;

    public static KernelFactor Factor(Points points, int rank, Compute compute)
    {
        (int[] sample, double[] mass) = points.Sample(Math.Max(2048, 4 * rank));
        var sampled = GaussianEntries.Of(points.Take(sample), compute);
        int[] chosen = PivotedCholesky.Choose(sampled, mass, rank, LeastPivot, compute).Pivots;
        Matrix pivots = sampled.Columns(chosen),
            between = Matrix.Uninitialized(chosen.Length, chosen.Length);
        GaussianEntries.Of(points.Take(Vectors.Take(sample, chosen)), compute).Fill(between, 0, pivots);
        return new KernelFactor(new PivotColumns(points, pivots), between) { IsComplete = chosen.Length < rank };
    }

    public override void Fill(ReadOnlySpan<int> rows, Matrix block, VectorLoops loops)
    {
        using var scratch = new Scratchpad(1, rows.Length, points.Dimension + 2);
        Matrix room = scratch.Matrices[0];
        GaussianEntries.OfValues(points.OfRows(rows, room), room, loops).Fill(block, 0, pivots);
    }
}

/// <summary>
/// The sliced proj kernel as cosines of the mid-ranks along each direction, from
/// ½ − ½|u − v| = ⅓ + Σ_k 2 cos(kπu) cos(kπv) / (kπ)². The kernel's term for ties is left out.
/// </summary>
internal sealed class WaveColumns(byte[][] bins, Matrix[] waves, int[] pointOfRow)
    : BlockColumns(1 + waves.Sum(table => table.Columns))
{
    /// <summary>Four waves hold 87% of the sum.</summary>
    private const int LeastWaves = 4;

    public static KernelFactor Factor(Points points, int rank, Compute compute)
    {
        // A function of d columns with w waves along each has about w^(d − 1) directions.
        double wanted = Math.Pow(rank, 1 - (1.0 / points.Dimension));
        var sliced = SlicedKernel.Of(points, (int)Math.Min(rank / LeastWaves, Math.Round(wanted)), compute);
        int directions = sliced.Bins.Length,
            count = Math.Min(rank / directions, BinnedKernel.BinCount);
        Matrix[] waves = Array.ConvertAll(sliced.Ranks, ranks => Matrix.Build(ranks.Length, count, (bin, k) =>
            {
                double frequency = (k + 1) * Math.PI;
                return Math.Sqrt(2.0 / directions) * Math.Cos(frequency * ranks[bin]) / frequency;
            }));
        return new KernelFactor(new WaveColumns(sliced.Bins, waves, points.PointOfRow));
    }

    public override void Fill(ReadOnlySpan<int> rows, Matrix block, VectorLoops loops)
    {
        int[] points = Vectors.Take(pointOfRow, rows.ToArray()),
            binOfRow = new int[rows.Length];
        block.Column(0).Fill(Math.Sqrt(1.0 / 3));
        for (int direction = 0; direction < bins.Length; direction++)
        {
            (byte[] binOfPoint, Matrix table) = (bins[direction], waves[direction]);
            for (int i = 0; i < points.Length; i++)
            {
                binOfRow[i] = binOfPoint[points[i]];
            }

            table.CopyRows(binOfRow, block.ColumnRange(1 + (direction * table.Columns), table.Columns));
        }
    }
}

/// <summary>
/// The ind kernel as √mass_r 1{b ≤ b_r}, for a sample of reference points r. A point's bin is its bits for eight of
/// them.
/// </summary>
internal sealed class OrthantColumns(byte[][] bins, double[] mass, int[] pointOfRow) : BlockColumns(mass.Length)
{
    public override void Fill(ReadOnlySpan<int> rows, Matrix block, VectorLoops loops)
    {
        int[] points = Vectors.Take(pointOfRow, rows.ToArray());
        byte[] binOfRow = [];
        for (int r = 0; r < Count; r++)
        {
            (int part, int bit) = Math.DivRem(r, 8);
            binOfRow = bit == 0 ? Vectors.Take(bins[part], points) : binOfRow;
            double root = Math.Sqrt(mass[r]);
            Span<double> column = block.Column(r);
            for (int i = 0; i < column.Length; i++)
            {
                column[i] = root * ((binOfRow[i] >> bit) & 1);
            }
        }
    }
}
