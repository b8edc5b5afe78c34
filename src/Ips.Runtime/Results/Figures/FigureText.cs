using Ips.Lang.Syntax;
using Ips.Runtime.Results.Views;

namespace Ips.Runtime.Results.Figures;

/// <summary>The names that plots and the report give to a model's columns, arms and groups.</summary>
internal static class FigureText
{
    public static string Capital(string text) => text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    public static string Join(params IEnumerable<string?> parts) =>
        string.Join(", ", parts.Where(part => !string.IsNullOrEmpty(part)));

    /// <summary>A column or an expression, by its labels.</summary>
    public static string Of(Model model, Expression value) =>
        Labels.Of(model).Column(Labels.Categorised(value).ToString());

    public static string Term(Model model, string term) => Labels.Of(model).Term(term);

    /// <summary>As in "Region: north". Null for the group of all rows.</summary>
    public static string? Group(Model model, Expression? by, string? level) =>
        by is null || level is null ? level : $"{Of(model, by)}: {level}";

    /// <summary>One of several arms by its label, and one of two by its role, such as "treated".</summary>
    public static string Arm(Model model, IReadOnlyList<string> roles, int arm) =>
        model.Plan.ArmLabel(arm) ?? roles[arm];

    /// <summary>The arms in the order of a legend: two as they are spoken of, the treated first.</summary>
    public static int[] ArmOrder(int arms) => arms == 2 ? [1, 0] : [.. Enumerable.Range(0, arms)];
}
