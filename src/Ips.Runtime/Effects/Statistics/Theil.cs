using Ips.Runtime.Numerics;

namespace Ips.Runtime.Effects.Statistics;

/// <summary>E[w r log r], where r = Y/μ and 0 log 0 = 0. That is ν/μ − log μ with nothing left to cancel.</summary>
internal sealed class Theil : Statistic
{
    public override string Name => "Theil index";

    public override bool IsUnitless => true;

    public override double Value(ArmDistribution arm, double at)
    {
        RequireNonNegative(arm);
        return Vectors.Dot(arm.Shares, Array.ConvertAll(arm.Outcome, y => TimesLog(y / arm.Mean)));
    }

    public override double[] Influence(ArmDistribution arm, double at, double value, double bandwidth) =>
        Array.ConvertAll(arm.Outcome, y => TimesLog(y / arm.Mean) - value - (value + 1) * (y / arm.Mean - 1));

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
