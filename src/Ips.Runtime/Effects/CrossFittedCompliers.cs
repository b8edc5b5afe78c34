using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Effects;

/// <summary>
/// <see cref="DoublyRobustCompliers"/> for a learner: θ₁ = c + Δ(D (Y − c)) / Δ(D), and θ₀ = θ₁ − Δ(Y) / Δ(D).
/// The two are the same for least squares. But a learner's fits of D Y and (1 − D) Y do not add up to its fit of Y,
/// and what is left over grows with the level of Y. In this form, adding a constant to Y leaves the effect as it was.
/// </summary>
internal sealed class CrossFittedCompliers : ArmEstimator
{
    private readonly DoublyRobustMean treatment;
    private readonly DoublyRobustMean outcome;
    private readonly DoublyRobustMean outcomeIfTreated;

    /// <summary>c, the median outcome.</summary>
    private readonly double centre;

    public CrossFittedCompliers(ArmWeighting weighting, EffectRequest request, CrossFittedModel model, Compute compute)
    {
        (int[] d, double[] y) = (weighting.Sample.Treatment, request.Outcome);
        DoublyRobustMean Of(Func<int, double> v) =>
            new(weighting.OfInstrument, Vectors.Build(y.Length, v), model, compute);

        double[] present = request.OutcomesOf(Subgroup.All);
        centre = present.Order().ElementAt(present.Length / 2);
        treatment = Of(row => d[row]);
        outcome = Of(row => y[row]);
        outcomeIfTreated = Of(row => d[row] * (y[row] - centre));
    }

    public override Func<double, Estimate> Arm(int arm, Subgroup group)
    {
        Estimate share = DoublyRobustCompliers.Share(treatment, group);
        Estimate centred = outcomeIfTreated.Difference(group) / share;
        Estimate treated = new(centre + centred.Value, () => centred.Psi);
        return _ => arm == 1 ? treated : treated - outcome.Difference(group) / share;
    }

    public override (double Learner, double Linear)? Explained() => outcome.Explained();
}
