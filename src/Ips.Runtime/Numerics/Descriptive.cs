using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Ips.Runtime.Numerics;

/// <summary>Summaries of a sample, and the normal distribution.</summary>
internal static class Descriptive
{
    /// <summary>Past this, Student's t is the normal to six digits.</summary>
    private const double ManyDegrees = 1e7;

    public static double Mean(ReadOnlySpan<double> values)
    {
        // The second pass recovers the digits that a large common offset costs the first.
        double rough = Vectors.Sum(values) / values.Length,
            rest = 0;
        foreach (double value in values)
        {
            rest += value - rough;
        }

        return double.IsFinite(rough) ? rough + (rest / values.Length) : rough;
    }

    /// <summary>With divisor n − 1.</summary>
    public static double StandardDeviation(ReadOnlySpan<double> values)
    {
        double[] deviations = Vectors.Shifted(values, -Mean(values));
        return Vectors.Norm(deviations) / Math.Sqrt(values.Length - 1);
    }

    /// <summary>Under shares that sum to 1. It is exact for a constant, whatever its size.</summary>
    public static double Mean(ReadOnlySpan<double> values, ReadOnlySpan<double> shares)
    {
        double rough = Vectors.Dot(values, shares),
            rest = 0;
        for (int i = 0; i < values.Length; i++)
        {
            rest += shares[i] * (values[i] - rough);
        }

        return rough + rest;
    }

    /// <summary>
    /// The median, and the median distance from it among the values that differ. No wild value moves either.
    /// </summary>
    public static (double Centre, double Spread) Middle(double[] values)
    {
        double centre = ArrayStatistics.MedianInplace([.. values]);
        double[] distances = [.. values.Select(value => Math.Abs(value - centre)).Where(distance => distance > 0)];
        return (centre, distances.Length == 0 ? 0 : ArrayStatistics.MedianInplace(distances));
    }

    /// <summary>
    /// The mean, and the mean squared deviation from it, under masses that sum to <paramref name="total"/>.
    /// </summary>
    public static (double Mean, double Variance) Moments(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> mass,
        double total = 1
    )
    {
        double mean = Vectors.Dot(values, mass) / total,
            variance = 0;
        for (int i = 0; i < values.Length; i++)
        {
            variance += mass[i] * (values[i] - mean) * (values[i] - mean);
        }

        return (mean, variance / total);
    }

    /// <summary>R's default (type 7) quantile of sorted values.</summary>
    public static double Quantile(double[] sorted, double probability) =>
        SortedArrayStatistics.QuantileCustom(sorted, probability, QuantileDefinition.R7);

    /// <summary>
    /// A simulated p-value: the share of draws at least as large as the observed value, which counts as one of them.
    /// </summary>
    public static double TailShare(double[] draws, double observed) =>
        (1.0 + draws.Count(draw => draw >= observed)) / (1 + draws.Length);

    public static double NormalCdf(double x) => 0.5 * SpecialFunctions.Erfc(-x / Constants.Sqrt2);

    /// <summary>The two-sided normal p-value of zero. NaN without a positive standard error.</summary>
    public static double NormalP(double estimate, double standardError) =>
        standardError > 0 ? 2 * NormalCdf(-Math.Abs(estimate) / standardError) : double.NaN;

    public static double NormalDensity(double x) => Math.Exp(-0.5 * x * x) / Constants.Sqrt2Pi;

    public static double NormalQuantile(double probability) =>
        -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * probability);

    /// <summary>
    /// The two-sided p-value of zero by Student's t, which is the normal for infinite degrees of freedom.
    /// </summary>
    public static double StudentP(double estimate, double standardError, double degrees) =>
        degrees > ManyDegrees || !(standardError > 0)
            ? NormalP(estimate, standardError)
            : FTail(Math.Pow(estimate / standardError, 2), 1, degrees);

    /// <summary>The t-value whose two-sided p-value is that of the normal value z, which is positive.</summary>
    public static double AsStudent(double z, double degrees)
    {
        if (!(degrees <= ManyDegrees))
        {
            return double.IsNaN(degrees) ? double.NaN : z;
        }

        // A fixed number of halvings, since with many degrees of freedom the tail is too rough for a tolerance.
        (double low, double high, double p) = (Math.Log(z), Math.Log(z) + 40, NormalP(z, 1));
        for (int step = 0; step < 56; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = StudentP(Math.Exp(middle), 1, degrees) > p ? (middle, high) : (low, middle);
        }

        return Math.Exp(high);
    }

    public static double FTail(double x, double above, double below) =>
        SpecialFunctions.BetaRegularized(below / 2, above / 2, below / (below + above * x));

    public static double ChiSquaredTail(double x, int degrees) =>
        SpecialFunctions.GammaUpperRegularized(degrees / 2.0, Math.Max(x, 0) / 2);
}
