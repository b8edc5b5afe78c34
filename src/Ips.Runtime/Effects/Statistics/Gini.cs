using Ips.Runtime.Numerics;

namespace Ips.Runtime.Effects.Statistics;

/// <summary>E[w a] / (2μ), where a(y) = E[w |y − Y|].</summary>
internal sealed class Gini : Statistic
{
    public override string Name => "Gini coefficient";

    public override string? Caution(double[] outcome) =>
        outcome.Min() < 0
            ? "The outcome has negative values, so its Gini coefficient can pass 1. Leave them out with keep, "
                + "or compare quantiles with qte."
            : null;

    public override bool IsUnitless => true;

    public override double Value(ArmDistribution arm, double at)
    {
        if (!(arm.Mean > 0))
        {
            throw new IpsException(
                $"The Gini coefficient divides by the mean, which is not positive in {arm.Name}. "
                    + "Use an outcome such as income, or compare quantiles with qte."
            );
        }

        return Vectors.Dot(arm.Shares, Distances(arm)) / (2 * arm.Mean);
    }

    public override double[] Influence(ArmDistribution arm, double at, double value, double bandwidth)
    {
        (double[] distances, double mean) = (Distances(arm), arm.Mean);
        return Vectors.Build(distances.Length, i => (distances[i] / mean) - (value * (1 + (arm.Outcome[i] / mean))));
    }

    /// <summary>a(Y) on the arm's rows, from running sums over the sorted outcomes.</summary>
    private static double[] Distances(ArmDistribution arm)
    {
        double[] distances = new double[arm.Outcome.Length];
        double mean = arm.Mean,
            share = 0,
            total = 0;
        foreach (int row in arm.Sorted)
        {
            share += arm.Shares[row];
            double deviation = arm.Outcome[row] - mean;
            total += arm.Shares[row] * deviation;
            distances[row] = deviation * (2 * share - 1) - 2 * total;
        }

        return distances;
    }
}
