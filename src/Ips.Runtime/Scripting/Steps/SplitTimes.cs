using System.Globalization;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scripting.Steps;

/// <summary>Each unit's time, cut into periods of one length. Its rows go by unit and period.</summary>
internal sealed class SplitTimes
{
    /// <summary>A time this near to a period's end is at it: 0.3 / 0.1 is not whole as computed.</summary>
    private const double Tolerance = 1e-9;

    private readonly double[] times;
    private readonly double[] events;
    private readonly int[] lengths;

    /// <summary>Where each period ends, after a 0 for where the first starts.</summary>
    private readonly double[] ends;

    /// <summary>The times are positive. The rows must fit in a table of so many <paramref name="columns"/>.</summary>
    public SplitTimes(double[] times, double[] events, double every, int columns)
    {
        (this.times, this.events) = (times, events);
        double[] counts = Array.ConvertAll(times, time => Math.Max(1, Math.Ceiling(time / every * (1 - Tolerance))));
        RequireRoom(counts.Sum(), every, columns);
        lengths = Array.ConvertAll(counts, count => (int)count);
        ends = Vectors.Build(lengths.Max() + 1, period => Tidy(period * every));
        UnitOf = [.. lengths.SelectMany((length, unit) => Enumerable.Repeat(unit, length))];
        PeriodOf = [.. lengths.SelectMany(length => Enumerable.Range(1, length))];
    }

    /// <summary>Each row's unit, as an index into the times.</summary>
    public int[] UnitOf { get; }

    /// <summary>Each row's period, from 1.</summary>
    public int[] PeriodOf { get; }

    public double Start(int row) => ends[PeriodOf[row] - 1];

    public double Stop(int row) => Math.Min(ends[PeriodOf[row]], times[UnitOf[row]]);

    public bool HasEvent(int row) => IsLast(row) && events[UnitOf[row]] == 1;

    public bool IsLost(int row) => IsLast(row) && events[UnitOf[row]] == 0;

    /// <summary>
    /// Each period's rows, and those of them that are lost before its end. The last period ends with the longest time,
    /// since those who reach that are followed for as long as anyone.
    /// </summary>
    public (int Rows, int Lost)[] EarlyLosses()
    {
        var periods = new (int Rows, int Lost)[ends.Length - 1];
        double longest = times.Max();
        for (int row = 0; row < UnitOf.Length; row++)
        {
            double end = Math.Min(ends[PeriodOf[row]], longest);
            periods[PeriodOf[row] - 1].Rows++;
            periods[PeriodOf[row] - 1].Lost += IsLost(row) && Stop(row) < end * (1 - Tolerance) ? 1 : 0;
        }

        return periods;
    }

    /// <summary>So that 3 × 0.1 ties with a time of 0.3.</summary>
    private static double Tidy(double end) =>
        double.IsInteger(end) ? end : double.Parse(Wording.Number(end), CultureInfo.InvariantCulture);

    private static void RequireRoom(double rows, double every, int columns)
    {
        try
        {
            TableLimits.RequireShape(rows, columns);
        }
        catch (IpsException error)
        {
            throw new IpsException(
                $"every={Wording.Number(every)} makes too large a table: try a larger one. {error.Message}"
            )
            {
                IsPermanent = error.IsPermanent,
                Code = ErrorCodes.Limit,
            };
        }
    }

    private bool IsLast(int row) => PeriodOf[row] == lengths[UnitOf[row]];
}
