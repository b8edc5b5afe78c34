using Ips.Runtime.Numerics;

namespace Ips.Runtime.Checks;

/// <summary>One arm's weighted summary of a column, over the rows that have a value.</summary>
/// <param name="Mean">For an indicator, the share that has the level.</param>
/// <param name="StandardDeviation">NaN where the variance is negative or undefined.</param>
/// <param name="Present">The share of the arm's weight that is on those rows.</param>
internal sealed record ArmProfile(double Mean, double StandardDeviation, double Present)
{
    /// <summary>The three quartiles, where they were asked for.</summary>
    public double[]? Quartiles { get; init; }

    /// <summary>Over imputed copies.</summary>
    public static ArmProfile Average(ArmProfile[] copies) =>
        new(
            copies.Average(one => one.Mean),
            copies.Average(one => one.StandardDeviation),
            copies.Average(one => one.Present)
        )
        {
            Quartiles = copies[0].Quartiles is null
                ? null
                : Vectors.Build(3, k => copies.Average(one => one.Quartiles![k])),
        };
}

/// <summary>A column in each arm under one set of weights, as Table 1 describes it.</summary>
/// <param name="Arms">The control first.</param>
/// <param name="StandardisedDifference">
/// Treated less control. With more arms, the largest in size over the pairs.
/// </param>
internal sealed record Profile(ArmProfile[] Arms, double StandardisedDifference)
{
    /// <summary>
    /// The profile under each set of weights. A set has each arm's shares of the rows. NaN is a missing value.
    /// </summary>
    public static Profile[] Of(
        double[] values,
        int[] armOfRow,
        IReadOnlyList<double[][]> weightings,
        bool withQuartiles = false
    )
    {
        int[] present = Vectors.Where(values.Length, row => !double.IsNaN(values[row]));
        double[] x = Vectors.Take(values, present);
        var column = BalanceColumn.Of("", x, Vectors.Take(armOfRow, present), weightings[0].Length);
        Profile Under(double[][] shares)
        {
            ArmProfile[] arms = Array.ConvertAll(shares, arm =>
                Summarise(x, Vectors.Take(arm, present), withQuartiles)
            );
            return new Profile(arms, Difference(column, arms));
        }

        return [.. weightings.Select(Under)];
    }

    /// <summary>Over imputed copies.</summary>
    public static Profile Average(Profile[] copies) =>
        new(
            [.. copies[0].Arms.Select((_, arm) => ArmProfile.Average(Array.ConvertAll(copies, one => one.Arms[arm])))],
            copies.Average(one => one.StandardisedDifference)
        );

    /// <summary>All the arms together.</summary>
    public static ArmProfile Overall(double[] values, double[] shares, bool withQuartiles)
    {
        int[] present = Vectors.Where(values.Length, row => !double.IsNaN(values[row]));
        return Summarise(Vectors.Take(values, present), Vectors.Take(shares, present), withQuartiles);
    }

    /// <summary>
    /// The least value whose cumulative share reaches p or, where it is just p, the mean of that value and the next.
    /// </summary>
    private static double[] Quartiles(double[] x, double[] shares)
    {
        const double Rounding = 1e-10;
        int[] order = [.. Vectors.Where(x.Length, row => shares[row] > 0).OrderBy(row => x[row])];
        double Reaching(double p)
        {
            double sum = 0;
            return x[order.FirstOrDefault(row => (sum += shares[row]) >= p, order[^1])];
        }

        return Array.ConvertAll([0.25, 0.5, 0.75], p => (Reaching(p - Rounding) + Reaching(p + Rounding)) / 2);
    }

    /// <summary>
    /// The variance is Σ s (x − mean)² / (1 − Σ s²), which has the divisor n − 1 when the shares s are equal.
    /// </summary>
    private static ArmProfile Summarise(double[] x, double[] shares, bool withQuartiles)
    {
        double present = Vectors.Sum(shares);
        if (present == 0)
        {
            return new ArmProfile(double.NaN, double.NaN, 0)
            {
                Quartiles = withQuartiles ? [double.NaN, double.NaN, double.NaN] : null,
            };
        }

        Vectors.Scale(shares, 1 / present);
        (double mean, double squares) = Descriptive.Moments(x, shares);
        double divisor = 1 - Vectors.Dot(shares, shares);
        double variance = divisor > 1e-12 ? Comparison.WithoutRounding(squares, mean) / divisor : double.NaN;
        return new ArmProfile(mean, Math.Sqrt(variance), present)
        {
            Quartiles = withQuartiles ? Quartiles(x, shares) : null,
        };
    }

    private static double Difference(BalanceColumn column, ArmProfile[] arms)
    {
        double[] gaps =
        [
            .. from arm in Enumerable.Range(0, arms.Length)
            from other in Enumerable.Range(0, arm)
            select column.Standardised(arms[arm].Mean - arms[other].Mean, arm, other),
        ];
        return gaps is [double only] ? only : gaps.Max(Math.Abs);
    }
}
