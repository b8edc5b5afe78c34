using System.Globalization;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Views;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>The names that plots and the report give to a model's columns, arms and groups.</summary>
internal static class FigureText
{
    public static string Capital(string text) => text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    public static string Join(params IEnumerable<string?> parts) =>
        string.Join(", ", parts.Where(part => !string.IsNullOrEmpty(part)));

    /// <summary>A column or an expression, by its labels.</summary>
    public static string Of(Model model, Expression value) => Labels.Of(model).Column(Labels.Categorised(value));

    /// <summary>A plot of a fit's own rows. Over imputed copies it is of the first, and says so.</summary>
    public static Canvas OfFirstCopy(Model model, Func<Model, Canvas> draw)
    {
        Canvas canvas = draw(model.Shown);
        return model.Copies.Count == 0
            ? canvas
            : canvas with
            {
                Notes = [.. canvas.Notes, $"This is the first of {model.CopyCount} imputed copies."],
            };
    }

    /// <summary>A group's label, with words for the values of a condition.</summary>
    public static string Level(string label) =>
        label switch
        {
            "TRUE" or "true" => "Yes",
            "FALSE" or "false" => "No",
            _ => label,
        };

    /// <summary>As in "Region: north". Null for an estimate on all the rows.</summary>
    public static string? Group(EstimateWords words, ModelEstimate one) =>
        one.Group is null ? null : $"{words.Grouping}: {Level(one.Group)}";

    /// <summary>As in "weighted for everyone".</summary>
    public static string Weighting(IReadOnlyList<Model> models, string people) =>
        EstimateWords.WeightedFor(models.FirstOrDefault(model => !EstimateWords.IsCrude(model)) ?? models[0], people)
        + (
            models.Any(EstimateWords.IsCrude) && !models.All(EstimateWords.IsCrude)
                ? $" (but not under {Wording.List(models.Where(EstimateWords.IsCrude).Select(model => model.Caption))})"
                : ""
        );

    /// <summary>For a figure of one model, which does not name it and so cannot mark its name.</summary>
    public static string[] Unconverged(params IReadOnlyList<Model> models) =>
        models is [{ Converged: false }] ? ["The fit of the weights did not converge."] : [];

    /// <summary>
    /// An arm by its label. Two arms whose values are only numbers or truths go by their roles, such as "Treated".
    /// </summary>
    public static string Arm(Model model, IReadOnlyList<string> roles, int arm)
    {
        bool isInstrument = model.Spec.HasInstrument && !roles.SequenceEqual(model.Sample.ArmNames);
        IReadOnlyList<string> labels = (
            isInstrument ? model.Plan.Frame.Instrument! : model.Plan.Frame.Treatment
        ).Labels;
        bool AreAmong(params string[] words) =>
            labels.All(one => words.Contains(one, StringComparer.OrdinalIgnoreCase));
        bool areNumbers = labels.All(label => double.TryParse(label, CultureInfo.InvariantCulture, out _));
        if (!model.Plan.HasSeveralArms && (areNumbers || labels.Count != 2 || AreAmong("true", "false", "t", "f")))
        {
            return Capital(roles[arm]);
        }

        return areNumbers || AreAmong("yes", "no", "y", "n")
            ? $"{Of(model, isInstrument ? model.Spec.Instrument! : model.Spec.Left)}: {labels[arm]}"
            : labels[arm];
    }

    /// <summary>The same for an arm of an effect.</summary>
    public static string Arm(ResultPart part, int arm) =>
        part.Question.IsSustained
            ? $"{(arm == 1 ? "Always" : "Never")} treated"
            : Arm(part.Model, part.Model.Sample.ArmNames, arm);

    /// <summary>The arms in the order of a legend: two as they are spoken of, the treated first.</summary>
    public static int[] ArmOrder(int arms) => arms == 2 ? [1, 0] : [.. Enumerable.Range(0, arms)];
}
