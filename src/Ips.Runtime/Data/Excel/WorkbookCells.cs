using System.Globalization;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace Ips.Runtime.Data;

/// <summary>A workbook's cell as its number format shows it, where that changes what it is.</summary>
internal static partial class WorkbookCells
{
    public static object? Value(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            DateTime time => Time(time, Format(reader, column)),

            // From a cell that is stored as ISO text. The library adds the machine's zone, which the file does not have.
            DateTimeOffset time => Time(time.DateTime, Format(reader, column), isText: true),
            TimeSpan span => ToMillisecond(span),
            double number when double.IsInteger(number) && number is >= 0 and < 1e15 => Padded(
                number,
                Format(reader, column)
            ),
            var other => other,
        };

    private static string Format(IExcelDataReader reader, int column) =>
        reader.GetNumberFormatString(column, CultureInfo.InvariantCulture) ?? "";

    /// <summary>
    /// A time of day is stored as a part of day zero. As text it has no day, and the library adds today's.
    /// </summary>
    private static object Time(DateTime time, string format, bool isText = false)
    {
        bool hasNoDay = isText
            ? (time - DateTime.UtcNow).Duration().TotalDays < 2
            : time is { Year: 1899, Month: 12, Day: >= 30 } or { Year: 1904, Month: 1, Day: 1 };
        return hasNoDay && ShowsTimeAlone(format) ? ToMillisecond(time.TimeOfDay) : time;
    }

    private static bool ShowsTimeAlone(string format)
    {
        string codes = Literals().Replace(format, "");
        return codes.AsSpan().ContainsAny("hHsS") && !codes.AsSpan().ContainsAny("dDyY");
    }

    private static TimeSpan ToMillisecond(TimeSpan span) =>
        TimeSpan.FromMilliseconds((long)Math.Round(span.TotalMilliseconds));

    /// <summary>The format 00000 shows 42 as the code 00042.</summary>
    private static object Padded(double number, string format) =>
        format is ['0', '0', ..] && format.Length <= 15 && !format.AsSpan().ContainsAnyExcept('0')
            ? number.ToString(format, CultureInfo.InvariantCulture)
            : number;

    /// <summary>
    /// The parts of a number format that are not codes: quoted text, escaped letters, colours and locales.
    /// </summary>
    [GeneratedRegex("""\[[^\]]*\]|"[^"]*"|\\.""")]
    private static partial Regex Literals();
}
