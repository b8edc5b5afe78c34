using Ips.Runtime.Numerics;

namespace Ips.Trees;

/// <summary>Working residuals, whose weighted least-squares fit is a Newton step for the deviance.</summary>
/// <param name="Rows">The rows that they are of.</param>
/// <param name="Values">(Y − μ) / v, where v is the slope ∂μ/∂η.</param>
/// <param name="Weights">s v, scaled to sum to 1.</param>
internal sealed record Residuals(int[] Rows, double[] Values, double[] Weights)
{
    public double RootMeanSquare => Math.Sqrt(Vectors.Dot(Weights, Vectors.Times(Values, Values)));
}
