using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// A kernel as K = C M⁻¹ C', where C has a row for each row of the sample. So L = C M^(−½) has L L' = K, and a penalty
/// c'c on the coefficients of L is c' M c on those of C. That spares making L, which takes rank² products a row.
/// </summary>
/// <param name="Columns">C.</param>
/// <param name="Metric">M, or null for the identity.</param>
internal sealed record KernelFactor(BlockColumns Columns, Matrix? Metric = null)
{
    /// <summary>Whether a larger size would add nothing.</summary>
    public bool IsComplete { get; init; }
}
