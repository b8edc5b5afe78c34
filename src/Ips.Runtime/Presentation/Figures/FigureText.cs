using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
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

    /// <summary>As in "weighted for everyone".</summary>
    public static string Weighting(IReadOnlyList<Model> models, string people) =>
        EstimateWords.WeightedFor(models.FirstOrDefault(model => !model.IsCrude) ?? models[0], people)
        + (
            models.Any(one => one.IsCrude) && !models.All(one => one.IsCrude)
                ? $" (but not under {Wording.List(models.Where(one => one.IsCrude).Select(model => model.Caption))})"
                : ""
        );

    /// <summary>For a figure of one model, which does not name it and so cannot mark its name.</summary>
    public static string[] Unconverged(params IReadOnlyList<Model> models) =>
        models is [{ Converged: false }] ? ["The fit of the weights did not converge."] : [];
}
