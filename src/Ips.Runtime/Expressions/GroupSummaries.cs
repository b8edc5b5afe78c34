using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Expressions;

/// <summary>
/// <c>mean(x, by = g)</c> and its like: a group's summary on each of its rows. It is missing where the group is.
/// </summary>
internal static class GroupSummaries
{
    public static Value Of(Arguments arguments, Scope scope)
    {
        Call call = arguments.Call;
        if (arguments.Given.Length > 2)
        {
            throw Evaluator.Mistake(
                $"With by, {call.Function} takes one value. "
                    + $"Write {call.Function}(p{call.Function}(x, y), by = g).",
                call
            );
        }

        (int[] groups, int count) = Groups(arguments, scope);
        double[] values = scope.Numbers(arguments.First, call.Function);
        int[] present = Vectors.Where(values.Length, row => groups[row] >= 0 && !double.IsNaN(values[row]));
        int[] sizes = Sizes(Vectors.Take(groups, present), count);
        double[][] members = Array.ConvertAll(sizes, size => new double[size]);
        foreach (int row in present)
        {
            members[groups[row]][--sizes[groups[row]]] = values[row];
        }

        // Sorted, so that not even rounding depends on the order of the rows.
        Array.ForEach(members, Array.Sort);
        return Spread(Array.ConvertAll(members, own => Summarisers.Apply(call.Function, own)), groups);
    }

    public static Value Count(Arguments arguments, Scope scope)
    {
        (int[] groups, int count) = Groups(arguments, scope);
        return Spread(Array.ConvertAll(Sizes(groups, count), size => (double)size), groups);
    }

    private static Value Spread(double[] summaries, int[] groups) =>
        new(new NumberColumn(summaries).Take(groups), Shape.Rows);

    private static int[] Sizes(int[] groups, int count)
    {
        int[] sizes = new int[count];
        foreach (int group in groups.Where(group => group >= 0))
        {
            sizes[group]++;
        }

        return sizes;
    }

    /// <summary>Each row's group, or −1 where it is missing.</summary>
    private static (int[] OfRow, int Count) Groups(Arguments arguments, Scope scope)
    {
        Functions.CurrentTable(arguments.Call, scope);
        return Parts(arguments["by"]!).Select(part => OfColumn(part, scope)).Aggregate(Pairs);
    }

    private static IEnumerable<Expression> Parts(Expression by) =>
        by switch
        {
            Group group => Parts(group.Inner),
            Chain pairs when pairs.Links.All(link => link.Operator.Symbol == ":") => pairs.Children,
            _ when IsListOfColumns(by) => throw Evaluator.Mistake(
                $"by takes one column, and {by} names several. "
                    + $"For a group of each pair, write by = {string.Join(':', by.Children)}.",
                by
            ),
            _ => [by],
        };

    /// <summary>Whether R or Stata would read it as several columns, where arithmetic would mix them.</summary>
    private static bool IsListOfColumns(Expression by) =>
        (
            by is ListLiteral or Call { Function: "c" or "list" or "interaction" }
            || (by is Chain chain && chain.Links.All(link => link.Operator.Symbol is "+" or "*"))
        )
        && by.Children.Count() > 1
        && by.Children.All(item => item is Name or Call { Function: "factor" or "C" or "cut" or "relevel" });

    private static (int[] OfRow, int Count) OfColumn(Expression part, Scope scope)
    {
        (Column column, Shape shape) = scope.Labels(part);
        if (shape != Shape.Rows)
        {
            throw Evaluator.Mistake($"by needs a column, and {part} is a constant. Name one, without quotes.", part);
        }

        var levels = new Levels(column);
        if (levels.NearDuplicates(part.ToString()) is { } message)
        {
            scope.Warn("similar-labels", message);
        }

        return (levels.Codes(column), levels.Count);
    }

    private static (int[] OfRow, int Count) Pairs((int[] OfRow, int Count) first, (int[] OfRow, int Count) second)
    {
        Dictionary<(int, int), int> found = [];
        int GroupOf(int one, int other) =>
            one < 0 || other < 0 ? -1
            : found.TryAdd((one, other), found.Count) ? found.Count - 1
            : found[(one, other)];

        int[] groups = [.. first.OfRow.Zip(second.OfRow, GroupOf)];
        return (groups, found.Count);
    }
}
