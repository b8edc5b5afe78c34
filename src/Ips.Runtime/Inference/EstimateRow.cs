namespace Ips.Runtime.Inference;

/// <summary>A number and its standard error, which is NaN where it has no influence function.</summary>
internal readonly record struct Measured(double Value, double StandardError);

/// <summary>Which of a set's estimates one is. A part that does not apply is null, 0 or NaN.</summary>
/// <param name="Group">The level of <c>by=</c>.</param>
/// <param name="Arm">The arm that is set against the control, which is arm 0.</param>
/// <param name="Term">A regression's column, or the name of a bound.</param>
/// <param name="At">The quantile, outcome value, time or Γ.</param>
internal sealed record EstimateKey(string? Group = null, int Arm = 0, string? Term = null, double At = double.NaN)
{
    /// <summary>
    /// Whether it only serves a joint test, as a curve's coefficient does. Such rows come last, and are not shown.
    /// </summary>
    public bool IsAuxiliary { get; init; }
}

/// <summary>An estimate as its estimator gives it, before its error is measured.</summary>
/// <param name="Key">Which it is.</param>
/// <param name="Value">On the scale where inference is made: for a ratio, its logarithm.</param>
/// <param name="Size">Of the numbers that it is computed from, which sets what rounding can leave of zero.</param>
internal sealed record Quantity(EstimateKey Key, Estimate Value, double Size)
{
    /// <summary>The treated's and then the control's own value, if it compares two.</summary>
    public Estimate[] Arms { get; init; } = [];

    public Contrast Contrast { get; init; } = Contrast.Difference;

    /// <summary>The error that its solver may leave.</summary>
    public double Slack { get; init; }

    public static Quantity Comparing(EstimateKey key, Estimate treated, Estimate control, Contrast contrast) =>
        new(
            key,
            contrast.ToScale(treated) - contrast.ToScale(control),
            contrast.IsRatio ? 1 : Math.Abs(treated.Value) + Math.Abs(control.Value)
        )
        {
            Arms = [treated, control],
            Contrast = contrast,
        };
}

/// <summary>One estimate of a set, on the scale where inference is made.</summary>
internal sealed record EstimateRow(EstimateKey Key, double Value, double StandardError)
{
    public InfluenceFunction? Psi { get; init; }

    /// <summary>The same on each row.</summary>
    public double[]? Influence => Psi?.Whole();

    /// <summary>Those of its interval and p-value.</summary>
    public double Degrees { get; init; } = double.PositiveInfinity;

    /// <summary>Over imputed copies, the share of its variance that the gaps cause.</summary>
    public double MissingShare { get; init; } = double.NaN;

    /// <summary>The treated's and then the control's own value, if it compares two.</summary>
    public Measured[] Arms { get; init; } = [];

    /// <summary>Whether the value is only what rounding or the optimiser leaves of zero.</summary>
    public bool IsNil { get; init; }

    /// <summary>Over the points of its curve.</summary>
    public UniformBand? Band { get; init; }

    /// <summary>The p-value of the same value in all groups.</summary>
    public double EqualGroupsP { get; init; } = double.NaN;

    /// <summary>On the overall row of an event study, the p-value of no effect before treatment.</summary>
    public double PretrendP { get; init; } = double.NaN;

    /// <summary>The p-value of a curve that is flat, from its coefficients.</summary>
    public double FlatP { get; init; } = double.NaN;

    /// <summary>With several arms, the p-value of no difference between any of them.</summary>
    public double EqualArmsP { get; init; } = double.NaN;
}
