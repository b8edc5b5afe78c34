using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>The one seam: all that a fit needs of a symmetric matrix K is its product with a thin matrix.</summary>
internal abstract class Kernel
{
    /// <summary>The size that an approximation reached, such as its rank. Null for an exact kernel.</summary>
    public int? Size { get; init; }

    /// <summary>K x.</summary>
    public abstract Matrix Multiply(Matrix x, Compute compute);

    /// <summary>x' K x, for which a kernel may know a shorter way.</summary>
    public virtual Matrix Gram(Matrix x, Compute compute) => compute.Cross(x, Multiply(x, compute));
}
