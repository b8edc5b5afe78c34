using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Effects;

/// <summary>θ_a = E[norm(t*) μ_a] + E[w_a (Y − μ_a)]. Each μ_a is fitted once, whatever the group and trim.</summary>
internal sealed class DoublyRobustMean(ArmWeighting weighting, double[] outcome, OutcomeModel model, Compute compute)
    : ArmEstimator
{
    private readonly RowVariable?[] predictions = new RowVariable[weighting.Sample.Arms];

    public override Func<double, Estimate> Arm(int arm, Group group) => _ => Mean(arm, group);

    public Estimate Mean(int arm, Group group)
    {
        var y = RowVariable.Fixed(outcome);
        Weights weights = weighting.UsableArm(arm, group);
        if (arm == weighting.Population.OwnArm && weighting.Filter.Observed is null)
        {
            // The arm is the population, so μ cancels and need not be fitted.
            return weights.Average(y);
        }

        RowVariable mu = predictions[arm] ??= Predict(arm);
        return weighting.Target(group).Average(mu) + weights.Average(y - mu);
    }

    private RowVariable Predict(int arm)
    {
        int[] arms = weighting.ArmOfRow;
        bool IsUsed(int row) => arms[row] == arm && weighting.Filter.IsPresent(row);

        return model.Predict(outcome, IsUsed, weighting.ArmNames[arm], weighting.Sample, compute);
    }
}
