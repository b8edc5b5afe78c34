using System.Globalization;
using System.Text.RegularExpressions;

namespace Ips.Runtime.Expressions;

/// <summary>Reads text as a date. An order is the letters d, m and y, as in "dmy".</summary>
internal static partial class DateText
{
    public static string[] Orders { get; } = ["dmy", "mdy", "ymd", "ydm", "myd", "dym"];

    /// <summary>Null unless it is a day of the calendar with a year of four digits. A time after it is ignored.</summary>
    public static DateOnly? Read(string text, string order)
    {
        if (Parts(text, order) is not { } parts)
        {
            return null;
        }

        string Part(char letter) => parts[order.IndexOf(letter, StringComparison.Ordinal)];
        int year = Part('y').Length == 4 ? Number(Part('y')) : 0;
        int month = Month(Part('m'));
        int day = Part('d').Length <= 2 ? Number(Part('d')) : 0;
        bool exists = year >= 1 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        return exists ? new DateOnly(year, month, day) : null;
    }

    /// <summary>With no order given, the year comes first and separators follow.</summary>
    public static DateOnly? ReadIso(string text) => Separated().IsMatch(text) ? Read(text, "ymd") : null;

    /// <summary>
    /// Whether it has the form of a date, if only with a year of two digits. A code such as 1.2.10 has not.
    /// </summary>
    public static bool LooksLikeDate(string text) =>
        (Separated().IsMatch(text) && Orders[..3].Any(order => Read(text, order) is not null))
        || ShortYear().IsMatch(text);

    /// <summary>Whether it has three parts, as a date has. Beside a date, 31.01.24 is one too.</summary>
    public static bool HasDateParts(string text) => Separated().IsMatch(text) && char.IsAsciiDigit(text[0]);

    /// <summary>The separator of a date such as 2024-01-31, which sorts as text among its like. Otherwise null.</summary>
    public static char? SortableSeparator(string text) => Sortable().IsMatch(text) ? text[4] : null;

    private static string[]? Parts(string text, string order)
    {
        if (Separated().Match(text) is { Success: true } separated)
        {
            return [.. separated.Groups["part"].Captures.Select(part => part.Value)];
        }

        if (text.Length != 8 || !text.All(char.IsAsciiDigit))
        {
            return null;
        }

        int first = order[0] == 'y' ? 4 : 2;
        int second = first + (order[1] == 'y' ? 4 : 2);
        return [text[..first], text[first..second], text[second..]];
    }

    /// <summary>0 if it is not one.</summary>
    private static int Number(string part) =>
        int.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : 0;

    /// <summary>A number, or three letters or more of an English name. 0 if it is neither.</summary>
    private static int Month(string part)
    {
        string[] names = DateTimeFormatInfo.InvariantInfo.MonthNames;
        return part.Length <= 2
            ? Number(part)
            : 1 + Array.FindIndex(names, name => name.StartsWith(part, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>
    /// Three whole runs of digits or of letters, and perhaps a time: 31/01/2024, 31jan2024, May 1st, 2024 9:30.
    /// </summary>
    [GeneratedRegex(
        """
            ^\s*
            (?: [-/.,\ ]{0,3} (?> (?<part>[0-9]+) (?:st|nd|rd|th)? | (?<part>[a-z]+) ) ){3}
            (?: [T\ ]\ * [0-9]{1,2} : [0-9]{2} (?: :[0-9]{2} (?:\.[0-9]+)? )?
            \ ? (?: [ap]m | Z | UTC | [-+][0-9:]{2,5} )? )?
            \s*$
            """,
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Separated();

    [GeneratedRegex(
        @"^(?:[0-9]{1,2}/[0-9]{1,2}/|[0-3][0-9]-[0-3][0-9]-"
            + @"|[0-9]{1,2}[- ]?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[- ]?)[0-9]{2}\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex ShortYear();

    [GeneratedRegex(@"^[0-9]{4}([-/.])[0-9]{2}\1[0-9]{2}")]
    private static partial Regex Sortable();
}
