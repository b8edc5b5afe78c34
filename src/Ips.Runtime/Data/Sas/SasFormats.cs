using System.Text.RegularExpressions;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>SAS's display formats, which alone tell dates and times from numbers, and point to value labels.</summary>
internal static partial class SasFormats
{
    private static readonly TimeScale Days = new(TimeKind.Date, new DateOnly(1960, 1, 1), TimeScale.SecondsPerDay)
    {
        // SAS has no leap year that is a multiple of 4000, which shows in the usual "no end" date 9999-12-31.
        Skipped = [new DateOnly(4000, 2, 29), new DateOnly(8000, 2, 29)],
    };

    /// <summary>A format without its width and decimals: DATE for date9.</summary>
    public static string NameOf(ReadOnlySpan<byte> format) =>
        FileText.Keyword(format).ToUpperInvariant().AsSpan().Trim().TrimEnd(".0123456789").ToString();

    public static TimeScale? TimeOf(string format) =>
        Moment().IsMatch(format) ? Days with { Kind = TimeKind.Moment, Seconds = 1 }
        : Date().IsMatch(format) ? Days
        : Clock().IsMatch(format) ? Days with { Kind = TimeKind.Clock, Seconds = 1 }
        : format is "TOD" or "TIMEAMPM" ? Days with { Kind = TimeKind.ClockOrMoment, Seconds = 1 }
        : null;

    /// <summary>Names the columns whose format is not SAS's own, and so has its labels in another file.</summary>
    public static void WarnOfCatalogue(IEnumerable<(Field Field, string Format)> columns, ReadRequest request)
    {
        string[] named =
        [
            .. columns
                .Where(column => TimeOf(column.Format) is null && !Plain().IsMatch(column.Format))
                .Select(column => $"{Wording.Shorten(column.Field.Name)} ({Wording.Shorten(column.Format)})"),
        ];
        if (named.Length > 0)
        {
            request.Warn(
                "format-catalogue",
                $"The value labels of {Wording.List(named)} are in a SAS format catalogue, which ips does not read, "
                    + "so only the codes are loaded. Look them up, and list any that stand for no answer in missing=."
            );
        }
    }

    [GeneratedRegex(
        "^(DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC|WEEKV)"
            + "|(B|E|IS)8601(DT|DN|DX|DZ|LX)|NLDATM[A-Z]*|[A-Z]{3}DFDT)$"
    )]
    private static partial Regex Moment();

    [GeneratedRegex(
        "^(DATE|DAY|DOWNAME|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?"
            + "|JULDAY|JULIAN|MONNAME|MONTH|MONYY|YYMON|QTRR?|YEAR"
            + "|WEEKDAT[EX]|WEEKDAY|(YY)?WEEK[UVW]|WORDDAT[EX]"
            + "|PDJUL[GI]|(B|E|IS)8601DA|NLDATE[A-Z]*|MINGUO|NENGO|HDATE|HEBDATE"
            + "|[A-Z]{3}DF(DD|DE|DN|DWN|MN|MY|WDX|WKX))$"
    )]
    private static partial Regex Date();

    [GeneratedRegex("^(TIME|HHMM|HOUR|MMSS|(B|E|IS)8601(TM|TX|TZ|LZ)|NLTIME|NLTIMAP)$")]
    private static partial Regex Clock();

    [GeneratedRegex(
        @"^(|[DEFZ]|BEST[DX]?|BESTDOTX|(COMMA|DOLLAR|EURO)X?|NUMX|PERCENTN?|NEGPAREN|PVALUE|ODDSR"
            + "|FRACT|FLOAT|IEEE|HEX|OCTAL|BINARY"
            + "|ROMAN|SSN|WORD[FS]|YEN|SIZEK(B|MG)?|P?IBR?|PD|PK|RB|ZD|S370F[A-Z]*|NL(BEST|MN[ILY]|NUM|PCT|PVALUE)[A-Z]*"
            + @"|\$(|F|CHAR|ASCII|EBCDIC|HEX|OCTAL|BINARY|QUOTE|UPCASE|VARYING|REVERJ|REVERS|BASE64X|N8601[A-Z]*|UTF8X))$"
    )]
    private static partial Regex Plain();
}
