using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Expressions;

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
            "%in%" => IsIn(op, left, right, warn),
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

    /// <summary>Never missing: as in R, a missing value is in a list only if the list has one.</summary>
    private static Value IsIn(Operator op, Value left, Value right, Warn warn)
    {
        if (right.Shape == Shape.Rows)
        {
            throw Evaluator.Mistake("%in% needs a list on its right, as in x %in% [1, 2].", op.Location);
        }

        (left, right) = (left.AsData(), right.AsData());
        string[] items = [.. Enumerable.Range(0, right.Column.Length).Select(right.Column.Show).OfType<string>()];
        int[] places = Matching.Places(left.Column, right.Column);
        if (items.Length > 0 && (left.Column is TextColumn || right.Column is TextColumn))
        {
            RequireText(op, left.Column, right.Column, labelsWillDo: true);
            IEnumerable<string?> found = places.Distinct().Where(place => place >= 0).Select(right.Column.Show);
            string[] unfound = [.. items.Except(found).OfType<string>()];
            if (left.Shape == Shape.Rows && unfound.Length > 0)
            {
                CheckLabel(left.Column, unfound[0], warn);
            }
            else if (new Levels(left.Column).NearDuplicates("The column before %in%") is { } message)
            {
                warn("similar-labels", message);
            }
        }

        return left with
        {
            Column = new NumberColumn(Array.ConvertAll(places, place => Truth(place >= 0))) { IsLogical = true },
        };
    }

    private static void RequireText(Operator op, Column left, Column right, bool labelsWillDo)
    {
        bool ComparesAsText(Column column) =>
            column is TextColumn
            || (labelsWillDo && column is NumberColumn { Labels: not null } or NumberColumn { Spellings: not null });
        if (ComparesAsText(left) && ComparesAsText(right))
        {
            return;
        }

        string? text = ((left as TextColumn) ?? (TextColumn)right).Values.OfType<string>().FirstOrDefault();
        string fix =
            text is not null && DateText.LooksLikeDate(text)
                ? "Read the text with date(), as in date(\"2020-06-01\")."
                : "Put the value in double quotes if the column is text, "
                    + "and leave them out if it is numbers; describe shows which.";
        throw Evaluator.Mistake($"This compares text with a number. {fix}", op.Location);
    }

    /// <summary>
    /// Text is ordered by character code, which is not the order of bins, of given levels or of most dates.
    /// </summary>
    private static void RequireOrderAsText(Operator op, Column left, Column right)
    {
        if ((left.LevelOrder ?? right.LevelOrder) is not null)
        {
            throw Evaluator.Mistake(
                $"{op.Symbol} would compare the names of levels letter by letter. List the levels with %in%.",
                op.Location
            );
        }

        Dates.RequireSortable(left, right, op.Location);
    }

    private static Value CompareText(Operator op, Value left, Value right, Warn warn)
    {
        RequireText(op, left.Column, right.Column, labelsWillDo: IsEquality(op));
        if (!IsEquality(op))
        {
            RequireOrderAsText(op, left.Column, right.Column);
        }

        (left, right) = (left.AsData(), right.AsData());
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
