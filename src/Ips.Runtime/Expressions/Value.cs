using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Expressions;

internal enum Shape
{
    Single,
    List,
    Rows,
}

/// <summary>What an expression gives: one value, a list, or a value for each row.</summary>
internal sealed record Value(Column Column, Shape Shape)
{
    public static Value Of(double number) => new(new NumberColumn([number]), Shape.Single);

    /// <summary>A double, string, bool or null, or a host program's number or list.</summary>
    public static Value Of(object? constant) =>
        constant switch
        {
            string text => OfTexts([text], Shape.Single),
            System.Collections.IEnumerable items => new(HostTables.ToColumn([.. items.Cast<object?>()]), Shape.List),
            _ => new(HostTables.ToColumn([constant]), Shape.Single),
        };

    /// <summary>A constant stays as it was written, since it may name a file or a column.</summary>
    public static Value OfTexts(string?[] texts, Shape shape) =>
        new(shape == Shape.Rows ? new TextColumn(texts) : new TextColumn([]) { Values = texts }, shape);

    /// <summary>
    /// The shape and length of an operation on these values, in which a single value stands for every row.
    /// </summary>
    public static (Shape Shape, int Length) Combine(Location at, params ReadOnlySpan<Value> values)
    {
        (Shape Shape, int Length) result = (Shape.Single, 1);
        foreach (Value value in values)
        {
            if (value.Shape == Shape.Single)
            {
                continue;
            }

            if (result.Shape != Shape.Single && result != (value.Shape, value.Column.Length))
            {
                throw Evaluator.Mistake(
                    "A list can be combined only with one value or with a list of its own length. "
                        + "To test for several values, write x %in% [1, 2].",
                    at
                );
            }

            result = (value.Shape, value.Column.Length);
        }

        return result;
    }

    /// <summary>With a constant's text in the normal form that the data's text has.</summary>
    public Value AsData() =>
        Shape != Shape.Rows && Column is TextColumn text
            ? this with
            {
                Column = text with { Values = NormalForm.Of(text.Values) },
            }
            : this;

    public Column Stretched(int length) =>
        Shape == Shape.Single && length != 1 ? AsData().Column.Take(new int[length]) : AsData().Column;

    public double[] Numbers(int length, string user, Location at)
    {
        if (Stretched(length) is NumberColumn numbers)
        {
            return numbers.Values;
        }

        string cell = ((TextColumn)Column).Values.FirstOrDefault(text => text is not null) ?? "";
        string fix =
            DateText.LooksLikeDate(cell) ? $"Read dates such as {Wording.Quote(cell)} with date()."
            : NumberSyntax.HasMinusLast(cell) ? $"Save numbers such as {Wording.Quote(cell)} with the minus sign first."
            : $"Compare the text with ==, as in (x == {Deparser.QuoteText(Wording.Shorten(cell))}).";
        throw Evaluator.Mistake($"{user} needs numbers, and was given text. {fix}", at);
    }

    /// <summary>Applies a function of numbers to each row of the values.</summary>
    public static Value Map(
        IReadOnlyList<Value> values,
        string user,
        Location at,
        Func<double[][], int, double> function,
        bool isLogical = false
    )
    {
        (Shape shape, int length) = Combine(at, [.. values]);
        double[][] columns = [.. values.Select(value => value.Numbers(length, user, at))];
        double[] results = Vectors.Build(length, i => function(columns, i));
        return new Value(new NumberColumn(results) { IsLogical = isLogical }, shape);
    }
}
