using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;

namespace Ips.Runtime.Expressions;

/// <summary>The distinct times of a panel, in increasing order, and how the data spell each.</summary>
internal sealed record PanelTimes(double[] Values, string[] Labels, bool AreDates)
{
    /// <summary>Steps such as 0.1 differ by rounding, and those of 1/12 by the digits that a file keeps.</summary>
    private const double StepTolerance = 1e-3;

    public int? FirstOddStep { get; } = FindOddStep(Values);

    /// <summary>The times of a column with no gaps, and each row's period.</summary>
    public static (PanelTimes Times, int[] PeriodOf) Read(Column column, Name name)
    {
        double[] ofRow = column is TextColumn text ? Days(text, name, []) : ((NumberColumn)column).Values;
        double[] values = [.. ofRow.Distinct().Order()];
        if (!Array.TrueForAll(values, double.IsFinite))
        {
            throw new IpsException(
                $"The time {name} is infinite in some rows. Correct them, or first leave them out with keep.",
                name.Location
            );
        }

        int[] periods = Array.ConvertAll(ofRow, time => Array.BinarySearch(values, time));
        string[] labels = Array.ConvertAll(Levels.FirstRows(periods, values.Length), row => column.Show(row)!);
        return (new PanelTimes(values, labels, column is TextColumn), periods);
    }

    public int PeriodFrom(double time) => Array.BinarySearch(Values, time) is var found && found < 0 ? ~found : found;

    public double[] OnScale(Column column, Expression source, string time)
    {
        if (column is not TextColumn text)
        {
            return ((NumberColumn)column).Values;
        }

        if (!AreDates && Array.Find(text.Values, cell => cell is not null) is { } example)
        {
            throw Evaluator.Mistake(
                $"{source} has text such as {Wording.Quote(example)}, and the panel's time {time} is a number. "
                    + "Give both on one scale: date() and year() turn dates into numbers.",
                source
            );
        }

        return Days(text, source, new() { ["0"] = 0 });
    }

    private static int? FindOddStep(double[] times)
    {
        for (int period = 2; period < times.Length; period++)
        {
            double first = times[1] - times[0];
            if (Math.Abs(times[period] - times[period - 1] - first) > StepTolerance * first)
            {
                return period;
            }
        }

        return null;
    }

    private static double[] Days(TextColumn column, Expression source, Dictionary<string, double> known)
    {
        double DaysOf(string cell)
        {
            if (!known.TryGetValue(cell, out double days))
            {
                known[cell] = days = Dates.DaysOf(DateText.ReadIso(cell) ?? throw NotATime(cell, source));
            }

            return days;
        }

        return Array.ConvertAll(column.Values, cell => cell is null ? double.NaN : DaysOf(cell));
    }

    private static IpsException NotATime(string cell, Expression source)
    {
        string fix = DateText.LooksLikeDate(cell)
            ? $"Read it first, with the order of day, month and year: let t = date({source}, \"dmy\")."
            : "Correct that cell, or make a column of numbers with let.";
        return Evaluator.Mistake(
            $"A panel's time is a number or an ISO date such as 2024-01-31, and {source} has "
                + $"{Wording.Quote(cell)}. {fix}",
            source
        );
    }
}
