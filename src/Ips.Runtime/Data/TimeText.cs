using System.Globalization;

namespace Ips.Runtime.Data;

/// <summary>Dates and times as ISO text, whose order as text is their order in time.</summary>
internal static class TimeText
{
    public const long NanosPerSecond = 1_000_000_000;
    public const long NanosPerDay = 86_400 * NanosPerSecond;

    private static readonly int UnixDay = new DateOnly(1970, 1, 1).DayNumber;

    /// <summary>A moment, from its nanoseconds since 1970. Midnight is the date alone.</summary>
    /// <exception cref="InvalidDataException">The year is not from 1 to 9999.</exception>
    public static string Moment(Int128 nanos)
    {
        (Int128 day, Int128 time) = Int128.DivRem(nanos + ((Int128)UnixDay * NanosPerDay), NanosPerDay);
        if (time < 0 || day < 0 || day > DateOnly.MaxValue.DayNumber)
        {
            throw new InvalidDataException("A date is outside the years 1 to 9999.");
        }

        string date = DateOnly.FromDayNumber((int)day).ToString("O", CultureInfo.InvariantCulture);
        return time == 0 ? date : $"{date} {Clock(time)}";
    }

    /// <summary>A time of day or a duration, such as 09:30:00 or 36:00:00.5.</summary>
    public static string Clock(Int128 nanos)
    {
        (Int128 seconds, Int128 rest) = Int128.DivRem(Int128.Abs(nanos), NanosPerSecond);
        string sign = nanos < 0 ? "-" : "";
        string fraction = rest == 0 ? "" : $".{rest:D9}".TrimEnd('0');
        return $"{sign}{seconds / 3600:D2}:{seconds / 60 % 60:D2}:{seconds % 60:D2}{fraction}";
    }

    public static string Clock(TimeSpan time) => Clock((Int128)time.Ticks * TimeSpan.NanosecondsPerTick);
}
