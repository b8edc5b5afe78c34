using Ips.Runtime.Numerics;

namespace Ips.Runtime.Checks;

/// <summary>
/// How two arms differ in one column. A ratio or standardised difference is NaN where its divisor is not positive.
/// </summary>
internal sealed record Comparison(
    double TreatedMean,
    double ControlMean,
    double StandardisedDifference,
    double VarianceRatio,
    double Ks
)
{
    /// <summary>With a dose, which has no arms.</summary>
    public double Correlation { get; private init; } = double.NaN;

    /// <summary>The standardised difference or, with a dose, the correlation.</summary>
    public double Imbalance => double.IsNaN(Correlation) ? StandardisedDifference : Correlation;

    /// <summary>Over imputed copies.</summary>
    public static Comparison Average(Comparison[] copies) =>
        new(
            copies.Average(one => one.TreatedMean),
            copies.Average(one => one.ControlMean),
            copies.Average(one => one.StandardisedDifference),
            copies.Average(one => one.VarianceRatio),
            copies.Average(one => one.Ks)
        )
        {
            Correlation = copies.Average(one => one.Correlation),
        };

    public static Comparison WithDose(double correlation) =>
        new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN) { Correlation = correlation };

    /// <summary>An arm against the control.</summary>
    /// <param name="column">What is compared.</param>
    /// <param name="order">See <see cref="BalanceColumn.Order"/>.</param>
    /// <param name="shares">Each arm's shares of the rows.</param>
    /// <param name="arm">The arm.</param>
    public static Comparison Of(BalanceColumn column, int[] order, double[][] shares, int arm)
    {
        ReadOnlySpan<double> values = column.Marked is null ? column.Values : [];
        (double[] treated, double[] control) = (shares[arm], shares[0]);
        (double treatedMean, double treatedVariance) = Moments(column, treated);
        (double controlMean, double controlVariance) = Moments(column, control);
        (double gap, double ks) = (0, column.Marked is null ? 0 : Math.Abs(treatedMean - controlMean));
        for (int i = 0; i + 1 < order.Length; i++)
        {
            gap += treated[order[i]] - control[order[i]];
            ks = values[order[i + 1]] == values[order[i]] ? ks : Math.Max(ks, Math.Abs(gap));
        }

        double ratio = controlVariance > 0 && treatedVariance >= 0 ? treatedVariance / controlVariance : double.NaN;
        return new Comparison(
            treatedMean,
            controlMean,
            column.Standardised(treatedMean - controlMean, arm, 0),
            ratio,
            ks
        );
    }

    /// <summary>A column that is constant in an arm has no variance, whatever rounding leaves.</summary>
    public static double WithoutRounding(double variance, double mean) =>
        Math.Abs(variance) <= 1e-24 * mean * mean ? 0 : variance;

    private static (double Mean, double Variance) Moments(BalanceColumn column, double[] shares)
    {
        if (column.Marked is not null)
        {
            double share = column.Mean(shares);
            return (share, Math.Abs(1 - share) < 1e-12 ? 0 : share * (1 - share));
        }

        (double mean, double variance) = Descriptive.Moments(column.Values, shares);
        return (mean, WithoutRounding(variance, mean));
    }
}
