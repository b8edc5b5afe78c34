using Ips.Runtime.Inference;

namespace Ips.Runtime.Effects;

/// <summary>A number and its standard error, which is NaN where it has no influence function.</summary>
internal readonly record struct Measured(double Value, double StandardError);

/// <summary>One arm against the control, in one group and at one point.</summary>
/// <param name="Group">The group's place among the levels of <c>by=</c>.</param>
/// <param name="Arm">From 1, since 0 is the control.</param>
/// <param name="At">NaN for a statistic with no points.</param>
/// <param name="Treated">That arm's own value.</param>
/// <param name="Control">The control's.</param>
/// <param name="Gap">Their difference on the contrast's scale.</param>
/// <param name="Influence">Of the gap.</param>
internal sealed record EffectPoint(
    int Group,
    int Arm,
    double At,
    Measured Treated,
    Measured Control,
    Measured Gap,
    double[]? Influence
)
{
    /// <summary>Over the points of this group and arm.</summary>
    public UniformBand? Band { get; init; }

    /// <summary>The p-value of one effect in all groups, for this arm and point.</summary>
    public double EqualGroupsP { get; init; } = double.NaN;

    /// <summary>With several arms, the p-value of one value in all of them, for this group and point.</summary>
    public double EqualArmsP { get; init; } = double.NaN;
}
