using System.Buffers.Binary;

namespace Ips.Runtime.Data;

/// <summary>A stretch of a binary file. Every read is checked against its length, so no stated size is trusted.</summary>
internal readonly record struct BinaryView(ReadOnlyMemory<byte> Memory, bool BigEndian)
{
    public int Length => Memory.Length;

    public ReadOnlySpan<byte> Span => Memory.Span;

    /// <summary>A whole number of 1 to 8 bytes. Only one of 8 bytes can be negative.</summary>
    public static long Bits(ReadOnlySpan<byte> digits, bool bigEndian)
    {
        if (digits.Length == 8)
        {
            return bigEndian
                ? BinaryPrimitives.ReadInt64BigEndian(digits)
                : BinaryPrimitives.ReadInt64LittleEndian(digits);
        }

        long value = 0;
        for (int i = 0; i < digits.Length; i++)
        {
            value = (value << 8) | digits[bigEndian ? i : digits.Length - 1 - i];
        }

        return value;
    }

    public BinaryView Slice(long start, long length) =>
        start >= 0 && length >= 0 && start <= Length - length
            ? this with
            {
                Memory = Memory.Slice((int)start, (int)length),
            }
            : throw new InvalidDataException("It ends before its contents do.");

    public BinaryView From(long start) => Slice(start, Length - Math.Max(start, 0));

    public ReadOnlySpan<byte> Bytes(long start, long length) => Slice(start, length).Span;

    public long Unsigned(long start, int size) => Bits(Bytes(start, size), BigEndian);

    public int Signed(long start) => unchecked((int)Unsigned(start, 4));

    /// <summary>A count, length or position, which no file that fits in memory has past 2³¹.</summary>
    public int Size(long start, int size) =>
        Unsigned(start, size) is >= 0 and <= int.MaxValue and long value
            ? (int)value
            : throw new InvalidDataException("It states a size that it cannot hold.");

    public double Double(long start) => BitConverter.Int64BitsToDouble(Unsigned(start, 8));
}
