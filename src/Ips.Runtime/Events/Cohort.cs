using Ips.Runtime.Numerics;

namespace Ips.Runtime.Events;

/// <summary>How a row's follow-up ends.</summary>
internal enum Ending : byte
{
    Censored,
    Event,
    Competing,
}

/// <summary>
/// Entry times in increasing order, and the position in a <see cref="Cohort"/> of the row that has each.
/// </summary>
internal sealed record Entries(double[] Times, int[] Positions);

/// <summary>
/// Rows by increasing time. Everything in this folder is kept in that order, so that its passes run along memory.
/// </summary>
/// <param name="Rows">Each one's row in the data.</param>
/// <param name="Times">Each one's time T.</param>
/// <param name="Endings">What happened then.</param>
/// <param name="Entries">Null when all are at risk from the start.</param>
/// <param name="Weights">W, all positive.</param>
/// <param name="DataRows">The number of rows in the data, with those that have no weight.</param>
internal sealed record Cohort(
    int[] Rows,
    double[] Times,
    Ending[] Endings,
    Entries? Entries,
    double[] Weights,
    int DataRows
)
{
    public int Count => Rows.Length;

    /// <summary>All the rows, not yet weighted.</summary>
    public static Cohort Sort(double[]? entry, double[] time, double[] events, double[]? competing)
    {
        var endings = new Ending[time.Length];
        for (int i = 0; i < endings.Length; i++)
        {
            endings[i] =
                events[i] != 0 ? Ending.Event
                : competing is not null && competing[i] != 0 ? Ending.Competing
                : Ending.Censored;
        }

        (double[] times, int[] rows) = Sorted([.. time]);
        Entries? entries = null;
        if (entry is not null)
        {
            (double[] entryTimes, int[] positions) = Sorted(Vectors.Take(entry, rows));
            entries = new Entries(entryTimes, positions);
        }

        return new Cohort(rows, times, Vectors.Take(endings, rows), entries, [], time.Length);
    }

    /// <summary>Those that have weight. The weights are in the data's order.</summary>
    public Cohort Weighted(double[] weights)
    {
        double[] sorted = Vectors.Take(weights, Rows);
        if (Array.TrueForAll(sorted, weight => weight > 0))
        {
            return this with { Weights = sorted };
        }

        int[] kept = Vectors.Where(Count, i => sorted[i] > 0);
        return new Cohort(
            Vectors.Take(Rows, kept),
            Vectors.Take(Times, kept),
            Vectors.Take(Endings, kept),
            Entries is null ? null : EntriesOf(Entries, kept),
            Vectors.Take(sorted, kept),
            DataRows
        );
    }

    /// <summary>Back in the data's order, with 0 on the rows that have no weight.</summary>
    public Matrix Unsorted(Matrix sorted)
    {
        var unsorted = new Matrix(DataRows, sorted.Columns);
        for (int j = 0; j < sorted.Columns; j++)
        {
            Span<double> from = sorted.Column(j),
                to = unsorted.Column(j);
            for (int i = 0; i < from.Length; i++)
            {
                to[Rows[i]] = from[i];
            }
        }

        return unsorted;
    }

    public double[] Unsorted(double[] sorted) => Unsorted(Matrix.Over(sorted)).Data;

    private static (double[] Values, int[] Order) Sorted(double[] values)
    {
        int[] order = Vectors.Indices(values.Length);
        Array.Sort(values, order);
        return (values, order);
    }

    private static Entries EntriesOf(Entries all, int[] kept)
    {
        int[] moved = new int[all.Positions.Length];
        Array.Fill(moved, -1);
        for (int i = 0; i < kept.Length; i++)
        {
            moved[kept[i]] = i;
        }

        int[] positions = Vectors.Take(moved, all.Positions);
        int[] still = Vectors.Where(positions.Length, i => positions[i] >= 0);
        return new Entries(Vectors.Take(all.Times, still), Vectors.Take(positions, still));
    }
}
