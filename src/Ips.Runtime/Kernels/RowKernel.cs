using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// A kernel as it acts on the rows of a sample, with their masses S/n. Where x is given on some rows, it is zero on
/// the others.
/// </summary>
internal sealed class RowKernel(Kernel ofPoints, Points points)
{
    public Kernel OfPoints => ofPoints;

    /// <summary>See <see cref="Kernel.Size"/>.</summary>
    public int? Size => ofPoints.Size;

    /// <summary>K S x / n, on every row.</summary>
    public Matrix Multiply(Matrix x, Compute compute, int[]? rows = null) =>
        points.Spread(ofPoints.Multiply(points.Collect(x, rows, compute), compute));

    /// <summary>x' S K S x / n².</summary>
    public Matrix Gram(Matrix x, Compute compute, int[]? rows = null) =>
        ofPoints.Gram(points.Collect(x, rows, compute), compute);
}
