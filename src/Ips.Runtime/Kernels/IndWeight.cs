using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// Balances the joint distribution function: K = Σ_r mass_r 1{b_i ≤ b_r} 1{b_j ≤ b_r}. The approximation sums over a
/// sample of r.
/// </summary>
internal sealed class IndWeight : WeightFunction
{
    /// <summary>Nine independent columns fall under this share of ordered pairs, and eight do not.</summary>
    private const double FewPairs = 0.003;

    private const int RowsForShare = 600;

    public override string Name => "ind";

    public override string LongName => "indicator";

    public override int ExactUpTo => 10_000;

    public override int FirstSize => 1024;

    /// <summary>Eight features are one byte, and one addition.</summary>
    public override double Nanoseconds => 0.03;

    public override int LargestSize(int points) => (int)Math.Min(Math.Min(points / 2, 16_384), 4.3e9 / points);

    public override string Describe(int size) => Wording.Count(size, "reference row");

    public override (double Bytes, double Seconds) ExactCost(double points, double columns) =>
        (points * points / 8, points * points * (4 + columns) * 2e-9);

    public override string? Doubt(ModelMatrix balance) =>
        balance.Rows > ExactUpTo && OrderedShare(balance) < FewPairs
            ? "weight=ind compares a row only with those at or above it in every column, which here is under 0.3% of "
                + "them. The fit will be slow and noisy. Use weight=exp, or fewer terms in balance=."
            : null;

    public override Kernel Exact(Points points, Compute compute) => Build(points, points.Count, null, compute);

    public override Kernel Approximate(Points points, int size, Compute compute) =>
        Build(points, size, Math.Min(size, points.Count), compute);

    public override KernelFactor Factor(Points points, int rank, Compute compute)
    {
        (int[] references, double[] mass) = points.Sample(rank);
        var columns = new OrthantColumns(Mark(points, references, compute), mass, points.PointOfRow);
        return new KernelFactor(columns) { IsComplete = rank >= points.Count };
    }

    /// <summary>
    /// The share of pairs of evenly spaced rows in which the first is at or below the second in every column.
    /// </summary>
    private static double OrderedShare(ModelMatrix balance)
    {
        int spacing = balance.Rows / RowsForShare;
        Matrix rows = balance.TakeRows([.. Enumerable.Range(0, RowsForShare).Select(i => i * spacing)]).Whole;
        bool IsBelow(int i, int r)
        {
            int column = 0;
            while (column < rows.Columns && rows[i, column] <= rows[r, column])
            {
                column++;
            }

            return column == rows.Columns;
        }

        int[] all = Vectors.Indices(RowsForShare);
        return all.Sum(i => all.Count(r => r != i && IsBelow(i, r))) / (RowsForShare * (RowsForShare - 1.0));
    }

    private static Indicators Build(Points points, int count, int? size, Compute compute)
    {
        (int[] references, double[] mass) = points.Sample(count);
        byte[][] bins = Mark(points, references, compute);
        Array.Resize(ref mass, 8 * bins.Length);
        return new Indicators(bins, mass) { Size = size };
    }

    /// <summary>A point's bin is its eight bits for eight reference points.</summary>
    private static byte[][] Mark(Points points, int[] references, Compute compute)
    {
        byte[][] bins = new byte[(references.Length + 7) / 8][];
        compute.For(bins.Length, part => bins[part] = new byte[points.Count]);
        for (int start = 0; start < references.Length; start += Orthants.Most)
        {
            compute.Report("kernel", start / (double)references.Length);
            var orthants = new Orthants(
                points.Take(references[start..Math.Min(references.Length, start + Orthants.Most)])
            );
            compute.Ranges(points.Count, 256, (first, rows) =>
            {
                using var room = new Scratchpad(1, rows, points.Dimension);
                orthants.Mark(points.Range(first, room.Matrices[0]), bins.AsSpan(start / 8), first);
            });
        }

        return bins;
    }

    private sealed class Indicators(byte[][] bins, double[] mass) : BinnedKernel(bins)
    {
        /// <summary>The references are in sorted order, so every other part spans them all.</summary>
        protected override bool IsInHalf(int part) => part % 2 == 0;

        protected override bool IsSparse(ReadOnlySpan<byte> binOfRow) =>
            binOfRow.Count((byte)0) > 0.9 * binOfRow.Length;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void Mix(int part, double[] table, int width)
        {
            Span<Vector<double>> all = MemoryMarshal.Cast<double, Vector<double>>(table.AsSpan());
            Span<Vector<double>> sums = stackalloc Vector<double>[8];
            int stride = width / Vector<double>.Count;
            unchecked
            {
                for (int v = 0; v < stride; v++)
                {
                    // The upper half of the bins has the top bit. Folding it onto the lower half leaves the same task
                    // with one bit fewer.
                    for (int bit = 7; bit >= 0; bit--)
                    {
                        Vector<double> sum = default;
                        for (int half = stride << bit, at = v; at < half; at += stride)
                        {
                            sum += all[at + half];
                            all[at] += all[at + half];
                        }

                        sums[bit] = sum * mass[(8 * part) + bit];
                    }

                    all[v] = default;
                    for (int bit = 0; bit < 8; bit++)
                    {
                        for (int half = stride << bit, at = v; at < half; at += stride)
                        {
                            all[at + half] = all[at] + sums[bit];
                        }
                    }
                }
            }
        }
    }
}
