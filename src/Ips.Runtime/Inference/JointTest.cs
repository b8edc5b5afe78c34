using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>
/// Wald's tests on several estimates: χ², or Hotelling's F where their covariance has finite degrees of freedom. A
/// p-value is NaN when that covariance is singular.
/// </summary>
internal static class JointTest
{
    public delegate double Hypothesis(double[] estimates, Matrix covariance, double degrees, Compute compute);

    public static double AllZero(double[] estimates, Matrix covariance, double degrees, Compute compute)
    {
        int count = estimates.Length;
        double[] errors = Vectors.Build(count, j => Math.Sqrt(covariance[j, j]));
        if (count > degrees || !Array.TrueForAll(errors, error => error > 0))
        {
            return double.NaN;
        }

        Matrix correlation = Matrix.Build(count, count, (i, j) => covariance[i, j] / errors[i] / errors[j]);
        Matrix whitener = new Spectrum(correlation).Root(-1, 1e-10);
        double[] z = compute.Cross(whitener, Vectors.Build(count, j => estimates[j] / errors[j]));
        return z.Length < count ? double.NaN : Tail(Vectors.Dot(z, z), count, degrees);
    }

    /// <summary>Each estimate less the first is zero.</summary>
    public static double AllEqual(double[] estimates, Matrix covariance, double degrees, Compute compute)
    {
        int count = estimates.Length - 1;
        Matrix ofDifferences = Matrix.Build(count, count, (i, j) =>
            covariance[i + 1, j + 1] - covariance[i + 1, 0] - covariance[0, j + 1] + covariance[0, 0]
        );
        return AllZero(Vectors.Build(count, j => estimates[j + 1] - estimates[0]), ofDifferences, degrees, compute);
    }

    /// <summary>For q restrictions, W (ν − q + 1)/(ν q) is F(q, ν − q + 1).</summary>
    private static double Tail(double wald, int count, double degrees) =>
        double.IsInfinity(degrees)
            ? Descriptive.ChiSquaredTail(wald, count)
            : Descriptive.FTail(wald * (degrees - count + 1) / (degrees * count), count, degrees - count + 1);
}
