using Ips.Runtime.Numerics;
using MathNet.Numerics.RootFinding;

namespace Ips.Runtime.Effects;

/// <summary>The bandwidth rules that R's <c>density</c> offers, by their names there.</summary>
internal static class Bandwidth
{
    private const int Bins = 1000;

    public static IReadOnlyDictionary<string, Func<double[], double>> Rules { get; } =
        new Dictionary<string, Func<double[], double>>
        {
            ["nrd0"] = y => 0.9 * Spread(y, 1.34) * Math.Pow(y.Length, -0.2),
            ["nrd"] = y => 1.06 * Spread(y, 1.34) * Math.Pow(y.Length, -0.2),
            ["ucv"] = y =>
                CrossValidate(y, (pairs, h) =>
                    (0.5 + (pairs.Sum(h, d => Math.Exp(-d / 4) - (Math.Sqrt(8) * Math.Exp(-d / 2))) / y.Length)) / h
                ),
            ["bcv"] = y =>
                CrossValidate(y, (pairs, h) =>
                    (1 + (pairs.Sum(h, d => Math.Exp(-d / 4) * ((d * d) - (12 * d) + 12)) / (32.0 * y.Length))) / h
                ),
            ["SJ"] = SheatherJones,
        };

    /// <summary>
    /// The lesser of the standard deviation and the scaled interquartile range, or the first alone when the second is
    /// 0.
    /// </summary>
    private static double Spread(double[] y, double divisor)
    {
        double[] sorted = [.. y];
        Array.Sort(sorted);
        double range = Descriptive.Quantile(sorted, 0.75) - Descriptive.Quantile(sorted, 0.25),
            deviation = Descriptive.StandardDeviation(y);
        return range > 0 ? Math.Min(deviation, range / divisor) : deviation;
    }

    /// <summary>
    /// The best bandwidth between the oversmoothed one and a tenth of it. Finer and finer grids find the least of
    /// several minima.
    /// </summary>
    private static double CrossValidate(double[] y, Func<Pairs, double, double> criterion)
    {
        var pairs = new Pairs(y);
        double most = 1.144 * Descriptive.StandardDeviation(y) * Math.Pow(y.Length, -0.2),
            best = 0.55 * most;
        for (double step = 0.45 * most / 16; step > 1e-8 * most; step /= 16)
        {
            best = Enumerable
                .Range(-16, 33)
                .Select(i => Math.Clamp(best + (i * step), 0.1 * most, most))
                .MinBy(h => criterion(pairs, h));
        }

        return best;
    }

    /// <summary>Sheather and Jones (1991), solving their equation.</summary>
    private static double SheatherJones(double[] y)
    {
        var pairs = new Pairs(y);
        double n = y.Length,
            scale = Spread(y, 1.349),
            norm = n * (n - 1) * Math.Sqrt(2 * Math.PI);
        double Second(double h) =>
            ((2 * pairs.Sum(h, d => Math.Exp(-d / 2) * ((d * d) - (6 * d) + 3))) + (3 * n)) / (norm * Math.Pow(h, 5));
        double Third(double h) =>
            ((15 * n) - (2 * pairs.Sum(h, d => Math.Exp(-d / 2) * ((d * d * d) - (15 * d * d) + (45 * d) - 15))))
            / (norm * Math.Pow(h, 7));
        double pilot =
            1.357
            * Math.Pow(
                Second(1.24 * scale * Math.Pow(n, -1 / 7.0)) / Third(1.23 * scale * Math.Pow(n, -1 / 9.0)),
                1 / 7.0
            );
        double most = 1.144 * scale * Math.Pow(n, -0.2);
        double Gap(double share) =>
            (Math.Pow(2 * Math.Sqrt(Math.PI) * n * Second(pilot * Math.Pow(share * most, 5 / 7.0)), -0.2) / most)
            - share;
        for (double widen = 1; widen < 1e8; widen *= 1.2)
        {
            if (
                Gap(0.1 / widen) * Gap(widen) <= 0
                && Brent.TryFindRoot(Gap, 0.1 / widen, widen, 1e-10, 200, out double root)
            )
            {
                return root * most;
            }
        }

        throw new IpsException(
            "bandwidth=SJ has no solution for this outcome, whose values are too sparse. Use nrd0, or give a number."
        );
    }

    /// <summary>The pairs of outcomes, counted by their distance in bins.</summary>
    private sealed class Pairs
    {
        private readonly double[] counts = new double[Bins];
        private readonly double width;

        public Pairs(double[] y)
        {
            width = (y.Max() - y.Min()) * 1.01 / Bins;
            double first = Math.Truncate(y.Min() / width);
            double[] bins = new double[Bins];
            Array.ForEach(y, value => bins[(int)Math.Min(Math.Truncate(value / width) - first, Bins - 1)]++);
            for (int gap = 0; gap < Bins; gap++)
            {
                counts[gap] = Vectors.Dot(bins.AsSpan(gap), bins);
            }

            counts[0] = (counts[0] - y.Length) / 2;
        }

        /// <summary>The sum over pairs of a function of (distance / h)².</summary>
        public double Sum(double h, Func<double, double> term) =>
            Vectors.Dot(counts, Vectors.Build(Bins, gap => term(gap * width / h * (gap * width / h))));
    }
}
