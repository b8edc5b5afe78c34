namespace Ips.Runtime.Effects.Statistics;

/// <summary>The area under the survival curve from 0 to a time: the mean time without the event, up to then.</summary>
internal sealed class RestrictedMean : Statistic
{
    public override string Name => "restricted mean";

    public override Axis Axis => Axis.Times;

    public override double Value(ArmDistribution arm, double at) => arm.CurveUpTo(at).RestrictedMean(at);

    public override double[] Influence(ArmDistribution arm, double at, double value, double bandwidth) =>
        arm.Curve.RestrictedMeanInfluence(at);
}
