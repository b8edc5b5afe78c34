using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace Ips.Runtime.Data;

/// <summary>Numbers whose spelling matters, such as the postcode 0042 or the diagnosis "250.10".</summary>
internal static class CodeSpelling
{
    private static readonly SearchValues<byte> NumberBytes = SearchValues.Create("0123456789.+Ee"u8);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsZeroLed(ReadOnlySpan<byte> cell) =>
        cell.Length > 1 && (cell[0] == '0') & char.IsAsciiDigit((char)cell[1]);

    /// <summary>Whether a number is spelled otherwise than it would be printed: 042, 250.10, .5, +1 or 12E3.</summary>
    public static bool IsUnusual(ReadOnlySpan<byte> cell)
    {
        cell = cell.TrimStart((byte)'-');
        if (cell.IsEmpty || cell.ContainsAnyExcept(NumberBytes))
        {
            return false;
        }

        if (cell.ContainsAny("Ee"u8))
        {
            return !cell.ContainsAny(".+"u8);
        }

        bool endsInZero = cell[^1] is (byte)'0' or (byte)'.' && cell.Contains((byte)'.');
        return IsZeroLed(cell) || endsInZero || cell[0] is (byte)'+' or (byte)'.';
    }

    public static bool IsUnusual(string cell) => IsUnusual(Encoding.UTF8.GetBytes(cell));

    /// <summary>The column with the unusual spellings among its cells, whose array it takes over.</summary>
    public static NumberColumn Keep(NumberColumn column, string?[] cells)
    {
        for (int row = 0; row < cells.Length; row++)
        {
            // Where the point separates thousands, 1.250 is not a spelling of 1.25.
            bool keep =
                cells[row] is { } cell
                && IsUnusual(cell)
                && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                && value == column.Values[row];
            cells[row] = keep ? cells[row] : null;
        }

        return Array.Exists(cells, cell => cell is not null) ? column with { Spellings = cells } : column;
    }
}
