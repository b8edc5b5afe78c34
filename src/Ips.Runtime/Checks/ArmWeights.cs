using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Checks;

/// <summary>How two arms differ in one column. A ratio or standardised difference is NaN where its divisor is not positive.</summary>
internal sealed record Comparison(
    double TreatedMean,
    double ControlMean,
    double StandardisedDifference,
    double VarianceRatio,
    double Ks
);

/// <summary>Each arm's shares of the rows, which sum to 1 and are 0 in the other arm.</summary>
internal sealed class ArmWeights(Sample sample, double[] treated, double[] control)
{
    /// <summary>The sampling weights alone.</summary>
    public static ArmWeights Before(Sample sample)
    {
        double[] Arm(bool arm)
        {
            double[] shares = Vectors.Build(sample.Count, i => sample.Treated[i] == arm ? sample.Mass[i] : 0);
            Vectors.Scale(shares, 1 / Vectors.Sum(shares));
            return shares;
        }

        return new ArmWeights(sample, Arm(true), Arm(false));
    }

    /// <summary>The sampling weights times the model's own weights.</summary>
    public static ArmWeights After(ScoreFit fit)
    {
        double[] Arm(bool arm) =>
            Vectors.Times(new Weights(fit.Population.Arm(arm), fit.Values).Values, fit.Sample.Mass);
        return new ArmWeights(fit.Sample, Arm(true), Arm(false));
    }

    /// <summary>(Σw)² / Σw².</summary>
    public double EffectiveSize(bool arm) => Math.Pow(Vectors.Norm(arm ? treated : control), -2);

    /// <summary>The largest share, in size, that one row has of its arm.</summary>
    public double LargestShare(bool arm) => (arm ? treated : control).Max(Math.Abs);

    /// <summary><paramref name="order"/> sorts the values.</summary>
    public Comparison Compare(double[] values, int[] order)
    {
        (double treatedMean, double treatedVariance) = Moments(values, treated);
        (double controlMean, double controlVariance) = Moments(values, control);
        double spread = Math.Sqrt((Variance(values, true) + Variance(values, false)) / 2),
            gap = 0,
            ks = 0;
        for (int i = 0; i < order.Length; i++)
        {
            gap += treated[order[i]] - control[order[i]];
            ks = i + 1 < order.Length && values[order[i + 1]] != values[order[i]] ? Math.Max(ks, Math.Abs(gap)) : ks;
        }

        return new Comparison(
            treatedMean,
            controlMean,
            spread > 0 ? (treatedMean - controlMean) / spread : double.NaN,
            controlVariance > 0 && treatedVariance >= 0 ? treatedVariance / controlVariance : double.NaN,
            ks
        );
    }

    /// <summary>A column that is constant in the arm has no variance, whatever rounding leaves.</summary>
    private static (double Mean, double Variance) Moments(double[] values, double[] shares) =>
        Descriptive.Moments(values, shares) is var (mean, variance) && Math.Abs(variance) > 1e-24 * mean * mean
            ? (mean, variance)
            : (mean, 0);

    private double Variance(double[] values, bool arm) =>
        Math.Pow(
            Descriptive.StandardDeviation(
                Vectors.Take(values, Vectors.Where(values.Length, i => sample.Treated[i] == arm))
            ),
            2
        );
}
