namespace Ips.Runtime.Effects.Statistics;

/// <summary>The share of outcomes at or below a value.</summary>
internal sealed class Distribution : Statistic
{
    public override string Name => "distribution";

    public override Axis Axis => Axis.Outcomes;

    public override bool CanBeShare => true;

    public override bool HasSteps => true;

    public override string OfArm(string outcome) => "cumulative share";

    public override IEnumerable<(double At, double Share)> Steps(ArmDistribution arm, double start, double end) =>
        arm
            .Sorted.Select(row => arm.Outcome[row])
            .Where(y => y >= start && y <= end)
            .Select(y => (y, arm.Below(y)))
            .Prepend((start, arm.Below(Math.BitDecrement(start))));

    public override double Value(ArmDistribution arm, double at) => arm.Below(at);

    public override double[] Influence(ArmDistribution arm, double at, double value, double bandwidth) =>
        Array.ConvertAll(arm.Outcome, y => (y <= at ? 1 : 0) - value);
}
