using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>Wald's χ² tests on several estimates. A p-value is NaN when their covariance is singular.</summary>
internal static class JointTest
{
    public static double AllZero(double[] estimates, Matrix covariance, Compute compute)
    {
        int count = estimates.Length;
        double[] errors = Vectors.Build(count, j => Math.Sqrt(covariance[j, j]));
        if (!Array.TrueForAll(errors, error => error > 0))
        {
            return double.NaN;
        }

        Matrix correlation = Matrix.Build(count, count, (i, j) => covariance[i, j] / errors[i] / errors[j]);
        Matrix whitener = new Spectrum(correlation).Root(-1, 1e-10);
        double[] z = compute.Cross(whitener, Vectors.Build(count, j => estimates[j] / errors[j]));
        return z.Length < count ? double.NaN : Descriptive.ChiSquaredTail(Vectors.Dot(z, z), count);
    }

    /// <summary>Each estimate less the first is zero.</summary>
    public static double AllEqual(double[] estimates, Matrix covariance, Compute compute)
    {
        int count = estimates.Length - 1;
        Matrix ofGaps = Matrix.Build(count, count, (i, j) =>
            covariance[i + 1, j + 1] - covariance[i + 1, 0] - covariance[0, j + 1] + covariance[0, 0]
        );
        return AllZero(Vectors.Build(count, j => estimates[j + 1] - estimates[0]), ofGaps, compute);
    }
}
