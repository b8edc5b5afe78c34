using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;

namespace Ips.Runtime.Results.Views;

/// <summary>One model's estimate in a table of several results.</summary>
/// <param name="Model">Its column.</param>
/// <param name="Key">What it estimates, in plain names. Two labels may be alike.</param>
/// <param name="Label">The same for people.</param>
/// <param name="Lines">The estimate and then its details, each with its own label.</param>
internal sealed record PanelEntry(Model Model, string Key, string Label, (string Label, string Cell)[] Lines);

/// <summary>What one effect, regression or model adds to a table of several.</summary>
/// <param name="Result">Whose warnings go under the table.</param>
/// <param name="Outcome">A short name for it.</param>
/// <param name="Meaning">The long one, to follow "the".</param>
/// <param name="Entries">By model.</param>
/// <param name="Notes">How it was estimated.</param>
internal sealed record ResultPanel(Result Result, string Outcome, string Meaning, PanelEntry[] Entries, string[] Notes)
{
    public Model[] Models => [.. Entries.Select(entry => entry.Model).Distinct()];

    public static bool Suits(Result result) => result is Effect or Regression or Model;

    public static ResultPanel Of(Result result, int? decimals) =>
        result switch
        {
            Effect effect => Of(effect, decimals),
            Regression regression => Of(regression, decimals),
            _ => Of((Model)result, decimals),
        };

    private static ResultPanel Of(Effect effect, int? decimals)
    {
        var table = new EffectTable(effect, isFull: false, decimals);
        Effects.EffectRequest request = effect.Parts[0].Request;
        string interval = EstimateText.Interval(request.Uncertainty, request.Uniform);
        string? by = table.GroupName;
        PanelEntry Entry(EffectEstimate one)
        {
            string?[] parts =
            [
                one.Group is null ? null : $"{by}: {one.Group}",
                one.Arm is null ? null : $"{one.Arm} against {one.Part.Model.Arms[0]}",
                one.At is { } at ? $"{table.AxisName} {Wording.Number(at)}" : null,
            ];
            string label = string.Join(", ", parts.OfType<string>().DefaultIfEmpty(request.Contrast.Title));
            (string, string)[] lines =
            [
                ("", EstimateText.WithError(one.Estimate, one.StandardError, table.Decimals)),
                (interval, Digits.Interval(one.Lower, one.Upper, table.Decimals)),
            ];
            return new PanelEntry(
                one.Part.Model,
                label,
                label,
                one.At is null ? [.. lines, ("p-value", Digits.Probability(one.P))] : lines
            );
        }

        return new ResultPanel(
            effect,
            effect.Outcome,
            new EffectView(effect).Meaning,
            [.. effect.Estimates.Select(Entry)],
            [.. table.MethodNotes().OfType<string>()]
        );
    }

    private static ResultPanel Of(Regression regression, int? decimals)
    {
        var view = new RegressionView(regression) { Decimals = decimals };
        IEnumerable<PanelEntry> entries =
            from models in view.Coefficients()
            from one in models
            select new PanelEntry(one.Part.Model, $"{one.Term} {one.At}", view.Name(one), [.. view.Lines(one, models)]);
        return new ResultPanel(regression, view.Outcome, view.Meaning, [.. entries], [.. view.MethodNotes()]);
    }

    private static ResultPanel Of(Model model, int? decimals)
    {
        Labels labels = Labels.Of(model);
        double critical = Descriptive.NormalQuantile(0.975);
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
            return new PanelEntry(model, $"{one.Term} {arm}", labels.Term(one.Term) + arm, lines);
        }

        string modelled = labels.Covariate(model.Spec.Settings["instrument"] ?? model.Spec.Left);
        var view = new ModelView(model);
        return new ResultPanel(
            model,
            modelled,
            $"score of {modelled}",
            [.. model.Coefficients.Select(Entry)],
            [$"{view.Method()}.", .. view.GapNotes()]
        );
    }
}
