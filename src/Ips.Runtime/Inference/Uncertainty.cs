using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>How errors and intervals are to be made.</summary>
/// <param name="Level">The confidence level.</param>
/// <param name="Draws">The number of bootstrap draws, or 0 for errors from the influence function.</param>
/// <param name="Seed">Fixes every random draw.</param>
internal sealed record Uncertainty(double Level = 0.95, int Draws = 0, long Seed = 1)
{
    /// <summary>Whether one band covers each curve.</summary>
    public bool IsUniform { get; init; }

    /// <summary>The half-width of a pointwise interval, in standard errors.</summary>
    public double Critical(double degrees) =>
        Descriptive.AsStudent(Descriptive.NormalQuantile(0.5 + Level / 2), degrees);
}
