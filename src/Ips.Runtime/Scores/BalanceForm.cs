namespace Ips.Runtime.Scores;

/// <summary>A weight as constant + factor × t/q, where q is the probability of the row's own modelled arm.</summary>
internal delegate (double Constant, double Factor) WeightRule(int treatment, int modelled);

/// <summary>The imbalances h that IPS makes small: each weight of <paramref name="Arms"/> less the target's.</summary>
/// <param name="Name">Whose balance it measures. Only objectives of one name can be compared.</param>
/// <param name="Population">Gives the tilt t.</param>
/// <param name="Arms">A weight for each imbalance.</param>
/// <param name="Target">
/// With one, all the weights are normalised. With none, each weight is an imbalance as it is.
/// </param>
internal sealed record BalanceForm(
    string Name,
    Population Population,
    IReadOnlyList<WeightRule> Arms,
    WeightRule? Target
)
{
    private static readonly WeightRule One = (_, _) => (1, 0);

    /// <summary>D c and (1 − D) c against Abadie's κ, with c = Z/p − (1 − Z)/(1 − p): the paper's local IPS.</summary>
    private static readonly BalanceForm Kappa = new(
        "compliers",
        Population.Everyone,
        [Complier(0), Complier(1)],
        Abadie
    );

    public bool IsNormalised => Target is not null;

    public static BalanceForm Of(Sample sample, ScoreOptions options)
    {
        Population everyone = Population.Everyone;
        if (sample.Arms > 2)
        {
            // h_a = 1{D = a}/p_a − 1. Normalised, one arm's intercept can run off.
            WeightRule[] gaps = [.. Enumerable.Range(0, sample.Arms).Select(arm => Arm(arm, constant: -1))];
            return new BalanceForm($"everyone, in {sample.Arms} arms", everyone, gaps, null);
        }

        if (sample.Instrument is not null)
        {
            return options.Compliers == ComplierWeights.Wald
                ? new BalanceForm("the instrument's arms", everyone, [Arm(0), Arm(1)], One)
                : Kappa;
        }

        if (options.Normalise)
        {
            return new BalanceForm("the treated, normalised", everyone, [Arm(0)], One);
        }

        // For a target, r = a₁ − a₀. Normalised weights hardly feel the intercept, which would then drift.
        return options.Target == everyone
            ? new BalanceForm(everyone.People, everyone, [Arm(0), Arm(1)], One)
            : new BalanceForm(options.Target.People, options.Target, [(d, _) => (0, 2 * d - 1)], null);
    }

    /// <summary>κ = 1 − D (1 − Z)/(1 − p) − (1 − D) Z/p: 1 where D = Z, and otherwise 1 − 1/q.</summary>
    private static (double Constant, double Factor) Abadie(int d, int z) => (1, d == z ? 0 : -1);

    private static WeightRule Arm(int arm, double constant = 0) => (_, modelled) => (constant, modelled == arm ? 1 : 0);

    /// <summary>The control arm's sign is turned, so that each arm's mean is the share of compliers.</summary>
    private static WeightRule Complier(int arm) =>
        (d, z) =>
            (
                0,
                d != arm ? 0
                : d == z ? 1
                : -1
            );
}
