using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;

namespace Ips.Runtime.Design;

/// <summary>Reads expressions that must be constants of a given kind, such as the values of options.</summary>
internal static class Constants
{
    public static double Number(this Scope scope, Expression node, string user) =>
        scope.Evaluate(node) is { Shape: Shape.Single, Column: NumberColumn { Values: [double number] } }
        && double.IsFinite(number)
            ? number
            : throw Evaluator.Mistake($"{user} needs one finite number here.", node);

    /// <summary>An option that must satisfy a condition, which <paramref name="wanted"/> puts in words.</summary>
    public static double? Number(
        this Scope scope,
        OptionSet options,
        string name,
        Func<double, bool> isValid,
        string wanted
    ) =>
        options[name] is not { } node ? null
        : scope.Number(node, $"{name}=") is var number && isValid(number) ? number
        : throw Evaluator.Mistake(
            $"{name}= must be {wanted}, and it is {(node is Literal { Value: bool } ? node : Wording.Number(number))}.",
            node
        );

    public static int? Whole(this Scope scope, OptionSet options, string name, int least, int most) =>
        (int?)
            scope.Number(
                options,
                name,
                number => double.IsInteger(number) && number >= least && number <= most,
                $"a whole number from {Wording.Count(least)} to {Wording.Count(most)}"
            );

    public static long? Seed(this Scope scope, OptionSet options) =>
        (long?)
            scope.Number(
                options,
                "seed",
                number => double.IsInteger(number) && Math.Abs(number) < 1e15,
                "a whole number of at most 15 digits"
            );

    public static double[]? Numbers(this Scope scope, OptionSet options, string name) =>
        options[name] is not { } node ? null
        : scope.Evaluate(node) is { Shape: not Shape.Rows, Column: NumberColumn { Values: [_, ..] numbers } }
        && numbers.All(double.IsFinite)
            ? numbers
        : throw Evaluator.Mistake($"{name}= needs a finite number, or a list such as [0.25, 0.5].", node);

    public static bool? Flag(this Scope scope, OptionSet options, string name) =>
        options[name] is not { } node ? null
        : (node is Name word && !scope.Parameters.ContainsKey(word.Text) ? null : scope.Evaluate(node))
            is { Shape: Shape.Single, Column: NumberColumn { Values: [0 or 1] truth } }
            ? truth[0] == 1
        : throw Evaluator.Mistake($"{name}= is true or false.", node);

    /// <summary>Text, or a number as text.</summary>
    public static string Text(this Scope scope, Expression node, string user) =>
        (scope with { Table = null }).Evaluate(node) is { Shape: Shape.Single } value
        && value.Column.Show(0) is { } text
            ? text
            : throw Evaluator.Mistake($"{user} needs one text in double quotes.", node);

    public static string? Text(this Scope scope, OptionSet options, string name) =>
        options[name] is { } node ? scope.Text(node, $"{name}=") : null;

    public static string[]? Texts(this Scope scope, OptionSet options, string name) =>
        options[name] is { } node && (scope with { Table = null }).Evaluate(node).Column is var column
            ? [.. Enumerable.Range(0, column.Length).Select(i => column.Show(i) ?? "NA")]
            : null;
}
