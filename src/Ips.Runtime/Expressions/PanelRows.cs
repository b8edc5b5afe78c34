using Ips.Runtime.Numerics;

namespace Ips.Runtime.Expressions;

/// <summary>Where some rows stand in their panel. Rows are indices into the table that was located.</summary>
internal sealed class PanelRows
{
    private readonly IReadOnlyList<string> labels;
    private readonly (int First, int Last)[] spans;

    /// <summary>Each unit's number among all those of the panel.</summary>
    private readonly int[] declared;

    /// <summary>Where each unit's rows start in <see cref="Sorted"/>, and then where the last one's end.</summary>
    private readonly int[] starts;

    /// <summary>The units, labels and spans are numbered as in the whole panel.</summary>
    public PanelRows(
        int[] units,
        int[] periods,
        int periodCount,
        IReadOnlyList<string> labels,
        (int First, int Last)[] spans
    )
    {
        (this.labels, this.spans, PeriodOf) = (labels, spans, periods);
        int[] declaredStarts = Starts(units, spans.Length);
        declared = Vectors.Where(spans.Length, unit => declaredStarts[unit + 1] > declaredStarts[unit]);
        starts = [.. Vectors.Take(declaredStarts, declared), units.Length];
        int[] renumbered = new int[spans.Length];
        for (int unit = 0; unit < declared.Length; unit++)
        {
            renumbered[declared[unit]] = unit;
        }

        UnitOf = Vectors.Take(renumbered, units);
        int[] byPeriod = SortStably(Vectors.Indices(units.Length), periods, Starts(periods, periodCount));
        Sorted = SortStably(byPeriod, units, declaredStarts);
    }

    /// <summary>Each row's unit, from 0 in the order of the unit column's levels. Every unit has a row.</summary>
    public int[] UnitOf { get; }

    /// <summary>Each row's period, from 0 among all those of the panel.</summary>
    public int[] PeriodOf { get; }

    /// <summary>The rows by unit, and within a unit by period.</summary>
    public int[] Sorted { get; }

    public int UnitCount => declared.Length;

    public string UnitLabel(int unit) => labels[declared[unit]];

    /// <summary>A unit's rows, in order of time.</summary>
    public ReadOnlySpan<int> RowsOf(int unit) => Sorted.AsSpan(starts[unit]..starts[unit + 1]);

    /// <summary>A unit's first and last period when the panel was declared, whichever rows are left.</summary>
    public (int First, int Last) DeclaredSpan(int unit) => spans[declared[unit]];

    /// <summary>−1 if the unit has no row in that period.</summary>
    public int RowAt(int unit, int period)
    {
        ReadOnlySpan<int> rows = RowsOf(unit);
        (int low, int high) = (0, rows.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = PeriodOf[rows[middle]] < period ? (middle + 1, high) : (low, middle);
        }

        return low < rows.Length && PeriodOf[rows[low]] == period ? rows[low] : -1;
    }

    private static int[] Starts(int[] keys, int count)
    {
        int[] starts = new int[count + 1];
        foreach (int key in keys)
        {
            starts[key + 1]++;
        }

        for (int key = 0; key < count; key++)
        {
            starts[key + 1] += starts[key];
        }

        return starts;
    }

    /// <summary>A counting sort, which uses up <paramref name="next"/>, the keys' starts.</summary>
    private static int[] SortStably(int[] rows, int[] keys, int[] next)
    {
        int[] sorted = new int[rows.Length];
        foreach (int row in rows)
        {
            sorted[next[keys[row]]++] = row;
        }

        return sorted;
    }
}
