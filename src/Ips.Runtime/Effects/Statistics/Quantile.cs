namespace Ips.Runtime.Effects.Statistics;

internal sealed class Quantile : Statistic
{
    public override string Name => "quantiles";

    public override Axis Axis => Axis.Quantiles;

    public override bool NeedsDensity => true;

    public override double Value(ArmDistribution arm, double at) => arm.Quantile(at);

    public override double[]? Influence(ArmDistribution arm, double at, double value, double bandwidth) =>
        arm.Density(value, bandwidth) is > 0 and var density
            ? Array.ConvertAll(arm.Outcome, y => (at - (y <= value ? 1 : 0)) / density)
            : null;
}
