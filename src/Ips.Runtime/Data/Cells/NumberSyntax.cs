using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Ips.Runtime.Data;

/// <summary>What the spelling of a cell says about the file's decimal mark.</summary>
internal enum Spelling : byte
{
    /// <summary>Not a number.</summary>
    Text,

    /// <summary>The same number under either mark.</summary>
    Whole,

    /// <summary>A whole number with more digits than a double holds: an identifier.</summary>
    Long,

    /// <summary>1.5 or 1,234,567.</summary>
    Point,

    /// <summary>1,5 or 1.234.567.</summary>
    Comma,

    /// <summary>1.234, which is a thousand times larger if the mark is a comma.</summary>
    PointOrThousands,

    /// <summary>1,234, which is a thousand times larger if the mark is a point.</summary>
    CommaOrThousands,
}

/// <summary>
/// Reads numbers as they are written around the world. Where a mark could be either, the value takes it as decimal.
/// </summary>
internal static partial class NumberSyntax
{
    public static Spelling Read(string cell) => Read(Encoding.UTF8.GetBytes(cell), out _);

    /// <summary>
    /// Whether a cell is like 4.5-, which is a negative amount in some files and an age band in others.
    /// </summary>
    public static bool HasMinusLast(string cell) =>
        cell is [>= '0' and <= '9', .., '-'] && Read(cell[..^1]) != Spelling.Text;

    public static Spelling Read(ReadOnlySpan<byte> cell, out double value)
    {
        if (cell.IsEmpty)
        {
            value = double.NaN;
            return Spelling.Text;
        }

        // Signs come at random, so they are taken by arithmetic and not by a branch.
        int minus = cell[0] == '-' ? 1 : 0;
        int start = minus | (cell[0] == '+' ? 1 : 0);
        ulong digits = 0;
        int end = ExactDecimal.Append(cell, start, ref digits),
            mark = -1;
        if (end < cell.Length && cell[end] is (byte)'.' or (byte)',')
        {
            mark = end;
            end = ExactDecimal.AppendMany(cell, mark + 1, ref digits);
        }

        int count = end - start - (mark < 0 ? 0 : 1),
            decimals = mark < 0 ? 0 : end - mark - 1;
        bool exponent = end < cell.Length;
        if (count == 0 || cell.Length > 400 || (exponent && (cell[end] | 0x20) != 'e'))
        {
            return Unusual(cell, out value);
        }

        int? scale = exponent ? decimals - Exponent(cell[(end + 1)..]) : decimals;
        if (count <= ExactDecimal.MostDigits && scale is >= 0 and <= ExactDecimal.MostDecimals)
        {
            // A short zero, such as -0.0, has no sign.
            bool isShortZero = digits == 0 && count <= 15 && !exponent;
            value = isShortZero ? 0 : (1 - (2 * minus)) * ExactDecimal.Quotient(digits, scale.Value);
        }
        else if (!Parse(cell, mark, out value))
        {
            return Spelling.Text;
        }

        bool either = !exponent && decimals == 3 && mark - start is >= 1 and <= 3 && cell[start] != '0';
        return mark < 0 ? (count > 15 && !exponent ? Spelling.Long : Spelling.Whole)
            : cell[mark] == '.' ? (either ? Spelling.PointOrThousands : Spelling.Point)
            : either ? Spelling.CommaOrThousands
            : Spelling.Comma;
    }

    /// <summary>What follows the e, if it is an optional sign and one to three digits.</summary>
    private static int? Exponent(ReadOnlySpan<byte> text)
    {
        int start = text is [(byte)'-' or (byte)'+', ..] ? 1 : 0;
        ulong size = 0;
        if (text.Length - start is < 1 or > 3 || ExactDecimal.Append(text, start, ref size) < text.Length)
        {
            return null;
        }

        return text[0] == '-' ? -(int)size : (int)size;
    }

    private static bool Parse(ReadOnlySpan<byte> cell, int mark, out double value)
    {
        Span<byte> copy = stackalloc byte[cell.Length];
        cell.CopyTo(copy);
        if (mark >= 0)
        {
            copy[mark] = (byte)'.';
        }

        return double.TryParse(copy, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    /// <summary>Infinity, a typographic minus, and thousands separators.</summary>
    private static Spelling Unusual(ReadOnlySpan<byte> cell, out double value)
    {
        value = double.NaN;
        if (cell.Length is 0 or > 40 || (char.IsAsciiLetter((char)cell[0]) && (cell[0] | 0x20) != 'i'))
        {
            return Spelling.Text;
        }

        string text = Encoding.UTF8.GetString(cell);
        if (text[0] is '\u2212' or '\u2013')
        {
            return Read(Encoding.UTF8.GetBytes($"-{text[1..]}"), out value);
        }

        if (text.TrimStart('-', '+') is "Inf" or "inf" or "Infinity")
        {
            value = text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return Spelling.Whole;
        }

        Match match = Grouped().Match(text);
        string separator = match.Groups["group"].Value,
            mark = match.Groups["mark"].Value;
        if (!match.Success || separator == mark)
        {
            return Spelling.Text;
        }

        value = double.Parse(
            text.Replace(separator, "", StringComparison.Ordinal).Replace(',', '.'),
            CultureInfo.InvariantCulture
        );
        return mark == "." || separator == "," ? Spelling.Point
            : mark == "," || separator == "." ? Spelling.Comma
            : Spelling.Whole;
    }

    /// <summary>Groups of three digits, or India's groups of two before the last three.</summary>
    [GeneratedRegex(
        @"^[-+]?[1-9]([0-9]{0,2}(?<group>[., '\u00A0\u202F\u2009\u2019])[0-9]{3}(\k<group>[0-9]{3})*"
            + @"|[0-9]?(,[0-9]{2})+(?<group>,)[0-9]{3})((?<mark>[.,])[0-9]*)?\z"
    )]
    private static partial Regex Grouped();
}
