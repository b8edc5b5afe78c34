using Ips.Lang.Syntax;
using Ips.Runtime.Data;

namespace Ips.Runtime.Expressions;

/// <summary>A call's arguments, each in the place that its <see cref="Signature"/> gives it.</summary>
internal sealed class Arguments(Call call, Signature signature, Expression?[] values)
{
    public Call Call => call;

    public Expression First => values[0]!;

    /// <summary>Those that were given, in the signature's order.</summary>
    public Expression[] Given => [.. values.OfType<Expression>()];

    /// <summary>Null if it was not given.</summary>
    public Expression? this[string name] => values[signature.PlaceOf(name)];

    /// <summary>One constant or a list of them, none missing.</summary>
    public Column? Constants(string name, Scope scope)
    {
        if (this[name] is not { } node)
        {
            return null;
        }

        (Column column, Shape shape) = scope.Evaluate(node).AsData();
        if (shape == Shape.Rows || column.Length == 0 || Enumerable.Range(0, column.Length).Any(column.IsMissing))
        {
            throw Evaluator.Mistake($"{Describe(name)} needs constants, none missing, in a list such as [1, 2].", node);
        }

        return column;
    }

    public double[]? Numbers(string name, Scope scope) =>
        Constants(name, scope) switch
        {
            null => null,
            NumberColumn numbers => numbers.Values,
            _ => throw Evaluator.Mistake($"{Describe(name)} needs numbers, and was given text.", this[name]!),
        };

    public int? Whole(string name, int least, int most, Scope scope) =>
        Numbers(name, scope) switch
        {
            null => null,
            [double number] when double.IsInteger(number) && number >= least && number <= most => (int)number,
            _ => throw Evaluator.Mistake(
                $"{Describe(name)} must be a whole number from {least} to {most}.",
                this[name]!
            ),
        };

    public bool? Flag(string name, Scope scope) =>
        Constants(name, scope) switch
        {
            null => null,
            NumberColumn { Values: [0 or 1] } truth => truth.Values[0] == 1,
            _ => throw Evaluator.Mistake($"{Describe(name)} is true or false.", this[name]!),
        };

    /// <summary>A text for each of <paramref name="count"/> levels.</summary>
    public string[]? Labels(int count, Scope scope)
    {
        if (Constants("labels", scope) is not { } labels)
        {
            return null;
        }

        if (labels.Length != count)
        {
            throw Evaluator.Mistake(
                $"{Describe("labels")} needs one label for each level, which is {count} and not {labels.Length}.",
                this["labels"]!
            );
        }

        return [.. Enumerable.Range(0, count).Select(i => labels.Show(i)!)];
    }

    private string Describe(string name) => $"The argument {name} of {call.Function}";
}
