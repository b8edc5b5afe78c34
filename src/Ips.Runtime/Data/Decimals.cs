using System.Globalization;
using System.Numerics;

namespace Ips.Runtime.Data;

/// <summary>Turns other kinds of number into the double that their decimal digits would give in a script.</summary>
internal static class Decimals
{
    /// <summary>2^53: a double holds every whole number up to here.</summary>
    public const long LargestExact = 1L << 53;

    /// <summary>The shortest decimal that rounds to the same float: 0.1, and not 0.10000000149.</summary>
    public static double Widen(float value)
    {
        bool isPlain = !float.IsFinite(value) || (float.IsInteger(value) && Math.Abs(value) <= 1 << 24);
        return isPlain ? value : Reread(value);
    }

    public static double Widen(Half value) => Half.IsFinite(value) ? Reread(value) : (double)value;

    /// <summary>The nearest double, which a cast does not always give.</summary>
    public static double Nearest(decimal value) => Reread(value);

    /// <summary>The double nearest to digits × 10^−scale.</summary>
    public static double Nearest(BigInteger digits, int scale) =>
        double.Parse(string.Create(CultureInfo.InvariantCulture, $"{digits}e{-scale}"), CultureInfo.InvariantCulture);

    private static double Reread<T>(T value)
        where T : ISpanFormattable
    {
        Span<char> text = stackalloc char[40];
        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        return double.Parse(text[..length], CultureInfo.InvariantCulture);
    }
}
