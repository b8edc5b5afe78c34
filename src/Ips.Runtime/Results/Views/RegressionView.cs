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

    private string Meaning
    {
        get
        {
            string kind =
                Request.Events is not null ? "Cox"
                : Request.Quantiles is not null ? "quantile"
                : Request.Family.Model;
            return $"weighted {kind} regression of {regression.Statement.Subject} for {EstimateText.People(Request.Population, Request.Filter.Trim, Models)}";
        }
    }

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
        string?[] notes =
        [
            $"Coefficients (standard errors) and [{Interval}s]. The errors allow for the fitted score.",
            EstimateText.DrawNote(Request.Uncertainty),
            EstimateText.ObservedNote(regression.Statement.Options),
        ];
        var coefficients = regression
            .Estimates.GroupBy(one => one.Term)
            .SelectMany(term => term.GroupBy(one => one.At));
        return new Grid(title)
        {
            Header = [Request.Quantiles is null ? "term" : "term, quantile", .. Models.Select(model => model.Label)],
            Rows = [.. coefficients.SelectMany(models => Rows([.. models], isFull)), .. footer],
            Notes = [.. notes.OfType<string>()],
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
        int decimals = EstimateText.Decimals(
            models.Select(one => one.StandardError),
            models.Select(one => one.Estimate)
        );
        string name = first.At is { } at ? $"{first.Term}, {Wording.Number(at)}" : first.Term;
        yield return Row(name, one =>
            $"{Digits.Fixed(one.Estimate, decimals)} ({Digits.Fixed(one.StandardError, decimals)})"
        );
        yield return Row("", one => Digits.Interval(one.Lower, one.Upper, decimals));
        if (isFull)
        {
            yield return Row("  p-value", one => Digits.Probability(one.P));
        }

        if (Ratio is not null && first.Term != Intercept)
        {
            int places = Digits.For(models.Select(one => Math.Exp(one.Estimate) * one.StandardError));
            yield return Row($"  {Ratio}", one =>
                $"{Digits.Fixed(Math.Exp(one.Estimate), places)} {Digits.Interval(Math.Exp(one.Lower), Math.Exp(one.Upper), places)}"
            );
        }

        if (first.Truth is not null)
        {
            yield return Row("  truth", one => Digits.Fixed(one.Truth!.Value, decimals));
        }
    }
}
