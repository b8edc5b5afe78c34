using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Effects;

/// <summary>
/// θ_d = Δ(1{D = d} Y) / Δ(1{D = d}), where Δ is the doubly robust effect of the instrument for everyone.
/// </summary>
internal sealed class DoublyRobustCompliers : ArmEstimator
{
    private readonly DoublyRobustMean treatment;
    private readonly DoublyRobustMean[] outcomeInArm;

    public DoublyRobustCompliers(ArmWeighting weighting, double[] outcome, OutcomeModel model, Compute compute)
    {
        DoublyRobustMean Of(Func<int, double> v) =>
            new(weighting.OfInstrument, Vectors.Build(outcome.Length, v), model, compute);

        int[] d = weighting.Sample.Treatment;
        treatment = Of(row => d[row]);
        outcomeInArm = [Of(row => (1 - d[row]) * outcome[row]), Of(row => d[row] * outcome[row])];
    }

    /// <summary>Δ(D), the share of compliers.</summary>
    public static Estimate Share(DoublyRobustMean treatment, Subgroup group)
    {
        Estimate share = treatment.Difference(group);
        if (Math.Abs(share.Value) < 1e-12)
        {
            throw new IpsException(
                $"The instrument does not move the treatment{group.In}, so there are no compliers to speak of."
            );
        }

        return share;
    }

    public override IEnumerable<string> AliasedTerms() => treatment.AliasedTerms();

    public override Func<double, Estimate> Arm(int arm, Subgroup group)
    {
        Estimate share = Share(treatment, group);
        return _ => outcomeInArm[arm].Difference(group) / (arm == 1 ? share : -share);
    }
}
