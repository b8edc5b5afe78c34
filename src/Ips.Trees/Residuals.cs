using Ips.Runtime.Numerics;

namespace Ips.Trees;

/// <summary>Working residuals, whose weighted least-squares fit is a Newton step for the deviance.</summary>
/// <param name="Rows">The rows that they are of.</param>
/// <param name="Values">(Y − μ) / v, where v is the slope ∂μ/∂η.</param>
/// <param name="Weights">s v, scaled to sum to 1.</param>
internal sealed record Residuals(int[] Rows, double[] Values, double[] Weights)
{
    public double RootMeanSquare => Math.Sqrt(Vectors.Dot(Weights, Vectors.Times(Values, Values)));

    /// <summary>Each row's part in a term's covariance with the residual.</summary>
    public double[] Pull() => Vectors.Times(Weights, Values);

    /// <summary>The variance of a row's pull. Half is its own square, so that one outlier cannot earn a term.</summary>
    public double[] Noise()
    {
        double meanSquare = Math.Pow(RootMeanSquare, 2);
        return Vectors.Build(Rows.Length, i => Weights[i] * Weights[i] * (Values[i] * Values[i] + meanSquare) / 2);
    }
}
