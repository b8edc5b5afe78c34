using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>
/// Arithmetic, comparison and logic as in R: missing spreads, unless the other side settles the answer.
/// </summary>
internal static class Operators
{
    public static Value Apply(Unary unary, Value operand) =>
        unary.Symbol switch
        {
            "!" => Value.Map([operand], "!", unary.Location, (x, i) => Not(x[0][i]), isLogical: true),
            "-" => Value.Map([operand], "-", unary.Location, (x, i) => -x[0][i]),
            _ => Value.Map([operand], "+", unary.Location, (x, i) => x[0][i]),
        };

    public static Value Apply(Operator op, Value left, Value right, Warn warn)
    {
        Value Each(Func<double, double, double> function, bool isLogical = false) =>
            Value.Map([left, right], op.Symbol, op.Location, (x, i) => function(x[0][i], x[1][i]), isLogical);

        if (IsEquality(op) && left.Shape == Shape.Rows && right.Shape == Shape.Single && right.Column.IsMissing(0))
        {
            throw Evaluator.Mistake(
                "Comparing with a missing value is never true. Write missing(x) or !missing(x).",
                op.Location
            );
        }

        return op.Symbol switch
        {
            "+" => Each((a, b) => a + b),
            "-" => Each((a, b) => a - b),
            "*" => Each((a, b) => a * b),
            "/" => Each((a, b) => a / b),
            "^" => Each(Power),
            "&" or "&&" => Each(And, isLogical: true),
            "||" => Each(Or, isLogical: true),
            ":" => throw Evaluator.Mistake(
                "A colon makes an interaction, and only in a formula. "
                    + "Multiply with *, or make a range with seq(from, to, step).",
                op.Location
            ),
            _ when left.Column is TextColumn || right.Column is TextColumn => CompareText(op, left, right, warn),
            _ => Each((a, b) => EitherMissing(a, b) ? double.NaN : Holds(op.Symbol, a.CompareTo(b)), isLogical: true),
        };
    }

    private static bool IsEquality(Operator op) => op.Symbol is "==" or "!=";

    private static bool EitherMissing(double a, double b) => double.IsNaN(a) || double.IsNaN(b);

    private static double Truth(bool holds) => holds ? 1 : 0;

    private static double Not(double a) => double.IsNaN(a) ? double.NaN : Truth(a == 0);

    private static double And(double a, double b)
    {
        if (a == 0 || b == 0)
        {
            return 0;
        }

        return EitherMissing(a, b) ? double.NaN : 1;
    }

    private static double Or(double a, double b)
    {
        if (Math.Abs(a) > 0 || Math.Abs(b) > 0)
        {
            return 1;
        }

        return EitherMissing(a, b) ? double.NaN : 0;
    }

    private static double Power(double a, double b)
    {
        if (EitherMissing(a, b))
        {
            return double.NaN;
        }

        return b == 2 ? a * a : Math.Pow(a, b);
    }

    private static double Holds(string symbol, int order) =>
        symbol switch
        {
            "==" => Truth(order == 0),
            "!=" => Truth(order != 0),
            "<" => Truth(order < 0),
            "<=" => Truth(order <= 0),
            ">" => Truth(order > 0),
            _ => Truth(order >= 0),
        };

    private static Value CompareText(Operator op, Value left, Value right, Warn warn)
    {
        bool ComparesAsText(Column column) =>
            column is TextColumn
            || (IsEquality(op) && column is NumberColumn { Labels: not null } or NumberColumn { Spellings: not null });
        if (!ComparesAsText(left.Column) || !ComparesAsText(right.Column))
        {
            throw Evaluator.Mistake(
                "This compares text with a number. Put the value in double quotes if the column is text, "
                    + "and leave them out if it is numbers; describe shows which.",
                op.Location
            );
        }

        (Value rows, Value constant) = left.Shape == Shape.Single ? (right, left) : (left, right);
        bool seeksLabel = IsEquality(op) && rows.Shape == Shape.Rows && constant.Shape == Shape.Single;
        if (seeksLabel && constant.Column.Show(0) is { } label)
        {
            CheckLabel(rows.Column, label, warn);
        }

        (Shape shape, int length) = Value.Combine(op.Location, left, right);
        (Column a, Column b) = (left.Stretched(length), right.Stretched(length));
        double[] truth = Vectors.Build(length, i =>
            a.IsMissing(i) || b.IsMissing(i) ? double.NaN : Holds(op.Symbol, Order(a, b, i))
        );
        return new Value(new NumberColumn(truth) { IsLogical = true }, shape);
    }

    /// <summary>A label that several codes share equals each of them.</summary>
    private static int Order(Column a, Column b, int row) =>
        (a, b) switch
        {
            (NumberColumn codes, _) => codes.IsNamed(row, b.Show(row)!) ? 0 : 1,
            (_, NumberColumn codes) => codes.IsNamed(row, a.Show(row)!) ? 0 : 1,
            _ => string.CompareOrdinal(a.Show(row), b.Show(row)),
        };

    private static void CheckLabel(Column column, string label, Warn warn)
    {
        var levels = new Levels(column);
        bool isPresent = column is NumberColumn codes
            ? Enumerable.Range(0, codes.Length).Any(row => codes.IsNamed(row, label))
            : levels.Labels.Contains(label);
        if (!isPresent)
        {
            string fix = Suggestions.For(label, levels.Labels, "labels");
            warn("no-such-label", $"No row has the label {Wording.Quote(label)}. {fix}");
        }
        else if (levels.NearDuplicates($"The column compared with {Wording.Quote(label)}") is { } message)
        {
            warn("similar-labels", message);
        }
    }
}
