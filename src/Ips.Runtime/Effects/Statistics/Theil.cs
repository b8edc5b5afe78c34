using Ips.Runtime.Numerics;

namespace Ips.Runtime.Effects.Statistics;

/// <summary>ν/μ − log μ, where ν = E[w Y log Y] and 0 log 0 = 0.</summary>
internal sealed class Theil : Statistic
{
    public override string Name => "Theil index";

    public override double Value(ArmDistribution arm, double at)
    {
        RequireNonNegative(arm);
        return Entropy(arm) / arm.Mean - Math.Log(arm.Mean);
    }

    public override double[] Influence(ArmDistribution arm, double at, double value, double bandwidth)
    {
        (double mean, double entropy) = (arm.Mean, Entropy(arm));
        return Array.ConvertAll(arm.Outcome, y =>
            (TimesLog(y) - entropy) / mean - (entropy + mean) * (y - mean) / (mean * mean)
        );
    }

    private static double Entropy(ArmDistribution arm) =>
        Vectors.Dot(arm.Shares, Array.ConvertAll(arm.Outcome, TimesLog));

    private static double TimesLog(double y) => y > 0 ? y * Math.Log(y) : 0;

    private static void RequireNonNegative(ArmDistribution arm)
    {
        if (!(arm.Mean > 0) || arm.Outcome[arm.Sorted[0]] < 0)
        {
            throw new IpsException(
                "The Theil index takes logarithms, so no outcome may be negative and each arm needs a positive mean. "
                    + "Use keep to leave such rows out, or compare quantiles with qte."
            );
        }
    }
}
