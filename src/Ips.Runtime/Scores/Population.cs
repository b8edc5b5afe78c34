using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The tilt t of a row, from each arm's probability. Arm 0 is the control.</summary>
internal delegate Dual Tilt(ReadOnlySpan<Dual> p);

/// <summary>Whom the weights imitate: a tilt t of the sample. Arm a has the weight 1{D = a} t / p_a.</summary>
/// <param name="Name">As <c>target=</c>, <c>among=</c> and the JSON write it.</param>
/// <param name="People">As in "the effect for the treated".</param>
/// <param name="Letter">What ends the names of its effects, as in att and qtt.</param>
/// <param name="Tilt">Written with duals, so that its derivatives follow.</param>
internal sealed record Population(string Name, string People, string Letter, Tilt Tilt)
{
    public static Population Everyone { get; } = new("all", "everyone", "e", _ => 1);

    public static Population Overlap { get; } = new("overlap", "the overlap population", "o", Harmonic);

    public static Population Treated { get; } = new("treated", "the treated", "t", p => p[1]) { OwnArm = 1 };

    /// <summary>Those that need no instrument.</summary>
    public static IReadOnlyList<Population> All { get; } =
    [Everyone, Treated, new("control", "the controls", "u", p => p[0]) { OwnArm = 0 }, Overlap];

    /// <summary>Their weights are made from those for everyone in each arm of the instrument.</summary>
    public static Population Compliers { get; } = Everyone with { Name = "compliers", People = "compliers" };

    /// <summary>The arm whose rows are this population, if there is one.</summary>
    public int? OwnArm { get; init; }

    /// <summary>t / p_a, for a row in arm a.</summary>
    public Dual Weight(ReadOnlySpan<Dual> p, int arm) => Tilt(p) / p[arm];

    /// <summary>1 / Σ (1/p_a), which is p₀ p₁ for two arms (Li, Morgan and Zaslavsky 2018).</summary>
    private static Dual Harmonic(ReadOnlySpan<Dual> p)
    {
        Dual sum = 0;
        foreach (Dual probability in p)
        {
            if (probability.Value < 1e-300)
            {
                return 0;
            }

            sum += 1 / probability;
        }

        return 1 / sum;
    }
}
