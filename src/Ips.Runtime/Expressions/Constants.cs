using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;

namespace Ips.Runtime.Expressions;

/// <summary>Reads expressions that must be constants of a given kind, such as the values of options.</summary>
internal static class Constants
{
    public static double Number(this Scope scope, Expression node, string user) =>
        OneNumber(scope.Evaluate(node)) ?? throw Evaluator.Mistake($"{user} needs one finite number here.", node);

    /// <summary>An option that must satisfy a condition, which <paramref name="wanted"/> puts in words.</summary>
    public static double? Number(
        this Scope scope,
        OptionSet options,
        string name,
        Func<double, bool> isValid,
        string wanted
    )
    {
        if (options[name] is not { } node)
        {
            return null;
        }

        double number = scope.Number(node, $"{name}=");
        if (!isValid(number))
        {
            string given = node is Literal { Value: bool } ? node.ToString() : Wording.Number(number);
            throw Evaluator.Mistake($"{name}= must be {wanted}, and it is {given}.", node);
        }

        return number;
    }

    public static int? Whole(this Scope scope, OptionSet options, string name, int least, int most)
    {
        bool IsValid(double number) => double.IsInteger(number) && number >= least && number <= most;
        string wanted = $"a whole number from {Wording.Count(least)} to {Wording.Count(most)}";
        return (int?)scope.Number(options, name, IsValid, wanted);
    }

    public static long? Seed(this Scope scope, OptionSet options)
    {
        static bool IsValid(double number) => double.IsInteger(number) && Math.Abs(number) < 1e15;
        return (long?)scope.Number(options, "seed", IsValid, "a whole number of at most 15 digits");
    }

    public static double[]? Numbers(this Scope scope, OptionSet options, string name)
    {
        if (options[name] is not { } node)
        {
            return null;
        }

        (Column column, Shape shape) = scope.Evaluate(node);
        double[] numbers = shape != Shape.Rows && column is NumberColumn given ? given.Values : [];
        if (numbers.Length == 0 || !numbers.All(double.IsFinite))
        {
            throw Evaluator.Mistake($"{name}= needs a finite number, or a list such as [0.25, 0.5].", node);
        }

        return numbers;
    }

    public static bool? Flag(this Scope scope, OptionSet options, string name)
    {
        if (options[name] is not { } node)
        {
            return null;
        }

        // A word such as yes is a wrong value, not an unknown param.
        bool isOtherWord = node is Name word && !scope.Parameters.ContainsKey(word.Text);
        double? truth = isOtherWord ? null : OneNumber(scope.Evaluate(node));
        if (truth is not (0 or 1))
        {
            throw Evaluator.Mistake($"{name}= is true or false.", node);
        }

        return truth == 1;
    }

    /// <summary>Text, or a number as text.</summary>
    public static string Text(this Scope scope, Expression node, string user)
    {
        (Column column, Shape shape) = WithNoTable(scope).Evaluate(node);
        string? text = shape == Shape.Single ? column.Show(0) : null;
        return text ?? throw Evaluator.Mistake($"{user} needs one text in double quotes.", node);
    }

    public static string? Text(this Scope scope, OptionSet options, string name) =>
        options[name] is { } node ? scope.Text(node, $"{name}=") : null;

    public static string[]? Texts(this Scope scope, OptionSet options, string name)
    {
        if (options[name] is not { } node)
        {
            return null;
        }

        Column column = WithNoTable(scope).Evaluate(node).Column;
        return [.. Enumerable.Range(0, column.Length).Select(i => column.Show(i) ?? "NA")];
    }

    private static Scope WithNoTable(Scope scope) => scope with { Table = null };

    /// <summary>Null unless the value is one finite number.</summary>
    private static double? OneNumber(Value value) =>
        value is { Shape: Shape.Single, Column: NumberColumn { Values: [double number] } } && double.IsFinite(number)
            ? number
            : null;
}
