namespace Ips.Runtime.Data;

/// <summary>
/// Stata's days and clock times, which count from 1960 and differ from numbers only by their display format.
/// </summary>
internal static class StataDates
{
    private const long MillisPerDay = 86_400_000;
    private const long DaysTo1970 = 3653;

    /// <summary>The midnights that followed a leap second, in milliseconds since 1960 on a clock that has none.</summary>
    private static readonly long[] Leaps =
    [
        .. ((int[])[1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015])
            .Select(year => Start(year, 7))
            .Concat(
                (
                    (int[])
                        [1973, 1974, 1975, 1976, 1977, 1978, 1979, 1980, 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017]
                ).Select(year => Start(year, 1))
            )
            .Order(),
    ];

    /// <summary>
    /// Days and clock times become ISO text. Other periods, such as months, stay the numbers that Stata stores.
    /// </summary>
    public static Column Apply(NumberColumn column, string display)
    {
        display = display.Replace("-", "", StringComparison.Ordinal);
        bool isDays = display is ['%', 't', 'd', ..] or ['%', 'd', ..];
        bool isClock = display is ['%', 't', 'c' or 'C', ..];
        double unit = isDays ? MillisPerDay : 1;
        double Days(double value) => value * unit / MillisPerDay;
        if (!(isDays || isClock) || column.Values.Any(value => Days(value) is < -715_000 or > 2_936_000))
        {
            return column;
        }

        bool isTimeOfDay =
            display is ['%', 't', 'c' or 'C', 'H' or 'h', ..]
            && !column.Values.Any(value => Days(value) is < 0 or >= 1);
        Func<long, string> text =
            isTimeOfDay ? millis => TimeText.Clock(TimeSpan.FromMilliseconds(millis))
            : display is ['%', 't', 'C', ..] ? WithLeapSeconds
            : Moment;
        return new TextColumn(
            Array.ConvertAll(column.Values, value => double.IsNaN(value) ? null : text((long)Math.Round(value * unit)))
        );
    }

    private static long Start(int year, int month) =>
        (new DateOnly(year, month, 1).DayNumber - new DateOnly(1960, 1, 1).DayNumber) * MillisPerDay;

    private static string Moment(long millis) =>
        TimeText.Moment((Int128)(millis - (DaysTo1970 * MillisPerDay)) * 1_000_000);

    /// <summary>%tC counts leap seconds too, so each one that has passed is taken off.</summary>
    private static string WithLeapSeconds(long millis)
    {
        foreach (long midnight in Leaps)
        {
            if (millis < midnight)
            {
                break;
            }

            millis -= 1000;
            if (millis < midnight)
            {
                return Moment(millis).Replace("23:59:59", "23:59:60", StringComparison.Ordinal);
            }
        }

        return Moment(millis);
    }
}
