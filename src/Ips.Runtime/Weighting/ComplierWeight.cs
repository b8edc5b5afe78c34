using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Weighting;

/// <summary>
/// The weights for compliers, from u₁ = Z/p and u₀ = (1 − Z)/(1 − p). Wald's form normalises those first.
/// </summary>
internal static class ComplierWeight
{
    /// <summary>
    /// c = u₁ − u₀. The control arm's sign is turned, so that each arm's mean is the share of compliers.
    /// </summary>
    public static RowVariable InOwnArm(WeightFit fit, Compute compute)
    {
        int[] d = fit.Sample.Treatment;
        (RowVariable u0, RowVariable u1) = InstrumentWeights(fit, compute);
        return (u1 - u0).Times(row => 2 * d[row] - 1);
    }

    /// <summary>Abadie's κ = 1 − D u₀ − (1 − D) u₁.</summary>
    public static RowVariable Kappa(WeightFit fit, Compute compute)
    {
        (RowVariable always, RowVariable never) = NonCompliers(fit, compute);
        return RowVariable.Fixed(Vectors.Filled(fit.Sample.Count, 1)) - always - never;
    }

    /// <summary>
    /// D u₀ picks out those who are treated though unassigned, and (1 − D) u₁ those who are not though assigned.
    /// </summary>
    public static (RowVariable Always, RowVariable Never) NonCompliers(WeightFit fit, Compute compute)
    {
        int[] d = fit.Sample.Treatment;
        (RowVariable u0, RowVariable u1) = InstrumentWeights(fit, compute);
        return (u0.Times(row => d[row]), u1.Times(row => 1 - d[row]));
    }

    private static (RowVariable U0, RowVariable U1) InstrumentWeights(WeightFit fit, Compute compute)
    {
        int[] z = fit.Sample.Modelled;
        RowVariable inverse = fit.InOwnArm(Population.Everyone, compute);
        RowVariable Arm(int arm)
        {
            RowVariable u = inverse.Where(row => z[row] == arm);
            return fit.Score?.Options.Compliers == ComplierWeights.Kappa ? u : u.Normalised(fit.Sample.Mass);
        }

        return (Arm(0), Arm(1));
    }
}
