using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>One weight function on one set of rows, at any size.</summary>
internal sealed class KernelFamily
{
    private const int AlwaysExact = 2000;
    private const double SecondsInADay = 86_400;

    /// <summary>
    /// The most seconds of one core that the exact kernel may take when an approximation will not settle.
    /// </summary>
    private const double FallbackSeconds = 60;

    /// <summary>
    /// A fixed figure, not the machine's memory, so that the path does not depend on the machine unless it must.
    /// </summary>
    private const double FallbackBytes = 1.3e9;

    private readonly Points points;
    private readonly Dictionary<int, RowKernel> built = [];

    public KernelFamily(WeightFunction weight, Matrix balance, double[] mass, bool standardize, RowKinds kinds)
    {
        Weight = weight;
        points = new Points(balance, mass, standardize || weight.Studentises, kinds);
    }

    public WeightFunction Weight { get; }

    /// <summary>Whether there are so many distinct rows that a fit should work with <see cref="Features"/>.</summary>
    public bool IsLarge => points.AreRows;

    public bool PrefersExact => points.Count <= AlwaysExact || (points.Count <= Weight.ExactUpTo && CanFallBack);

    public bool CanFallBack =>
        Cost is { Bytes: <= FallbackBytes, Seconds: <= FallbackSeconds } && MemoryBudget.Fits(2 * Cost.Bytes);

    public int LargestSize => Math.Max(2 * Weight.FirstSize, Weight.LargestSize(points.Count));

    /// <summary>How many points there are: the distinct rows, or every row if <see cref="IsLarge"/>.</summary>
    public int PointCount => points.Count;

    public int[] PointOfRow => points.PointOfRow;

    private (double Bytes, double Seconds) Cost => Weight.ExactCost(points.Count, points.Dimension);

    /// <summary>The approximation of that size, or with no size the exact kernel.</summary>
    public RowKernel Get(int? size, Compute compute)
    {
        lock (built)
        {
            if (!built.TryGetValue(size ?? 0, out RowKernel? kernel))
            {
                // A later model repeats the search for a size, so small kernels are worth keeping and large ones are
                // not.
                if (IsLarge)
                {
                    built.Clear();
                }

                Kernel ofPoints = size is null ? Exact(compute) : Weight.Approximate(points, size.Value, compute);
                built[size ?? 0] = kernel = new RowKernel(ofPoints, points);
            }

            return kernel;
        }
    }

    /// <summary>Roughly what one core takes for a fit of so many coefficients, with the search for a size.</summary>
    public double Seconds(int? size, int coefficients)
    {
        // A fit needs a kernel of several times as many features as there are columns.
        double features = size is null
            ? points.Count
            : Math.Max(size.Value, Math.Min(LargestSize, 4 * points.Dimension));
        double products = 1e-9 * points.Count * features * ((size is null ? 0 : 3 * points.Dimension) + coefficients);
        return (size is null ? Cost.Seconds : 0)
            + (Weight.Nanoseconds * products)
            + (10 * Spectrum.Seconds(coefficients));
    }

    /// <summary>The approximation of that size as features of the points, and each point's row.</summary>
    public (IFeatures Features, int[] RowOfPoint) Features(int size, Compute compute) =>
        ((IFeatures)Get(size, compute).OfPoints, points.RowOfPoint);

    /// <summary>An approximation with about that many columns.</summary>
    public KernelFactor Factor(int rank, Compute compute)
    {
        compute.Report($"kernel of rank {rank}");
        return Weight.Factor(points, rank, compute);
    }

    /// <summary>The exact kernel between every two points. The caller sees that memory can hold it.</summary>
    public Matrix BetweenPoints(Compute compute)
    {
        const int Width = 48;
        Kernel kernel = Get(null, compute).OfPoints;
        var whole = new Matrix(points.Count, points.Count);
        compute.Ranges(points.Count, Width, (first, count) =>
        {
            var units = new Matrix(points.Count, count);
            units.RowRange(first, count).Add(Matrix.Identity(count));
            whole.ColumnRange(first, count).Add(kernel.Multiply(units, compute.Serial));
        });
        return whole;
    }

    private Kernel Exact(Compute compute)
    {
        const string Fix = "Remove exact=true, and the large-sample kernel is used.";
        string what = $"The exact {Weight.Name} kernel for {Wording.Count(points.Distinct)} distinct rows";
        MemoryBudget.Require(Cost.Bytes, what, Fix);
        double days = Cost.Seconds / compute.Threads / SecondsInADay;
        return days <= 1
            ? Weight.Exact(points, compute)
            : throw new IpsException(
                $"{what} would need {Wording.Bytes(Cost.Bytes)} and about {Wording.Number(days, 2)} days on "
                    + $"{Wording.Count(compute.Threads, "thread")}. {Fix}"
            );
    }
}
