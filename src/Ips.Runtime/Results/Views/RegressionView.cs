using Ips.Lang.Diagnostics;
using Ips.Runtime.Output;
using Ips.Runtime.Regressions;
using Ips.Runtime.Results.Plans;

namespace Ips.Runtime.Results.Views;

/// <summary>A regression's models side by side.</summary>
internal sealed partial class RegressionView(Regression regression) : View
{
    private const string Intercept = "(Intercept)";

    private IReadOnlyList<RegressionPart> Parts => regression.Parts;

    private RegressionRequest Request => Parts[0].Request;

    private Model[] Models => [.. Parts.Select(part => part.Model)];

    /// <summary>What e to a coefficient is called, if it means anything.</summary>
    private string? Ratio => Request.Events is null ? Request.Family.Ratio : "hazard ratio";

    public string Meaning
    {
        get
        {
            string kind =
                Request.Events is not null ? "Cox"
                : Request.Quantiles is not null ? "quantile"
                : Request.Family.Model;
            return $"weighted {kind} regression of {Outcome} for {EstimateText.People(Request.Population, Request.Filter.Trim, Models)}";
        }
    }

    public string Outcome => Labels.Column(regression.Statement.Subject!.ToString());

    private Labels Labels => field ??= Labels.Of(Parts[0].Model);

    /// <summary>Each term for people. Terms whose labels are alike keep their plain names too.</summary>
    private Dictionary<string, string> TermNames =>
        field ??= regression
            .Estimates.Select(one => one.Term)
            .Distinct()
            .GroupBy(Labels.Regressor)
            .SelectMany(same => same.Select(term => (term, same.Count() > 1 ? $"{same.Key} ({term})" : same.Key)))
            .ToDictionary();

    private string Title => $"regress {regression.Name}: the {Meaning}";

    private string Interval => EstimateText.Interval(Request.Uncertainty);

    public override IEnumerable<Grid> Summary() => [Table(Title, isFull: false)];

    public override IEnumerable<Grid> Full() => [Table(Title, isFull: true)];

    public override IEnumerable<Grid> Saved() =>
        [EstimateText.WithWarnings(Table($"The {Meaning}", isFull: false), regression)];

    public override IEnumerable<(string List, Fields Record)> Records() =>
        regression.Estimates.Select(one =>
            (
                "regressions",
                new Fields
                {
                    ["name"] = regression.Name,
                    ["model"] = one.Model,
                    ["at"] = one.At,
                    ["term"] = one.Term,
                    ["estimate"] = one.Estimate,
                    ["se"] = one.StandardError,
                    ["lower"] = one.Lower,
                    ["upper"] = one.Upper,
                    ["p"] = one.P,
                    ["converged"] = one.Converged,
                }
            )
        );

    /// <summary>The models' estimates of each coefficient, by term and then by quantile.</summary>
    public IEnumerable<RegressionEstimate[]> Coefficients() =>
        regression
            .Estimates.GroupBy(one => one.Term)
            .SelectMany(term => term.GroupBy(one => one.At))
            .Select(models => models.ToArray());

    public string Name(RegressionEstimate one) =>
        one.At is { } at ? $"{TermNames[one.Term]}, {Wording.Number(at)}" : TermNames[one.Term];

    /// <summary>One model's estimate, interval and ratio, with the decimals that suit all the models.</summary>
    public IEnumerable<(string Label, string Cell)> Lines(RegressionEstimate one, RegressionEstimate[] models)
    {
        int decimals = DecimalsOf(models);
        yield return ("", EstimateText.WithError(one.Estimate, one.StandardError, decimals));
        yield return (Interval, Digits.Interval(one.Lower, one.Upper, decimals));
        if (Ratio is not null && one.Term != Intercept)
        {
            yield return (Ratio, AsRatio(one, models));
        }
    }

    public IEnumerable<string> MethodNotes() =>
        new[]
        {
            EstimateText.DrawNote(Request.Uncertainty),
            EstimateText.ObservedNote(regression.Statement.Options),
        }.OfType<string>();

    private int DecimalsOf(RegressionEstimate[] models) =>
        Decimals ?? EstimateText.Decimals(models.Select(one => one.StandardError), models.Select(one => one.Estimate));

    private string AsRatio(RegressionEstimate one, RegressionEstimate[] models)
    {
        int places = Decimals ?? Digits.For(models.Select(other => Math.Exp(other.Estimate) * other.StandardError));
        return $"{Digits.Fixed(Math.Exp(one.Estimate), places)} {Digits.Interval(Math.Exp(one.Lower), Math.Exp(one.Upper), places)}";
    }

    private Grid Table(string title, bool isFull)
    {
        IEnumerable<string[]> footer =
        [
            .. EstimateText.WeightRows([.. Parts.Select(part => part.Check)]),
            .. EstimateText.DrawRows([.. Parts.Select(part => part.Numbers.Bootstrap)]),
            .. EstimateText.RowCounts(
                Models,
                Request.Filter,
                Parts.Select(part => part.Request.Filter.Observed),
                isFull
            ),
        ];
        string legend = $"Coefficients (standard errors) and [{Interval}s]. The errors allow for the fitted score.";
        return new Grid(title)
        {
            Header = [Request.Quantiles is null ? "term" : "term, quantile", .. Models.Select(model => model.Label)],
            Rows = [.. Coefficients().SelectMany(models => Rows(models, isFull)), .. footer],
            Notes = [legend, .. MethodNotes()],
        };
    }

    private IEnumerable<string[]> Rows(RegressionEstimate[] models, bool isFull)
    {
        string[] Row(string label, Func<RegressionEstimate, string> cell) =>
            [
                label,
                .. Parts.Select(part =>
                    Array.Find(models, one => ReferenceEquals(one.Part, part)) is { } found ? cell(found) : ""
                ),
            ];

        RegressionEstimate first = models[0];
        int decimals = DecimalsOf(models);
        yield return Row(Name(first), one => EstimateText.WithError(one.Estimate, one.StandardError, decimals));
        yield return Row("", one => Digits.Interval(one.Lower, one.Upper, decimals));
        if (isFull)
        {
            yield return Row("  p-value", one => Digits.Probability(one.P));
        }

        if (Ratio is not null && first.Term != Intercept)
        {
            yield return Row($"  {Ratio}", one => AsRatio(one, models));
        }

        if (first.Truth is not null)
        {
            yield return Row("  truth", one => Digits.Fixed(one.Truth!.Value, decimals));
        }
    }
}
