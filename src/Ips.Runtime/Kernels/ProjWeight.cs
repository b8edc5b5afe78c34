using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// Balances the distribution of every projection. Between distinct points K_ij = ½ − Σ_r mass_r θ_r / 2π,
/// where θ_r is the angle at r in the triangle (i, j, r). On the diagonal K_ii = (1 + mass_i) / 2.
/// </summary>
internal sealed class ProjWeight : WeightFunction
{
    private const int Block = 16;

    public override string Name => "proj";

    public override string LongName => "projection";

    public override bool DependsOnUnits => true;

    public override int ExactUpTo => 2000;

    public override int FirstSize => 64;

    public override int LargestSize(int points) => (int)Math.Min(8192, 1.1e9 / points);

    public override string Describe(int size) => Wording.Count(size, "direction");

    public override (double Bytes, double Seconds) ExactCost(double points, double columns) =>
        (24 * points * points, points * points * points * 3e-10);

    public override Kernel Exact(Points points, Compute compute)
    {
        double[][] angles = SumAngles(points, compute);
        return new DenseKernel(points.Count, Fill, compute);

        void Fill(Matrix block, int first)
        {
            for (int j = first; j < first + block.Columns; j++)
            {
                Span<double> column = block.Column(j - first);
                for (int i = 0; i < column.Length; i++)
                {
                    column[i] = 0.5 - ((i < j ? angles[i][j] : angles[j][i]) / (2 * Math.PI));
                }

                column[j] = (1 + points.Mass[j]) / 2;
            }
        }
    }

    public override Kernel Approximate(Points points, int size, Compute compute) =>
        SlicedKernel.Of(points, size, compute);

    public override KernelFactor Factor(Points points, int rank, Compute compute) =>
        WaveColumns.Factor(points, rank, compute);

    /// <summary>Σ_r mass_r θ_r for each i &lt; j, visiting each triangle once.</summary>
    private static double[][] SumAngles(Points points, Compute compute)
    {
        int count = points.Count,
            blocks = (count + Block - 1) / Block;
        double[] mass = [.. points.Mass, .. new double[VectorLoops.Padding]];
        var corners = new TriangleCorner[count];
        compute.For(count, i => corners[i] = Corner(points.Values, i));

        // A pair of blocks writes only to its own points' sums. Pairs with the same total, modulo their number, share
        // no block.
        for (int round = 0; round < blocks; round++)
        {
            compute.Report("kernel", round / (double)blocks);
            compute.For(blocks, low =>
            {
                int high = (round - low + blocks) % blocks;
                for (int j = high * Block; high >= low && j < Math.Min(count, (high + 1) * Block); j++)
                {
                    for (int i = low * Block; i < Math.Min(j, (low + 1) * Block); i++)
                    {
                        compute.Loops.AddTriangles(corners[i], corners[j], mass);
                    }
                }
            });
        }

        return Array.ConvertAll(corners, corner => corner.Angles);
    }

    /// <summary>
    /// Distances come from differences, not from inner products, which would lose the digits of near neighbours.
    /// </summary>
    private static TriangleCorner Corner(Matrix values, int index)
    {
        int length = values.Rows + VectorLoops.Padding;
        double[] squared = new double[length],
            inverse = new double[length];
        for (int j = 0; j < values.Columns; j++)
        {
            Span<double> column = values.Column(j);
            double own = column[index];
            for (int r = index + 1; r < column.Length; r++)
            {
                squared[r] += (column[r] - own) * (column[r] - own);
            }
        }

        for (int r = index + 1; r < values.Rows; r++)
        {
            inverse[r] = squared[r] > 0 ? 1 / Math.Sqrt(squared[r]) : 0;
        }

        return new TriangleCorner(index, squared, inverse, new double[length]);
    }
}
