using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>Inference on a whole curve, from the largest absolute t-value over its points.</summary>
/// <param name="Critical">What multiplies the standard errors in place of the normal quantile.</param>
/// <param name="NoEffect">The p-value of "no effect anywhere".</param>
/// <param name="ConstantEffect">The p-value of "the same effect everywhere".</param>
internal sealed record UniformBand(double Critical, double NoEffect, double ConstantEffect)
{
    private const int Draws = 10_000;

    /// <summary>
    /// <paramref name="errors"/> has draws of the curve's error as rows, and a column for each estimate.
    /// </summary>
    public static UniformBand Of(double[] estimates, Matrix errors, double level, double degrees)
    {
        double[] largest = LargestValues(errors, estimates, out double observed);
        double[] rowMeans = Vectors.Build(errors.Rows, i =>
            Enumerable.Range(0, errors.Columns).Average(j => errors[i, j])
        );
        double mean = estimates.Average();
        double[] uneven = LargestValues(
            Matrix.Build(errors.Rows, errors.Columns, (i, j) => errors[i, j] - rowMeans[i]),
            Array.ConvertAll(estimates, value => value - mean),
            out double observedUneven
        );

        // Simulation error must not make the band narrower than the pointwise intervals.
        double critical = Math.Max(Descriptive.Quantile(largest, level), Descriptive.NormalQuantile(0.5 + (level / 2)));

        // The draws are normal. With finite degrees of freedom, a t-value stands for the normal one that has its
        // p-value.
        double AsNormal(double t) =>
            double.IsInfinity(degrees) || t == 0
                ? t
                : -Descriptive.NormalQuantile(Descriptive.StudentP(t, 1, degrees) / 2);

        return new UniformBand(
            Descriptive.AsStudent(critical, degrees),
            Descriptive.TailShare(largest, AsNormal(observed)),
            Descriptive.TailShare(uneven, AsNormal(observedUneven))
        );
    }

    /// <summary>
    /// With a normal multiplier for each cluster, the perturbed sums are normal with the sums' own covariance. Drawing
    /// from that is the same law, costs nothing per row, and does not depend on the rows' order.
    /// </summary>
    public static Matrix Draw(Matrix covariance, long seed, Compute compute)
    {
        Matrix half = new Spectrum(covariance).Root(0.5);
        var random = new RandomStream(seed, RandomPurpose.Band);
        Matrix normals = Matrix.Build(Draws, covariance.Columns, (_, _) => random.Normal());
        return compute.Times(normals, compute.Times(half, half.Transpose()));
    }

    private static double[] LargestValues(Matrix errors, double[] estimates, out double observed)
    {
        double[] largest = new double[errors.Rows];
        observed = 0;
        for (int j = 0; j < errors.Columns; j++)
        {
            double deviation = Descriptive.StandardDeviation(errors.Column(j));
            if (deviation > 0)
            {
                observed = Math.Max(observed, Math.Abs(estimates[j]) / deviation);
                for (int i = 0; i < largest.Length; i++)
                {
                    largest[i] = Math.Max(largest[i], Math.Abs(errors[i, j]) / deviation);
                }
            }
        }

        Array.Sort(largest);
        return largest;
    }
}
