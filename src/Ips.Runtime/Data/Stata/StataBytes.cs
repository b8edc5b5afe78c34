using System.Text;
using System.Text.Unicode;

namespace Ips.Runtime.Data;

/// <summary>
/// A position in a Stata file. Every read is checked against the file's length, so no stated size is trusted.
/// </summary>
internal sealed class StataBytes(byte[] bytes, Encoding? encoding)
{
    public int Position { get; set; }

    public bool BigEndian { get; set; }

    public int Remaining => bytes.Length - Position;

    public ReadOnlySpan<byte> Take(long count)
    {
        Position +=
            count >= 0 && count <= Remaining
                ? (int)count
                : throw new InvalidDataException("It ends before its contents do.");
        return bytes.AsSpan(Position - (int)count, (int)count);
    }

    /// <summary>A whole number of 1 to 8 bytes. Only one of 8 bytes can be negative.</summary>
    public long Unsigned(int size) => BinaryView.Bits(Take(size), BigEndian);

    public long Signed(int size) => Unsigned(size) << (64 - (8 * size)) >> (64 - (8 * size));

    public string Text(long size) => Decode(Take(size));

    /// <summary>
    /// Text up to its first zero. Stata 14 and later write UTF-8; earlier ones wrote the machine's code page.
    /// </summary>
    public string Decode(ReadOnlySpan<byte> text)
    {
        text = text.IndexOf((byte)0) is >= 0 and int end ? text[..end] : text;
        return (encoding ?? (Utf8.IsValid(text) ? Encoding.UTF8 : TextDecoding.Western)).GetString(text);
    }

    /// <summary>Passes over a tag if it comes next.</summary>
    public bool At(string tag)
    {
        bool found = tag.Length <= Remaining && Ascii.Equals(bytes.AsSpan(Position, tag.Length), tag);
        Position += found ? tag.Length : 0;
        return found;
    }
}
