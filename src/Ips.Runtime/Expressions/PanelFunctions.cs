using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Expressions;

/// <summary><c>lag</c>, <c>lead</c>, <c>cumsum</c> and <c>cummax</c>, which follow each unit through time.</summary>
internal static class PanelFunctions
{
    /// <summary><paramref name="direction"/> is −1 for a lag and 1 for a lead.</summary>
    public static Value Shift(Arguments arguments, Scope scope, int direction)
    {
        Call call = arguments.Call;
        PanelRows rows = Locate(call, scope);
        int step = direction * (arguments.Whole("n", 0, TableLimits.Rows, scope) ?? 1);
        int[] sources = new int[rows.UnitOf.Length];
        foreach (int row in rows.Sorted)
        {
            sources[row] = rows.RowAt(rows.UnitOf[row], rows.PeriodOf[row] + step);
        }

        // Under its source's title, a table would show the two columns as one variable twice.
        Column shifted = scope.Rows(arguments.First).Take(sources) with { Title = null };
        if (arguments["default"] is not { } given || given is Literal { Value: null })
        {
            return new Value(shifted, Shape.Rows);
        }

        int[] absent = Vectors.Where(sources.Length, row => sources[row] < 0);
        Column filled = Defaults.Fill(shifted, absent, given, scope);
        WarnOfFilledGaps(call, scope, rows, absent, step);
        return new Value(filled, Shape.Rows);
    }

    /// <summary>As in R, a missing value makes all the unit's later ones missing.</summary>
    public static Value Accumulate(Call call, Scope scope, Func<double, double, double> next)
    {
        PanelRows rows = Locate(call, scope);
        Column column = scope.Rows(call.Arguments[0]);
        double[] values = new Value(column, Shape.Rows).Numbers(column.Length, call.Function, call.Location);
        double[] running = new double[values.Length];
        List<(int Unit, int Period)> skipped = [];
        for (int unit = 0; unit < rows.UnitCount; unit++)
        {
            (int previous, int expected) = (-1, rows.DeclaredSpan(unit).First);
            foreach (int row in rows.RowsOf(unit))
            {
                running[row] = previous < 0 ? values[row] : next(running[previous], values[row]);
                if (rows.PeriodOf[row] != expected && (skipped.Count == 0 || skipped[^1].Unit != unit))
                {
                    skipped.Add((unit, expected));
                }

                (previous, expected) = (row, rows.PeriodOf[row] + 1);
            }
        }

        if (skipped.Count > 0)
        {
            scope.Warn(
                "panel-gap",
                $"{Wording.Shorten(call.ToString())} passes over periods with no row in "
                    + $"{Wording.Count(skipped.Count, "unit")}: {NoRow(scope, rows, skipped[0])}. "
                    + "It counts only the rows that are there. If keep removed the others, compute it before the keep."
            );
        }

        return new Value(new NumberColumn(running), Shape.Rows);
    }

    private static PanelRows Locate(Call call, Scope scope)
    {
        Table table = Functions.CurrentTable(call, scope);
        PanelLayout panel = scope.Panel
            ?? throw Evaluator.Mistake(
                $"{call.Function} needs each row's unit and time. "
                    + "Declare them after the data statement, as in panel county | time=year.",
                call
            );
        return panel.Locate(table);
    }

    /// <summary>A default is meant for the time before or after a history, and inside one it invents a value.</summary>
    private static void WarnOfFilledGaps(Call call, Scope scope, PanelRows rows, int[] absent, int step)
    {
        bool IsInside((int Unit, int Period) place) =>
            rows.DeclaredSpan(place.Unit) is var (first, last) && place.Period >= first && place.Period <= last;

        (int Unit, int Period)[] gaps =
        [
            .. absent.Select(row => (rows.UnitOf[row], rows.PeriodOf[row] + step)).Where(IsInside),
        ];
        if (gaps.Length > 0)
        {
            scope.Warn(
                "panel-gap",
                $"{Wording.Shorten(call.ToString())} takes its default inside a unit's history in "
                    + $"{Wording.Count(gaps.Length, "row")}: {NoRow(scope, rows, gaps.Min())}. "
                    + "Remove the default to leave those missing. If keep removed the rows, compute it before the keep."
            );
        }
    }

    private static string NoRow(Scope scope, PanelRows rows, (int Unit, int Period) place)
    {
        PanelLayout panel = scope.Panel!;
        string unit = Wording.Quote(rows.UnitLabel(place.Unit));
        return $"{panel.Unit} {unit} has no row at {panel.Time} {panel.TimeLabel(place.Period)}";
    }
}
