using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ips.Runtime.Data;

/// <summary>
/// Turns the digits of most numbers into the nearest double, several times as fast as the general parser.
/// </summary>
internal static class ExactDecimal
{
    /// <summary>Any number with this many digits fits in 64 bits.</summary>
    public const int MostDigits = 19;

    /// <summary>10^22 is the last power of ten that a double holds exactly.</summary>
    public const int MostDecimals = 22;

    private static ReadOnlySpan<double> Tens =>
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
            1e16,
            1e17,
            1e18,
            1e19,
            1e20,
            1e21,
            1e22,
        ];

    private static ReadOnlySpan<uint> WholeTens =>
        [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

    /// <summary>The double nearest to digits / 10^decimals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Quotient(ulong digits, int decimals) =>
        // The quotient of two exact doubles is correctly rounded.
        digits <= Decimals.LargestExact
            ? unchecked((long)digits) / Tens[decimals]
            : LongQuotient(digits, decimals);

    /// <summary>
    /// Appends the digits from <paramref name="at"/> on, and gives the place after them. Too many digits wrap round.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Append(ReadOnlySpan<byte> cell, int at, ref ulong digits)
    {
        unchecked
        {
            for (; at < cell.Length && (uint)(cell[at] - '0') is <= 9 and var digit; at++)
            {
                digits = (digits * 10) + digit;
            }

            return at;
        }
    }

    /// <summary>
    /// As <see cref="Append"/>, but eight at a time, for digits that are likely to run to the end of the cell.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int AppendMany(ReadOnlySpan<byte> cell, int at, ref ulong digits)
    {
        const ulong EachByte = 0x0101_0101_0101_0101;
        unchecked
        {
            while (cell.Length >= 8 && at < cell.Length)
            {
                // The eight bytes that end with the new digits. Those before them become leading zeros.
                int end = Math.Min(at + 8, cell.Length),
                    count = end - at;
                ulong eight = BinaryPrimitives.ReadUInt64LittleEndian(cell.Slice(end - 8, 8)) ^ ('0' * EachByte);
                eight &= ulong.MaxValue << (8 * (8 - count));

                // Adding 118 sets the top bit of a byte above 9.
                if ((((eight + (118 * EachByte)) | eight) & (128 * EachByte)) != 0)
                {
                    break;
                }

                // Neighbours join into numbers of two digits, then four, then eight.
                ulong twos = ((eight * 10) + (eight >> 8)) & 0x00FF_00FF_00FF_00FF;
                ulong fours = ((twos * 100) + (twos >> 16)) & 0x0000_FFFF_0000_FFFF;
                digits = (digits * WholeTens[count]) + (uint)((fours * 10_000) + (fours >> 32));
                at = end;
            }
        }

        return Append(cell, at, ref digits);
    }

    /// <summary>
    /// digits / 10^d = (digits × 2^shift / 5^d) × 2^−(shift + d), with the division done in whole numbers.
    /// </summary>
    private static double LongQuotient(ulong digits, int decimals)
    {
        ulong fives = (ulong)(long)(Tens[decimals] / (1 << decimals));

        // The quotient gets 62 or 63 bits, of which a double keeps 53.
        int shift = 62 + BitOperations.Log2(fives) - BitOperations.Log2(digits);
        UInt128 scaled = shift < 0 ? digits : (UInt128)digits << shift;
        ulong divisor = shift < 0 ? fives << -shift : fives;
        ulong quotient = (ulong)(scaled / divisor);

        // A remainder sets the last bit, so that just above a tie is not rounded as a tie.
        bool isExact = unchecked(quotient * divisor == (ulong)scaled);
        return Math.ScaleB((long)(isExact ? quotient : quotient | 1), -(shift + decimals));
    }
}
