namespace Ips.Runtime.Effects.Statistics;

/// <summary>
/// The share that has had the event by a time: Aalen and Johansen's cumulative incidence, which allows for
/// competing events.
/// </summary>
internal sealed class Risk : Statistic
{
    public override string Name => "risk";

    public override bool IsOfEvent => true;

    public override Axis Axis => Axis.Times;

    public override bool CanBeShare => true;

    public override bool HasSteps => true;

    public override bool TakesCompeting => true;

    public override string OfArm(string outcome) => "risk";

    public override IEnumerable<(double At, double Share)> Steps(ArmDistribution arm, double start, double end) =>
        arm.Curve.RiskSteps(end).Prepend((start, 0));

    public override double Value(ArmDistribution arm, double at) => arm.CurveUpTo(at).Risk(at);

    public override double[] Influence(ArmDistribution arm, double at, double value, double bandwidth) =>
        arm.Curve.RiskInfluence(at);
}
