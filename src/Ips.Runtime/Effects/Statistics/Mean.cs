using Ips.Runtime.Numerics;

namespace Ips.Runtime.Effects.Statistics;

internal sealed class Mean : Statistic
{
    public override string Name => "mean";

    public override bool CanBeShare => true;

    public override double Value(ArmDistribution arm, double at) => arm.Mean;

    public override double[] Influence(ArmDistribution arm, double at, double value, double bandwidth) =>
        Vectors.Shifted(arm.Outcome, -value);
}
