using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;

namespace Ips.Runtime.Expressions;

/// <summary>
/// The unit and period of each row of long data. They are found once and kept by row number, so that they serve any
/// subset of the rows, and the periods stay those that the table had when it was declared.
/// </summary>
internal sealed class PanelLayout
{
    private readonly PanelTimes times;
    private readonly IReadOnlyList<string> unitLabels;
    private readonly (object Unit, object Time) identities;

    /// <summary>By row number, with a unit of −1 for a row that the panel never had.</summary>
    private readonly (int Unit, int Period)[] places;

    /// <summary>Each unit's first and last period.</summary>
    private readonly (int First, int Last)[] spans;

    /// <summary>The names' locations are those of the errors.</summary>
    public PanelLayout(Table table, Name unit, Name time)
    {
        (Unit, Time, Origin) = (unit.Text, time.Text, table.Origin);
        if (Unit == Time)
        {
            throw Evaluator.Mistake(
                $"{unit} cannot be both the unit and the time. Name two columns, as in panel county | time=year.",
                time
            );
        }

        Column units = table.Use(Unit, unit.Location, asLabels: true);
        Column moments = table.Use(Time, time.Location);
        RequireComplete(table, (unit, units), (time, moments));
        var levels = new Levels(units);
        int[] codes = levels.Codes(units);
        (times, int[] periods) = PanelTimes.Read(moments, time);
        (unitLabels, identities) = (levels.Labels, (units.Identity, moments.Identity));
        SimilarUnits = levels.NearDuplicates(unit.ToString());

        places = new (int, int)[table.RowNumber(table.RowCount - 1) + 1];
        spans = new (int, int)[levels.Count];
        Array.Fill(places, (-1, -1));
        Array.Fill(spans, (int.MaxValue, -1));
        for (int row = 0; row < codes.Length; row++)
        {
            (int code, int period) = places[table.RowNumber(row)] = (codes[row], periods[row]);
            spans[code] = (Math.Min(spans[code].First, period), Math.Max(spans[code].Last, period));
        }

        IsBalanced = table.RowCount == (long)UnitCount * PeriodCount;
        RequireDistinct(table, unit, time);
    }

    /// <summary>The name of the unit's column.</summary>
    public string Unit { get; }

    /// <summary>The name of the time's column.</summary>
    public string Time { get; }

    /// <summary>The name of the event's column, if <c>split</c> made the panel.</summary>
    public string? Event { get; init; }

    /// <summary>That of the tables whose rows it knows.</summary>
    public object Origin { get; }

    /// <summary>Each period's time, in increasing order. A date is its days since 1970.</summary>
    public IReadOnlyList<double> Times => times.Values;

    public int PeriodCount => times.Values.Length;

    /// <summary>When it was declared.</summary>
    public int UnitCount => spans.Length;

    /// <summary>Whether every unit had a row in every period when it was declared.</summary>
    public bool IsBalanced { get; }

    public bool AreDates => times.AreDates;

    /// <summary>Whether all steps between periods are equal. Those of calendar months, in days, are not.</summary>
    public bool IsEven => times.FirstOddStep is null;

    /// <summary>The first period that is not as far from the one before as period 1 is from period 0.</summary>
    public int? FirstOddStep => times.FirstOddStep;

    /// <summary>A warning's text, if some units' labels differ only in case or spaces.</summary>
    public string? SimilarUnits { get; }

    /// <summary>As the data spell it.</summary>
    public string TimeLabel(int period) => times.Labels[period];

    /// <summary>The first period at or after a time, or <see cref="PeriodCount"/> if there is none.</summary>
    public int PeriodFrom(double time) => times.PeriodFrom(time);

    /// <summary>
    /// A column of times, such as those of first treatment, on the scale of <see cref="Times"/>. A missing one is NaN.
    /// Among dates, the text 0 is 0.
    /// </summary>
    public double[] TimesOf(Column column, Expression source) => times.OnScale(column, source, Time);

    /// <summary>Whether a table has only rows of this panel, with their units and times unchanged.</summary>
    public bool Covers(Table table) =>
        table.Origin == Origin
        && (table.Find(Unit)?.Identity, table.Find(Time)?.Identity) == identities
        && Enumerable.Range(0, table.RowCount).All(row => PlaceOf(table, row).Unit >= 0);

    /// <summary>The units and periods of some of the panel's rows.</summary>
    public PanelRows Locate(Table rows)
    {
        (int[] units, int[] periods) = (new int[rows.RowCount], new int[rows.RowCount]);
        for (int row = 0; row < units.Length; row++)
        {
            (units[row], periods[row]) = PlaceOf(rows, row);
            if (units[row] < 0 || rows.Origin != Origin)
            {
                throw new IpsException(
                    $"Row {Wording.Count(rows.RowNumber(row))} was not in the table when the panel of {Unit} and "
                        + $"{Time} was declared. Declare the panel on the table that has these rows."
                );
            }
        }

        return new PanelRows(units, periods, PeriodCount, unitLabels, spans);
    }

    private static void RequireComplete(Table table, (Name Name, Column Cells) unit, (Name Name, Column Cells) time)
    {
        if (table.RowCount == 0)
        {
            throw new IpsException("The table has no rows, so it cannot be a panel.", unit.Name.Location);
        }

        for (int row = 0; row < table.RowCount; row++)
        {
            if (unit.Cells.IsMissing(row) || time.Cells.IsMissing(row))
            {
                (var lacking, var other) = unit.Cells.IsMissing(row) ? (unit, time) : (time, unit);
                string known = other.Cells.Show(row) is { } cell ? Wording.Quote(cell) : "missing too";
                throw new IpsException(
                    $"{lacking.Name} is missing in row {Wording.Count(table.RowNumber(row))}, where {other.Name} is "
                        + $"{known}. Each row of a panel needs its unit and its time. Correct such rows, or first "
                        + $"leave them out with keep !missing({lacking.Name}).",
                    lacking.Name.Location
                );
            }
        }
    }

    private (int Unit, int Period) PlaceOf(Table table, int row) =>
        table.RowNumber(row) is var number && number < places.Length ? places[number] : (-1, -1);

    private void RequireDistinct(Table table, Name unit, Name time)
    {
        PanelRows rows = Locate(table);
        for (int i = 1; i < rows.Sorted.Length; i++)
        {
            (int first, int second) = (rows.Sorted[i - 1], rows.Sorted[i]);
            if (rows.UnitOf[first] == rows.UnitOf[second] && rows.PeriodOf[first] == rows.PeriodOf[second])
            {
                throw new IpsException(
                    $"{unit} {Wording.Quote(rows.UnitLabel(rows.UnitOf[first]))} has more than one row at {time} "
                        + $"{TimeLabel(rows.PeriodOf[first])}: rows {Wording.Count(table.RowNumber(first))} and "
                        + $"{Wording.Count(table.RowNumber(second))}. A panel has at most one for each unit and time. "
                        + "Name the column that tells those rows apart as the unit, or first remove repeats with keep.",
                    unit.Location
                );
            }
        }
    }
}
