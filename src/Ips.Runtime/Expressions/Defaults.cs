using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;

namespace Ips.Runtime.Expressions;

/// <summary>
/// Puts the <c>default =</c> of a lag or lead in some rows of a column, which keeps its kind and labels.
/// </summary>
internal static class Defaults
{
    public static Column Fill(Column column, int[] rows, Expression given, Scope scope) =>
        (column, scope.Rows(given)) switch
        {
            (TextColumn text, TextColumn fill) => text with { Values = Merged(text.Values, fill.Values, rows) },
            (NumberColumn numbers, NumberColumn fill) => WithNumbers(numbers, fill, rows),
            (NumberColumn { Labels: not null } codes, TextColumn fill) => WithLabels(codes, fill, rows, given),
            (TextColumn, _) => throw Evaluator.Mistake(
                "The values are text, and the default is a number. Put it in double quotes.",
                given
            ),
            _ => throw Evaluator.Mistake("The values are numbers, and the default is text. Give a number.", given),
        };

    private static NumberColumn WithNumbers(NumberColumn column, NumberColumn fill, int[] rows) =>
        column with
        {
            Values = Merged(column.Values, fill.Values, rows),
            IsLogical = column.IsLogical && rows.All(row => fill.Values[row] is 0 or 1 or double.NaN),
            Spellings = (column.Spellings, fill.Spellings) is ({ } own, { } other)
                ? Merged(own, other, rows)
                : column.Spellings,
        };

    private static NumberColumn WithLabels(NumberColumn column, TextColumn fill, int[] rows, Expression given)
    {
        ILookup<string, double> codes = column.Labels!.Keys.Order().ToLookup(column.Label);
        double CodeOf(string label) =>
            codes.Contains(label)
                ? codes[label].First()
                : throw Evaluator.Mistake(
                    $"The default {Wording.Quote(label)} is not one of the values' labels. "
                        + Suggestions.For(label, codes.Select(same => same.Key), "labels"),
                    given
                );

        double[] values = [.. column.Values];
        foreach (int row in rows)
        {
            values[row] = fill.Values[row] is { } label ? CodeOf(label) : double.NaN;
        }

        return column with
        {
            Values = values,
        };
    }

    private static T[] Merged<T>(T[] own, T[] other, int[] rows)
    {
        T[] merged = [.. own];
        foreach (int row in rows)
        {
            merged[row] = other[row];
        }

        return merged;
    }
}
