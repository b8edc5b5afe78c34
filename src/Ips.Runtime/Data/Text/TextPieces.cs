using System.Text.Unicode;

namespace Ips.Runtime.Data;

/// <summary>Whole rows of a text.</summary>
/// <param name="Start">Its first byte in the source.</param>
/// <param name="Length">In bytes.</param>
/// <param name="Lines">The lines that start in it.</param>
/// <param name="LinesAbove">The lines of the file before it.</param>
internal sealed record TextPiece(long Start, int Length, int Lines, int LinesAbove);

/// <summary>
/// Cuts delimited text into pieces that can be read apart. The cuts do not depend on the number of threads.
/// </summary>
internal static class TextPieces
{
    /// <summary>Small enough to stay in a core's cache.</summary>
    public const int UsualBytes = 1 << 19;

    /// <summary>
    /// The pieces from <paramref name="start"/> on, or null if the bytes are not UTF-8 text as they stand.
    /// </summary>
    public static List<TextPiece>? Cut(
        ByteSource source,
        long start,
        int linesAbove,
        int size,
        CancellationToken cancellation
    )
    {
        List<TextPiece> pieces = [];
        for (long reach = size; start < source.Length; )
        {
            cancellation.ThrowIfCancellationRequested();
            int length = (int)Math.Min(Math.Min(reach, Array.MaxLength), source.Length - start);
            bool isLast = start + length == source.Length;
            TextPiece? piece = source.Lend(start, length, bytes =>
            {
                ReadOnlySpan<byte> rows = isLast ? bytes.Span : WholeRows(bytes.Span);
                return IsPlainText(rows) ? new TextPiece(start, rows.Length, CountLines(rows), linesAbove) : null;
            });
            if (piece is null || (piece.Length == 0 && length == Array.MaxLength))
            {
                return null;
            }

            if (piece.Length == 0)
            {
                reach *= 2;
                continue;
            }

            pieces.Add(piece);
            (start, linesAbove, reach) = (start + piece.Length, linesAbove + piece.Lines, size);
        }

        return pieces;
    }

    public static int CountLines(ReadOnlySpan<byte> text)
    {
        int returns = text.Count((byte)'\r');
        int breaks = text.Count((byte)'\n') + (returns == 0 ? 0 : returns - text.Count("\r\n"u8));
        return text is [] or [.., (byte)'\n' or (byte)'\r'] ? breaks : breaks + 1;
    }

    /// <summary>
    /// Up to the last line feed that has an even number of quotation marks before it, and so is in no cell.
    /// </summary>
    private static ReadOnlySpan<byte> WholeRows(ReadOnlySpan<byte> text)
    {
        int quotes = text.Count((byte)'"');
        while (text.LastIndexOf((byte)'\n') is >= 0 and int end)
        {
            quotes -= text[end..].Count((byte)'"');
            if (quotes % 2 == 0)
            {
                return text[..(end + 1)];
            }

            text = text[..end];
        }

        return [];
    }

    /// <summary>A byte-order mark or an end-of-file mark would be taken for that at the edge of a piece.</summary>
    private static bool IsPlainText(ReadOnlySpan<byte> text) =>
        Utf8.IsValid(text) && !text.Contains((byte)0) && !text.StartsWith("\uFEFF"u8) && text is not [.., 0x1A];
}
