using Ips.Runtime.Numerics;

namespace Ips.Trees;

/// <summary>Minimises ½ Σ w (z − a − x'b)² + λ Σ sd(x_j) |b_j| by coordinate descent. The weights sum to 1.</summary>
internal sealed class Lasso
{
    private const int MostSweeps = 200;

    /// <summary>A column with less variance than this share of its mean square is constant on these rows.</summary>
    private const double Flat = 1e-10;

    private readonly double responseMean;
    private readonly double[] means;
    private readonly Matrix covariance;
    private readonly double[] slopes;

    /// <summary>The covariance of each column with the residual.</summary>
    private readonly double[] pull;

    public Lasso(Matrix design, double[] response, double[] weights, Compute compute)
    {
        responseMean = Vectors.Dot(weights, response);
        means = compute.Cross(design, weights);
        Matrix gram = compute.WeightedGram(design, weights);
        covariance = Matrix.Build(means.Length, means.Length, (j, k) => gram[j, k] - means[j] * means[k]);
        pull = compute.Cross(design, Vectors.Build(response.Length, i => weights[i] * (response[i] - responseMean)));
        slopes = new double[means.Length];
    }

    /// <summary>
    /// Only the first <paramref name="penalised"/> columns are shrunk. It starts from the last solution, so penalties
    /// are best given from the largest down.
    /// </summary>
    public (double Intercept, double[] Slopes) Solve(double penalty, int penalised)
    {
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            double largestMove = 0;
            for (int j = 0; j < slopes.Length; j++)
            {
                largestMove = Math.Max(largestMove, Update(j, j < penalised ? penalty : 0));
            }

            if (largestMove <= 0.01 * penalty)
            {
                break;
            }
        }

        return (responseMean - Vectors.Dot(means, slopes), [.. slopes]);
    }

    /// <summary>Returns how far the fit moved, in the response's units.</summary>
    private double Update(int j, double penalty)
    {
        double variance = covariance[j, j];
        if (variance <= Flat * means[j] * means[j])
        {
            return 0;
        }

        double deviation = Math.Sqrt(variance);
        double free = pull[j] + variance * slopes[j];
        double shrunk = Math.CopySign(Math.Max(Math.Abs(free) - penalty * deviation, 0), free) / variance;
        double move = shrunk - slopes[j];
        if (move != 0)
        {
            Vectors.AddTo(pull, covariance.Column(j), -move);
            slopes[j] = shrunk;
        }

        return Math.Abs(move) * deviation;
    }
}
