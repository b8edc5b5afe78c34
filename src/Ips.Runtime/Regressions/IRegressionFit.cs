using Ips.Runtime.Numerics;

namespace Ips.Runtime.Regressions;

/// <summary>A regression that solves Σ weight × m(γ) = 0.</summary>
internal interface IRegressionFit
{
    double[] Coefficients { get; }

    /// <summary>H⁻¹ m, the coefficients' influence before weighting, with a column for each.</summary>
    Matrix OwnInfluence();
}
