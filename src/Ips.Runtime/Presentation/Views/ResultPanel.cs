using Ips.Lang.Diagnostics;
using Ips.Runtime.Design;
using Ips.Runtime.Inference;
using Ips.Runtime.Output;

namespace Ips.Runtime.Presentation.Views;

/// <summary>One model's estimate in a table of several results.</summary>
/// <param name="Model">Its column.</param>
/// <param name="Key">What it estimates, in plain names. Two labels may be alike.</param>
/// <param name="Label">The same for people.</param>
/// <param name="Lines">The estimate and then its details, each with its own label.</param>
internal sealed record PanelEntry(Model Model, string Key, string Label, (string Label, string Cell)[] Lines)
{
    /// <summary>Whether it goes below the terms of all the results.</summary>
    public bool IsClosing { get; init; }
}

/// <summary>What one effect, regression or model adds to a table of several.</summary>
/// <param name="Result">Whose warnings go under the table.</param>
/// <param name="Outcome">A short name for it.</param>
/// <param name="Meaning">The long one, to follow "the".</param>
/// <param name="Entries">By model.</param>
/// <param name="Notes">How it was estimated.</param>
internal sealed record ResultPanel(Result Result, string Outcome, string Meaning, PanelEntry[] Entries, string[] Notes)
{
    public Model[] Models => [.. Entries.Select(entry => entry.Model).Distinct()];

    public static bool Suits(Result result) => result is Effect or Regression or Model { Plan.HasScore: true };

    /// <summary>With <paramref name="byTerm"/>, its entries line up with those of other regressions.</summary>
    public static ResultPanel Of(Result result, int? decimals, ModelNames names, bool byTerm)
    {
        if (result is Model model)
        {
            return Of(model, decimals);
        }

        var view = (EstimateView)View.Of(result).With(names);
        view.Decimals = decimals;
        return new ResultPanel(
            result,
            view.Words.Outcome,
            view.Words.Meaning,
            [.. byTerm ? ((RegressionView)view).ByTerm() : view.Entries()],
            [.. view.Notes(isFull: false)]
        );
    }

    private static ResultPanel Of(Model model, int? decimals)
    {
        Labels labels = Labels.Of(model);
        double critical = new Uncertainty().Critical(model.Sample.Sampling.IntervalDegrees);
        PanelEntry Entry(Coefficient one)
        {
            int places = decimals ?? Digits.For(one.StandardError);
            double margin = critical * one.StandardError;
            string arm = one.Arm is null ? "" : $", {one.Arm} against {model.Arms[0]}";
            (string, string)[] lines =
            [
                ("", EstimateText.WithError(one.Estimate, one.StandardError, places)),
                ("95% interval", Digits.Interval(one.Estimate - margin, one.Estimate + margin, places)),
            ];
            DesignColumn column = model.Plan.Frame.Design[one.Term];
            return new PanelEntry(model, $"{column.Identity} {arm}", labels.Term(column) + arm, lines);
        }

        string modelled = labels.Covariate(model.Spec.Instrument ?? model.Spec.Left);
        var view = new ModelView(model);
        return new ResultPanel(
            model,
            modelled,
            $"score of {modelled}",
            [
                .. model.Coefficients.Select(Entry),
                new(model, "", "rows", [("", Wording.Count(model.RowCount))]) { IsClosing = true },
            ],
            ["Coefficients (standard errors).", $"{model.Plan.Method.Summary(model)}.", .. view.GapNotes()]
        );
    }
}
