namespace Ips.Runtime.Scores;

/// <summary>A weight before normalising, as constant + slope × odds. The two depend only on the row's treatment and modelled variable.</summary>
internal delegate (double Constant, double Slope) WeightRule(bool treated, bool modelled);

/// <summary>Whom the weights imitate: a rule for each arm, and for the target that IPS compares them with.</summary>
internal sealed record Population(string Name, WeightRule TreatedArm, WeightRule ControlArm, WeightRule Target)
{
    /// <summary>D/p and (1 − D)/(1 − p).</summary>
    public static Population Everyone { get; } =
        new("everyone", (d, _) => d ? (1, 1) : (0, 0), (d, _) => d ? (0, 0) : (1, 1), (_, _) => (1, 0));

    /// <summary>D and (1 − D) p/(1 − p).</summary>
    public static Population Treated { get; } =
        new("the treated", (d, _) => (d ? 1 : 0, 0), (d, _) => (0, d ? 0 : 1), (d, _) => (d ? 1 : 0, 0));

    /// <summary>
    /// D c, (1 − D) c and Abadie's κ, with c = Z/p − (1 − Z)/(1 − p). The control arm's sign is turned, so that each mean is the share of compliers.
    /// </summary>
    public static Population Compliers { get; } =
        new(
            "compliers",
            (d, z) =>
                !d ? (0, 0)
                : z ? (1, 1)
                : (-1, -1),
            (d, z) =>
                d ? (0, 0)
                : z ? (-1, -1)
                : (1, 1),
            (d, z) => d == z ? (1, 0) : (0, -1)
        );

    /// <summary>Everyone, with the instrument's two values as the arms.</summary>
    public static Population ByAssignment { get; } =
        new("everyone", (_, z) => z ? (1, 1) : (0, 0), (_, z) => z ? (0, 0) : (1, 1), (_, _) => (1, 0));

    public WeightRule Arm(bool treated) => treated ? TreatedArm : ControlArm;
}
