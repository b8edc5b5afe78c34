using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Inference;
using Ips.Runtime.Scores;
using Ips.Runtime.Staggered;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>Some terms as they were written, and the columns of them that are in use.</summary>
internal sealed record TermsInUse(Expression Written, IReadOnlyList<DesignColumn> Columns, DesignSchema Schema);

/// <summary>
/// What an estimate answers: on what, for whom, and adjusted how. Headings, notes, the report, the JSON and the
/// clients all say it from this value, so none can claim or omit what another does not.
/// </summary>
/// <param name="Outcome">As it was written. For a regression, the whole left side.</param>
/// <param name="Population">Whom the weights imitate.</param>
/// <param name="Uncertainty">How its errors and intervals were made.</param>
internal sealed record Question(Expression Outcome, Population Population, Uncertainty Uncertainty)
{
    /// <summary>What an effect compares. Null for a regression.</summary>
    public Statistic? Statistic { get; init; }

    /// <summary>Null for an effect.</summary>
    public RegressionForm? Regression { get; init; }

    public Contrast Contrast { get; init; } = Contrast.Difference;

    public Axis Axis { get; init; }

    /// <summary>What its points are, where the axis does not say: "time since treatment", or a column.</summary>
    public string? AxisName { get; init; }

    /// <summary>The points as the data spell them, where they are not plain numbers.</summary>
    public IReadOnlyDictionary<double, string>? PointNames { get; init; }

    /// <summary>The point that the others are set against.</summary>
    public double? Reference { get; init; }

    /// <summary>For difference in differences, what each row is for.</summary>
    public Over? Over { get; init; }

    /// <summary>
    /// For a dose's response or an effect along a covariate: that column, and the terms of the curve.
    /// </summary>
    public (Expression Column, TermsInUse Terms)? Curve { get; init; }

    /// <summary>How many coefficients the curve has, beside its intercept.</summary>
    public int CurveSlopes { get; init; }

    /// <summary>Whether each arm has a whole curve to draw.</summary>
    public bool HasSteps { get; init; }

    /// <summary>Whether it compares always being treated with never.</summary>
    public bool IsSustained { get; init; }

    /// <summary>Whether it is a mean outcome and no contrast, so that a test of zero would mean nothing.</summary>
    public bool IsLevel { get; init; }

    /// <summary>The points on that axis, or the one point NaN.</summary>
    public double[] At { get; init; } = [double.NaN];

    /// <summary>What counts as the event, in the data's own words, as in "died = 0 (Dead)".</summary>
    public string? Event { get; init; }

    /// <summary>The same as it was written.</summary>
    public Expression? EventColumn { get; init; }

    /// <summary>What a labelled outcome's numbers stand for, as in "ill is 1 for 1 (Yes), and 0 for 2 (No)".</summary>
    public string? OutcomeCodes { get; init; }

    /// <summary>The same for an event that rules that one out.</summary>
    public string? Competing { get; init; }

    public Expression? CompetingColumn { get; init; }

    /// <summary>When each row came under observation.</summary>
    public Expression? Entry { get; init; }

    /// <summary>The rows that a regression uses, of its model's.</summary>
    public Expression? Subset { get; init; }

    public Expression? By { get; init; }

    public double Trim { get; init; }

    public double? Cap { get; init; }

    /// <summary>The terms of the outcome model, and what kind it is.</summary>
    public (TermsInUse Terms, string Model)? Adjust { get; init; }

    /// <summary>The terms that weight for missing outcomes.</summary>
    public TermsInUse? Observed { get; init; }

    /// <summary>Whether any of its numbers rests on the seed.</summary>
    public bool IsSeeded { get; init; }
}

/// <summary>What a regression fits.</summary>
/// <param name="Kind">As in "a weighted Cox regression".</param>
/// <param name="Ratio">What e to a coefficient is called, if it means anything.</param>
/// <param name="Columns">Those that get a coefficient.</param>
internal sealed record RegressionForm(string Kind, string? Ratio, IReadOnlyList<DesignColumn> Columns)
{
    /// <summary>Whose method Cox's model uses for tied times.</summary>
    public string? Ties { get; init; }

    /// <summary>The columns within whose levels Cox's model has its own baseline hazards.</summary>
    public IReadOnlyList<Expression> Strata { get; init; } = [];

    public IReadOnlyList<Expression> Offsets { get; init; } = [];

    /// <summary>How its variables became columns.</summary>
    public DesignSchema? Schema { get; init; }
}
