using System.Globalization;

namespace Ips.Runtime.Data;

internal enum TimeKind
{
    Date,
    Moment,

    /// <summary>A time of day or a duration.</summary>
    Clock,

    /// <summary>A time of day, or else a moment of which only that part is shown.</summary>
    ClockOrMoment,
}

/// <summary>How a column's numbers stand for dates or times.</summary>
/// <param name="Kind">What its display format shows.</param>
/// <param name="Origin">The day that is 0.</param>
/// <param name="Seconds">The seconds in one unit.</param>
internal sealed record TimeScale(TimeKind Kind, DateOnly Origin, int Seconds)
{
    public const int SecondsPerDay = 86_400;

    /// <summary>Leap days that the file's calendar does not have, in order.</summary>
    public IReadOnlyList<DateOnly> Skipped { get; init; } = [];

    /// <summary>ISO text, or null if some value is outside the years 1 to 9999.</summary>
    public string?[]? ToText(double[] values)
    {
        if (Kind == TimeKind.ClockOrMoment)
        {
            bool isMoment = Array.Exists(values, value => Math.Abs(value) > 2 * SecondsPerDay);
            return (this with { Kind = isMoment ? TimeKind.Moment : TimeKind.Clock }).ToText(values);
        }

        double first = -(double)Origin.DayNumber * SecondsPerDay / Seconds;
        double end = (DateOnly.MaxValue.DayNumber + 1.0 - Origin.DayNumber) * SecondsPerDay / Seconds;
        bool IsBeyond(double limit) => Array.Exists(values, value => value >= limit);
        if (Array.Exists(values, value => value < first) || IsBeyond(end))
        {
            return null;
        }

        // A day past the end of the shorter calendar shows that another program wrote the file, by the usual one.
        DateOnly[] skipped = IsBeyond(end - ((double)Skipped.Count * SecondsPerDay / Seconds)) ? [] : [.. Skipped];
        bool hasClock = Kind == TimeKind.Moment && Array.Exists(values, value => Math.Abs(value % SecondsPerDay) > 0);
        Dictionary<double, string> days = [];
        return Array.ConvertAll(values, value => double.IsNaN(value) ? null
            : Kind == TimeKind.Clock ? TimeText.Clock(Nanos(value))
            : Kind == TimeKind.Moment ? Moment(value, skipped, hasClock)
            : days.TryGetValue(value, out string? day) ? day
            : days[value] = Moment(value, skipped, hasClock));
    }

    private string Moment(double value, DateOnly[] skipped, bool hasClock)
    {
        static Int128 Start(DateOnly day) =>
            (Int128)(day.DayNumber - DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber) * TimeText.NanosPerDay;

        Int128 nanos = Start(Origin) + Nanos(value);
        foreach (DateOnly day in skipped)
        {
            nanos += nanos >= Start(day) ? TimeText.NanosPerDay : 0;
        }

        string text = TimeText.Moment(nanos);
        return hasClock && !text.Contains(' ', StringComparison.Ordinal) ? $"{text} 00:00:00" : text;
    }

    /// <summary>To the microsecond, from the shortest decimal, since a double holds little more of a date.</summary>
    private Int128 Nanos(double value)
    {
        if (double.IsInteger(value))
        {
            return (Int128)((long)value * Seconds) * TimeText.NanosPerSecond;
        }

        string digits = value.ToString("R", CultureInfo.InvariantCulture);
        decimal seconds = decimal.Parse(digits, NumberStyles.Float, CultureInfo.InvariantCulture) * Seconds;
        return (Int128)(decimal.Round(seconds, 6) * TimeText.NanosPerSecond);
    }
}
