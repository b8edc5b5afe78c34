namespace Ips.Runtime.Effects.Statistics;

/// <summary>The area under the survival curve from 0 to a time: the mean time without the event, up to then.</summary>
internal sealed class RestrictedMean : Statistic
{
    public override string Name => "restricted mean";

    public override Axis Axis => Axis.Times;

    public override double Value(ArmDistribution arm, double at)
    {
        (double Time, double Survival)[] curve = arm.Survival.UpTo(at);
        return curve.Length == 0 ? at : curve[0].Time + AreasAfter(curve, at)[0];
    }

    public override double[] Influence(ArmDistribution arm, double at, double value, double bandwidth) =>
        arm.Survival.Influence(AreasAfter(arm.Survival.UpTo(at), at));

    /// <summary>The area from each time of the curve to the limit.</summary>
    private static double[] AreasAfter((double Time, double Survival)[] curve, double limit)
    {
        double[] areas = new double[curve.Length];
        (double area, double next) = (0, limit);
        for (int u = curve.Length - 1; u >= 0; u--)
        {
            areas[u] = area += curve[u].Survival * (next - curve[u].Time);
            next = curve[u].Time;
        }

        return areas;
    }
}
