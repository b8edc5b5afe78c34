using System.Buffers.Binary;

namespace Ips.Runtime.Data;

/// <summary>
/// The slots of an SPSS file's rows, in order. In a compressed file, a block of 8 codes stands for 8 slots, and is
/// followed by those that no code could stand for.
/// </summary>
internal sealed class SpssRows
{
    private const byte Nothing = 0,
        End = 252,
        Literal = 253,
        Blanks = 254,
        Gap = 255;

    private readonly BinaryView data;

    /// <summary>The slot that each code stands for. Null if the file is not compressed.</summary>
    private readonly byte[]? meanings;
    private int next;
    private int code;
    private int codesEnd;

    public SpssRows(BinaryView data) => this.data = data;

    /// <param name="data">The codes.</param>
    /// <param name="bias">The code of the number 0.</param>
    /// <param name="systemMissing">The number that is a gap.</param>
    public SpssRows(BinaryView data, double bias, double systemMissing)
    {
        (this.data, meanings) = (data, new byte[8 * 256]);
        for (int each = 0; each < 256; each++)
        {
            Span<byte> slot = meanings.AsSpan(8 * each, 8);
            BinaryPrimitives.WriteDoubleLittleEndian(slot, each == Gap ? systemMissing : each - bias);
            if (data.BigEndian)
            {
                slot.Reverse();
            }
        }

        meanings.AsSpan(8 * Blanks, 8).Fill((byte)' ');
    }

    /// <summary>The bytes of rows that the file holds.</summary>
    public long Measure()
    {
        if (meanings is null)
        {
            return data.Length;
        }

        ReadOnlySpan<byte> bytes = data.Span;
        long slots = 0;
        for (int position = 0; position < bytes.Length; )
        {
            ReadOnlySpan<byte> codes = bytes.Slice(position, Math.Min(8, bytes.Length - position));
            int end = codes.IndexOf(End);
            position += codes.Length;
            foreach (byte each in end < 0 ? codes : codes[..end])
            {
                slots += each == Nothing ? 0 : 1;
                position += each == Literal ? 8 : 0;
            }

            if (position > bytes.Length)
            {
                throw new InvalidDataException("It ends in the middle of a row.");
            }

            if (end >= 0)
            {
                break;
            }
        }

        return 8 * slots;
    }

    /// <summary>Reads the next row, which must be within what <see cref="Measure"/> found.</summary>
    public void Read(Span<byte> row)
    {
        ReadOnlySpan<byte> bytes = data.Span;
        if (meanings is null)
        {
            bytes.Slice(next, row.Length).CopyTo(row);
            next += row.Length;
            return;
        }

        while (!row.IsEmpty)
        {
            if (code == codesEnd)
            {
                (code, codesEnd, next) = (next, next + 8, next + 8);
            }

            byte each = bytes[code++];
            if (each != Nothing)
            {
                (each == Literal ? bytes.Slice(next, 8) : meanings.AsSpan(8 * each, 8)).CopyTo(row);
                next += each == Literal ? 8 : 0;
                row = row[8..];
            }
        }
    }
}
