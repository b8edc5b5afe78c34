using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Analysis.Warnings;

/// <summary>Several rows of one unit, in a model with no <c>cluster=</c>. They are not independent.</summary>
internal static class RepeatedRows
{
    /// <summary>With fewer units or links, the pattern may be chance.</summary>
    private const int Several = 20;

    /// <summary>The rows whose units are followed through the table, which bounds the work.</summary>
    private const int MostFollowed = 2000;

    /// <summary><paramref name="given"/> is the table before any row was dropped.</summary>
    public static void OfModel(ModelFrame frame, Table given, Warn warn)
    {
        if (frame.Clusters is not null)
        {
            return;
        }

        string? unit = frame.Scope.Panel is { } panel ? panel.Unit : UnitOfLongData(given);
        if (unit is not null && new Levels(frame.Rows.Find(unit)!).Count < frame.Rows.RowCount)
        {
            warn(
                "unclustered",
                $"It has several rows of one {unit}, and treats them as independent, so its errors are too small. "
                    + $"Add cluster={Deparser.QuoteName(unit)}."
            );
        }
    }

    /// <summary>Looks for a column within whose values one row starts just where another stops.</summary>
    public static void OfStartStop(Table rows, double[] entry, double[] exit, string model, Warn warn)
    {
        int[] order = Vectors.Order(entry);
        (string unit, int links) = rows
            .Columns.Select(column => (column.Key, Links: Links(column.Value, order, entry, exit)))
            .DefaultIfEmpty()
            .MaxBy(column => column.Links);
        if (links >= Several)
        {
            warn(
                "unclustered",
                $"Rows of one {unit} start where others stop, so they are periods of one person, and model {model} "
                    + "counts each as someone else. Its errors are wrong. "
                    + $"Add cluster={Deparser.QuoteName(unit)} to it."
            );
        }
    }

    /// <summary>
    /// The rows that start where the last of their value stopped, or 0 if over a tenth as many overlap it.
    /// </summary>
    private static int Links(Column column, int[] order, double[] entry, double[] exit)
    {
        Dictionary<(double, string?), double> lastExit = [];
        (int links, int overlaps) = (0, 0);
        foreach (int row in order.Where(row => !column.IsMissing(row)).TakeWhile(_ => overlaps <= 10 * MostFollowed))
        {
            var value = ValueOf(column, row);
            if (lastExit.TryGetValue(value, out double stop))
            {
                (links, overlaps) = (links + (entry[row] == stop ? 1 : 0), overlaps + (entry[row] < stop ? 1 : 0));
                lastExit[value] = exit[row];
            }
            else if (lastExit.Count < MostFollowed)
            {
                lastExit[value] = exit[row];
            }
        }

        return 10 * overlaps <= links ? links : 0;
    }

    /// <summary>
    /// In long data that are sorted and balanced, the unit's column stays the same for as many rows as the time's takes
    /// to run through its values.
    /// </summary>
    private static string? UnitOfLongData(Table table)
    {
        int rows = table.RowCount;
        bool IsSame(Column column, int row, int other) => ValueOf(column, row).Equals(ValueOf(column, other));
        bool IsUnit(Column column, int periods) =>
            Enumerable.Range(1, rows - 1).All(row => IsSame(column, row, row - 1) == (row % periods > 0))
            && new Levels(column).Count == rows / periods;

        foreach (
            double[] time in table
                .Columns.Select(column => column.Value)
                .OfType<NumberColumn>()
                .Select(one => one.Values)
        )
        {
            int periods = 1 + Enumerable.Range(1, rows - 1).TakeWhile(row => time[row] > time[row - 1]).Count();
            if (
                periods > 2
                && rows % periods == 0
                && rows / periods >= Several
                && time.AsSpan(periods).SequenceEqual(time.AsSpan(0, rows - periods))
                && table.Columns.FirstOrDefault(column => IsUnit(column.Value, periods)).Key is { } unit
            )
            {
                return unit;
            }
        }

        return null;
    }

    private static (double, string?) ValueOf(Column column, int row) =>
        column is NumberColumn numbers ? (numbers.Values[row], null) : (0, column.Show(row));
}
