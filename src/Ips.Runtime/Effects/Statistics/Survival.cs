using Ips.Runtime.Numerics;

namespace Ips.Runtime.Effects.Statistics;

/// <summary>The share that has not had the event by a time.</summary>
internal sealed class Survival : Statistic
{
    public override string Name => "survival curve";

    public override Axis Axis => Axis.Times;

    public override bool CanBeShare => true;

    public override bool HasSteps => true;

    public override string OfArm(string outcome) => "survival";

    public override IEnumerable<(double At, double Share)> Steps(ArmDistribution arm, double start, double end) =>
        arm.Survival.UpTo(end).Prepend((start, 1));

    public override double Value(ArmDistribution arm, double at) =>
        arm.Survival.UpTo(at) is [.., var last] ? last.Survival : 1;

    public override double[] Influence(ArmDistribution arm, double at, double value, double bandwidth) =>
        arm.Survival.Influence(Vectors.Filled(arm.Survival.UpTo(at).Length, value));
}
