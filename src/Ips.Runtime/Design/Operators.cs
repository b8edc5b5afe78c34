using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>Arithmetic, comparison and logic as in R: missing spreads, unless the other side settles the answer.</summary>
internal static class Operators
{
    public static Value Apply(Unary unary, Value operand) =>
        unary.Symbol switch
        {
            "!" => Value.Map(
                [operand],
                "!",
                unary.Location,
                (x, i) =>
                    double.IsNaN(x[0][i]) ? double.NaN
                    : x[0][i] == 0 ? 1
                    : 0,
                isLogical: true
            ),
            "-" => Value.Map([operand], "-", unary.Location, (x, i) => -x[0][i]),
            _ => Value.Map([operand], "+", unary.Location, (x, i) => x[0][i]),
        };

    public static Value Apply(Operator op, Value left, Value right, Warn warn)
    {
        Value Each(Func<double, double, double> function, bool isLogical = false) =>
            Value.Map([left, right], op.Symbol, op.Location, (x, i) => function(x[0][i], x[1][i]), isLogical);
        if (
            op.Symbol is "==" or "!="
            && right is { Shape: Shape.Single }
            && right.Column.IsMissing(0)
            && left.Shape == Shape.Rows
        )
        {
            throw new IpsException(
                "Comparing with a missing value is never true. Write missing(x) or !missing(x).",
                op.Location
            )
            {
                IsPermanent = true,
            };
        }

        return op.Symbol switch
        {
            "+" => Each((a, b) => a + b),
            "-" => Each((a, b) => a - b),
            "*" => Each((a, b) => a * b),
            "/" => Each((a, b) => a / b),
            "^" => Each(
                (a, b) =>
                    double.IsNaN(a) || double.IsNaN(b) ? double.NaN
                    : b == 2 ? a * a
                    : Math.Pow(a, b)
            ),
            "&" or "&&" => Each(
                (a, b) =>
                    a == 0 || b == 0 ? 0
                    : double.IsNaN(a) || double.IsNaN(b) ? double.NaN
                    : 1,
                isLogical: true
            ),
            "||" => Each(
                (a, b) =>
                    Math.Abs(a) > 0 || Math.Abs(b) > 0 ? 1
                    : double.IsNaN(a) || double.IsNaN(b) ? double.NaN
                    : 0,
                isLogical: true
            ),
            ":" => throw new IpsException(
                "A colon makes an interaction, and only in a formula. Multiply with *, or make a range with seq(from, to, step).",
                op.Location
            )
            {
                IsPermanent = true,
            },
            _ when left.Column is TextColumn || right.Column is TextColumn => CompareText(op, left, right, warn),
            _ => Each(
                (a, b) => double.IsNaN(a) || double.IsNaN(b) ? double.NaN : Holds(op.Symbol, a.CompareTo(b)),
                isLogical: true
            ),
        };
    }

    private static double Holds(string symbol, int order) =>
        symbol switch
        {
            "==" => order == 0,
            "!=" => order != 0,
            "<" => order < 0,
            "<=" => order <= 0,
            ">" => order > 0,
            _ => order >= 0,
        }
            ? 1
            : 0;

    private static Value CompareText(Operator op, Value left, Value right, Warn warn)
    {
        bool equality = op.Symbol is "==" or "!=";
        if (
            new[] { left.Column, right.Column }.Any(column =>
                column is NumberColumn numbers && (numbers.Labels is null || !equality)
            )
        )
        {
            throw new IpsException(
                "This compares text with a number. Put the value in double quotes if the column is text, and leave them out if it is numbers; describe "
                    + "shows which.",
                op.Location
            )
            {
                IsPermanent = true,
            };
        }

        (Value rows, Value constant) = left.Shape == Shape.Single ? (right, left) : (left, right);
        if (
            equality
            && rows.Shape == Shape.Rows
            && constant.Shape == Shape.Single
            && constant.Column.Show(0) is { } label
        )
        {
            var levels = new Levels(rows.Column);
            if (!levels.Labels.Contains(label))
            {
                warn(
                    "no-such-label",
                    $"No row has the label {Wording.Quote(label)}. {Suggestions.For(label, levels.Labels, "labels")}"
                );
            }
            else if (levels.NearDuplicates($"The column compared with {Wording.Quote(label)}") is { } message)
            {
                warn("similar-labels", message);
            }
        }

        (Shape shape, int length) = Value.Combine(op.Location, left, right);
        (Column a, Column b) = (left.Stretched(length), right.Stretched(length));
        double[] truth = Vectors.Build(length, i =>
            a.IsMissing(i) || b.IsMissing(i)
                ? double.NaN
                : Holds(op.Symbol, string.CompareOrdinal(a.Show(i), b.Show(i)))
        );
        return new Value(new NumberColumn(truth) { IsLogical = true }, shape);
    }
}
