using System.Globalization;
using System.Runtime.CompilerServices;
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

/// <summary>Reads numbers as they are written around the world. Where a mark could be either, the value takes it as decimal.</summary>
internal static partial class NumberSyntax
{
    private static readonly double[] Tens =
    [
        1,
        1e1,
        1e2,
        1e3,
        1e4,
        1e5,
        1e6,
        1e7,
        1e8,
        1e9,
        1e10,
        1e11,
        1e12,
        1e13,
        1e14,
        1e15,
    ];

    public static Spelling Read(string cell) => Read(Encoding.UTF8.GetBytes(cell), out _);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Spelling Read(ReadOnlySpan<byte> cell, out double value)
    {
        value = double.NaN;
        int start = cell is [(byte)'-' or (byte)'+', ..] ? 1 : 0,
            mark = -1,
            end = start;
        long digits = 0;
        for (; end < cell.Length; end++)
        {
            uint digit = unchecked((uint)(cell[end] - '0'));
            if (digit <= 9)
            {
                digits = unchecked((digits * 10) + digit);
            }
            else if (mark < 0 && cell[end] is (byte)'.' or (byte)',')
            {
                mark = end;
            }
            else
            {
                break;
            }
        }

        int count = end - start - (mark < 0 ? 0 : 1),
            decimals = mark < 0 ? 0 : end - mark - 1;
        bool exponent = end < cell.Length;
        if (count == 0 || cell.Length > 400 || (exponent && (cell[end] | 0x20) != 'e'))
        {
            return Unusual(cell, out value);
        }

        if (!exponent && count <= 15)
        {
            // Both are exact doubles, so their quotient is correctly rounded.
            value = (cell[0] == '-' ? -digits : digits) / Tens[decimals];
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
        @"^[-+]?[1-9]([0-9]{0,2}(?<group>[., '\u00A0\u202F\u2009\u2019])[0-9]{3}(\k<group>[0-9]{3})*|[0-9]?(,[0-9]{2})+(?<group>,)[0-9]{3})((?<mark>[.,])[0-9]*)?\z"
    )]
    private static partial Regex Grouped();
}
