using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Effects;

/// <summary>θ_a = E[norm(t*) μ_a] + E[w_a (Y − μ_a)]. Each μ_a is fitted once, whatever the group and trim.</summary>
internal sealed class DoublyRobustMean(ArmWeighting weighting, double[] outcome, OutcomeModel model, Compute compute)
    : ArmEstimator
{
    private readonly RowVariable?[] predictions = new RowVariable[weighting.Sample.Arms];
    private readonly RowVariable?[] residuals = new RowVariable[weighting.Sample.Arms];
    private readonly List<string> aliased = [];

    /// <summary>When the arm is the population and has every outcome, μ cancels and need not be fitted.</summary>
    public static bool NeedsModel(int arm, Population population, RowFilter filter) =>
        arm != population.OwnArm || filter.Observed is not null;

    public override Func<double, Estimate> Arm(int arm, Subgroup group) => _ => Mean(arm, group);

    public override (double Learner, double Linear)? Explained()
    {
        var fitted = Vectors
            .Where(predictions.Length, arm => predictions[arm] is not null)
            .Select(arm => (RowsOf(arm), predictions[arm]!.Values));
        return (model as CrossFittedModel)?.Explained(outcome, fitted, weighting.Sample, compute);
    }

    public override IEnumerable<string> AliasedTerms() => aliased.Distinct();

    /// <summary>θ₁ − θ₀.</summary>
    public Estimate Difference(Subgroup group) => Mean(1, group) - Mean(0, group);

    /// <summary>μ_a.</summary>
    public RowVariable Prediction(int arm) => predictions[arm] ??= Predict(arm);

    private Estimate Mean(int arm, Subgroup group)
    {
        var y = RowVariable.Fixed(outcome);
        Weights weights = weighting.UsableArm(arm, group);
        if (!NeedsModel(arm, weighting.Population, weighting.Filter))
        {
            return weights.Average(y);
        }

        RowVariable mu = Prediction(arm);
        RowVariable residual = residuals[arm] ??= y - mu;
        return weighting.Target(group).Average(mu) + weights.Average(residual);
    }

    private Func<int, bool> RowsOf(int arm)
    {
        int[] arms = weighting.ArmOfRow;
        return row => arms[row] == arm && weighting.Filter.IsPresent(row);
    }

    private RowVariable Predict(int arm)
    {
        OutcomeModel own = model.Within(RowsOf(arm), weighting.Sample, compute);
        aliased.AddRange(model.Terms.Names.Except(own.Terms.Names));
        return own.Predict(outcome, RowsOf(arm), weighting.ArmNames[arm], weighting.Sample, compute);
    }
}
