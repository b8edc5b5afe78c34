namespace Ips.Runtime.Effects.Statistics;

/// <summary>The share that has not had the event by a time.</summary>
internal sealed class Survival : Statistic
{
    public override string Name => "survival curve";

    public override Axis Axis => Axis.Times;

    public override bool CanBeShare => true;

    public override bool HasSteps => true;

    public override string WhyNoEValue =>
        "A ratio of survival has no E-value, which is for a ratio of risks. Use risk() with contrast=ratio.";

    public override string OfArm(string outcome) => "survival";

    public override IEnumerable<(double At, double Share)> Steps(ArmDistribution arm, double start, double end) =>
        arm.Curve.SurvivalSteps(end).Prepend((start, 1));

    public override double Value(ArmDistribution arm, double at) => arm.CurveUpTo(at).Survival(at);

    public override double[] Influence(ArmDistribution arm, double at, double value, double bandwidth) =>
        arm.Curve.SurvivalInfluence(at);
}
