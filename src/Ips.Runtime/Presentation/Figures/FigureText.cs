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

    /// <summary>One of several arms by its label, and one of two by its role, such as "treated".</summary>
    public static string Arm(Model model, IReadOnlyList<string> roles, int arm) =>
        model.Plan.ArmLabel(arm) ?? roles[arm];

    /// <summary>The arms in the order of a legend: two as they are spoken of, the treated first.</summary>
    public static int[] ArmOrder(int arms) => arms == 2 ? [1, 0] : [.. Enumerable.Range(0, arms)];
}
