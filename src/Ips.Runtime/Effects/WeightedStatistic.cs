using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Effects;

/// <summary>A statistic of the outcome's distribution under an arm's weights.</summary>
internal sealed class WeightedStatistic(ArmWeighting weighting, EffectRequest request) : ArmEstimator
{
    private readonly Dictionary<Subgroup, double> bandwidths = [];

    public override Func<double, Estimate> Arm(int arm, Subgroup group)
    {
        Weights weights = weighting.UsableArm(arm, group);
        ArmDistribution distribution = request.Distribution(weighting, weights, arm, group);
        if (request.FollowUp?.Entry is not null)
        {
            Cautions.AddRange(LateEntry.Cautions(distribution, request.At.Max()));
        }

        return at =>
        {
            double value = request.Statistic.Value(distribution, at);
            return new Estimate(value, () =>
            {
                double[]? own = request.Statistic.Influence(distribution, at, value, Bandwidth(group));
                return own is null ? null : weights.InfluenceOf(own);
            });
        };
    }

    public override double Bandwidth(Subgroup group)
    {
        if (!bandwidths.TryGetValue(group, out double width))
        {
            bandwidths[group] = width = request.Statistic.NeedsDensity
                ? request.Bandwidth(OutcomesInUse(group))
                : double.NaN;
        }

        return width;
    }

    private double[] OutcomesInUse(Subgroup group) =>
        Vectors.Take(request.Outcome, group.Where(request.Outcome.Length, weighting.IsUsed));
}
