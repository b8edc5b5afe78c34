using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Expressions;

/// <summary>
/// <c>date</c>, <c>year</c>, <c>month</c> and <c>day</c>. A date is a number: the days since 1970-01-01.
/// </summary>
internal static class Dates
{
    private static readonly int Epoch = new DateOnly(1970, 1, 1).DayNumber;

    public static double DaysOf(DateOnly date) => date.DayNumber - Epoch;

    public static Value Date(Arguments arguments, Scope scope)
    {
        Value value = scope.Labels(arguments.First);
        string? order = arguments["order"] is { } given ? Order(given, scope) : null;
        return value with { Column = new NumberColumn(Read(value, order, arguments.First, scope)) };
    }

    /// <summary>The year, month or day of ISO text, or of a number of days.</summary>
    public static Value Part(Arguments arguments, Scope scope, Func<DateOnly, int> part)
    {
        Value value = scope.Labels(arguments.First);
        double[] days = value.Column is NumberColumn numbers
            ? numbers.Values
            : Read(value, null, arguments.First, scope);
        double PartOf(int row)
        {
            double dayNumber = Math.Floor(days[row]) + Epoch;
            if (dayNumber < 0 || dayNumber > DateOnly.MaxValue.DayNumber)
            {
                throw new IpsException(
                    $"{Cell(value, row, arguments.First, scope)}, which is too far from 1970 to be a number of days. "
                        + $"For digits such as 20240131, write date({arguments.First}, \"ymd\") in its place.",
                    arguments.First.Location
                );
            }

            return double.IsNaN(dayNumber) ? double.NaN : part(DateOnly.FromDayNumber((int)dayNumber));
        }

        return value with
        {
            Column = new NumberColumn(Vectors.Build(days.Length, PartOf)),
        };
    }

    /// <summary>Refuses to order dates as text, unless that is their order in time.</summary>
    public static void RequireSortable(Column left, Column right, Location at)
    {
        IEnumerable<string> cells = new[] { left, right }
            .OfType<TextColumn>()
            .SelectMany(side => side.Values)
            .OfType<string>();
        string[] distinct = [.. cells.Distinct()];
        if (!distinct.Any(DateText.LooksLikeDate))
        {
            return;
        }

        string[] dates = [.. distinct.Where(cell => DateText.HasDateParts(cell) || DateText.LooksLikeDate(cell))];
        string? odd = Array.Find(dates, date => DateText.SortableSeparator(date) is null)
            ?? Array.Find(dates, date => DateText.SortableSeparator(date) != DateText.SortableSeparator(dates[^1]));
        if (odd is not null)
        {
            throw Evaluator.Mistake(
                $"This compares text letter by letter, which puts dates such as {Wording.Quote(odd)} in the wrong order. "
                    + "Read both sides with date(), as in date(x, \"dmy\") >= date(\"2020-06-01\").",
                at
            );
        }
    }

    private static string Order(Expression given, Scope scope)
    {
        string order = scope.Text(given, "The order of date").ToLowerInvariant();
        if (!DateText.Orders.Contains(order))
        {
            throw Evaluator.Mistake(
                $"{given} is not an order of day, month and year. Write \"dmy\", \"mdy\" or \"ymd\".",
                given
            );
        }

        return order;
    }

    private static double[] Read(Value value, string? order, Expression source, Scope scope)
    {
        Dictionary<string, double> known = [];
        double Days(int row)
        {
            if (value.Column.Show(row) is not { } text)
            {
                return double.NaN;
            }

            if (!known.TryGetValue(text, out double days))
            {
                DateOnly date = (order is null ? DateText.ReadIso(text) : DateText.Read(text, order))
                    ?? throw new IpsException(
                        $"{Cell(value, row, source, scope)}, {Trouble(text, order, source)}",
                        source.Location
                    );
                known[text] = days = DaysOf(date);
            }

            return days;
        }

        return Vectors.Build(value.Column.Length, Days);
    }

    private static string Cell(Value value, int row, Expression source, Scope scope)
    {
        string cell = Wording.Quote(value.Column.Show(row)!);
        return value.Shape == Shape.Rows
            ? $"{source} is {cell} in row {Wording.Count(scope.Table!.RowNumber(row))}"
            : $"The date is {cell}";
    }

    /// <summary>Why a cell was not read, and the fix.</summary>
    private static string Trouble(string text, string? order, Expression source)
    {
        string[] calls =
        [
            .. DateText
                .Orders[..3]
                .Where(other => DateText.Read(text, other) is not null)
                .Select(other => $"date({source}, \"{other}\")"),
        ];
        if (order is null && calls.Length > 0)
        {
            string problem = calls.Length > 1 ? "could be read in two ways" : "is not an ISO date";
            return $"which {problem}. Give the order of day, month and year: {Wording.List(calls, "or")}.";
        }

        string form = order is null ? "an ISO date such as 2024-01-31" : $"a date in the order \"{order}\"";
        if (calls.Length > 0)
        {
            return $"which is not {form}. Correct that cell or, if all are like it, write {calls[0]}.";
        }

        if (text.Length == 5 && text.All(char.IsAsciiDigit))
        {
            return $"which is not {form}. If Excel counted the days, write date(\"1899-12-30\") + {source}.";
        }

        return DateText.LooksLikeDate(text)
            ? "whose year has two digits, and could be in either century. Give years four digits, and date() their order."
            : $"which is not {form}. Correct that cell, or list it in missing= on the data statement.";
    }
}
