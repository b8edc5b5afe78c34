using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Design;
using Ips.Runtime.Inference;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Figures;
using Ips.Runtime.Presentation.Reports;

namespace Ips.Runtime.Presentation.Views;

/// <summary>One comparison of an arm with the control, in the words of a clinical table.</summary>
internal sealed record ClinicalEntry(EstimateWords Words, ModelEstimate One)
{
    public Question Question => One.Part.Question;

    public string Outcome => Words.EventOrOutcome;

    /// <summary>What its row is about, but for the time.</summary>
    public string Subject => FigureText.Join(Outcome, Words.Group(One), EstimateWords.Arms(One));

    public string TimeName =>
        Question.Outcome is Call { Function: "Surv" } both ? Words.Labels.Column(both.Arguments[^2])
        : Question.IsSustained ? Words.AxisName
        : Words.Outcome;

    public string People => EstimateText.People(Question.Population, Question.Trim, [One.Model], Question.Subset);

    /// <summary>What sets it apart from a plain weighted comparison.</summary>
    public string Method =>
        FigureText.Join(
            Question.Adjust is not null || OtherTerms.Length > 0 ? "adjusted" : null,
            Question.Cap is null ? null : "weights cut",
            Question.Observed is null ? null : "weighted for loss"
        );

    public string? ValueName =>
        Question.Regression is not null ? null
        : IsRisk ? "Risk, %"
        : "Mean";

    public string Measure =>
        Question.Regression is { } form ? form.Ratio!
        : Question.Contrast.NeedsShares ? Question.Contrast.Title
        : $"{(IsRisk ? "risk" : "mean")} {Question.Contrast.Title}";

    /// <summary>Differences come first, then ratios, then those of regressions.</summary>
    public int Order =>
        Question.Regression is not null ? 2
        : Question.Contrast.IsRatio ? 1
        : 0;

    public bool IsInPoints => IsRisk && Order == 0;

    private bool IsRisk { get; } = One.Part.IsShare;

    private DesignColumn[] OtherTerms =>
        [.. (Question.Regression?.Columns ?? []).Where(column => !column.IsIntercept && column != One.Column)];

    /// <summary>An effect's estimates, or a regression's coefficients of the treatment.</summary>
    public static IEnumerable<ClinicalEntry> All(EstimateWords words, Result result) =>
        result.AllEstimates.Where(one => one.IsOfTreatment).Select(one => new ClinicalEntry(words, one));

    /// <summary>As in "by 30 days", if the time's name or label is such a unit.</summary>
    public string By(double time) =>
        TimeName.ToUpperInvariant() is "HOURS" or "DAYS" or "WEEKS" or "MONTHS" or "YEARS"
            ? $"by {Wording.Number(time)} {TimeName}"
            : $"by time {Wording.Number(time)}";

    /// <summary>The covariates of a regression, in a sentence.</summary>
    public string? Adjustment() =>
        OtherTerms.Length == 0
            ? null
            : $"The adjusted {Measure} is conditional on {ScoreMethods.Terms(One.Model, OtherTerms)}.";

    public string Value(bool isControl, int? decimals)
    {
        Measured arm = isControl ? One.Control : One.Treated;
        return Digits.Fixed(IsRisk ? 100 * arm.Value : arm.Value, decimals ?? (IsRisk ? PercentPlaces : MeanPlaces));
    }

    /// <summary>As in "0.79 (0.66 to 0.95)".</summary>
    public string Cell(int? decimals)
    {
        double Shown(double value) =>
            Question.Regression is not null ? Math.Exp(value)
            : IsInPoints ? 100 * value
            : value;
        int places = decimals
            ?? (
                IsInPoints ? PercentPlaces
                : Order > 0 ? Math.Max(2, Digits.For(Shown(One.Lower)) - 1)
                : MeanPlaces
            );
        return EstimateText.WithRange(Shown(One.Value), Shown(One.Lower), Shown(One.Upper), places);
    }

    /// <summary>One decimal, and more for a rare event.</summary>
    private int PercentPlaces => Math.Clamp(Digits.For(100 * Math.Max(One.Treated.Value, One.Control.Value)) - 1, 1, 4);

    private int MeanPlaces => Digits.For(10 * One.Control.StandardError);
}
