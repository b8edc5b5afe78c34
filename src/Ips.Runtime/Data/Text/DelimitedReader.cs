using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>
/// Reads CSV and its relatives: finds the encoding, the delimiter and the header, and then has the rows read.
/// </summary>
internal static class DelimitedReader
{
    /// <summary>Reads text that is wholly in memory.</summary>
    public static RawTable Read(ReadRequest request)
    {
        (ReadOnlyMemory<byte> utf8, string encoding) = TextDecoding.ToUtf8(
            request.Bytes,
            request.Options.Encoding,
            out bool guessed
        );
        if (guessed)
        {
            request.Warn(
                "encoding",
                "The file is not UTF-8, and was read as windows-1252. Numbers are not affected. "
                    + "Check accented names and labels with describe, and set encoding= to confirm or correct it."
            );
        }

        try
        {
            return Read(utf8, encoding, request);
        }
        catch (IpsException) when (utf8.Span.IndexOf("\\\""u8) >= 0)
        {
            // R's write.table puts a backslash before a quotation mark, where CSV doubles the mark.
            byte[] doubled = utf8.ToArray();
            for (int i = 0; i + 1 < doubled.Length; i++)
            {
                doubled[i] = doubled[i] == '\\' && doubled[i + 1] == '"' ? (byte)'"' : doubled[i];
            }

            if (TryRead(doubled, encoding, request) is { } table)
            {
                return table;
            }

            throw;
        }
    }

    /// <summary>
    /// Reads a file a piece at a time. The request holds only its first lines. Null if the text must be converted
    /// first, as it must unless it is UTF-8 with a delimiter other than spaces.
    /// </summary>
    public static RawTable? ReadInPieces(ByteSource file, ReadRequest request)
    {
        (ReadOnlyMemory<byte> start, string encoding) = TextDecoding.ToUtf8(
            request.Bytes,
            request.Options.Encoding,
            out _
        );
        if (encoding != "utf-8")
        {
            return null;
        }

        Layout layout = FindLayout(new DelimitedText(start, ',', 0) { IsCut = true }, encoding, request.Options);
        if (layout.Text.Delimiter == ' ')
        {
            return null;
        }

        long header = request.Bytes.Length - layout.Text.Text.Length;
        return Cut(file, header, layout, request) is { } pieces ? ReadRows(file, pieces, layout, request) : null;
    }

    private static RawTable? TryRead(ReadOnlyMemory<byte> utf8, string encoding, ReadRequest request)
    {
        try
        {
            return Read(utf8, encoding, request);
        }
        catch (IpsException)
        {
            return null;
        }
    }

    private static RawTable Read(ReadOnlyMemory<byte> utf8, string encoding, ReadRequest request)
    {
        Layout layout = FindLayout(new DelimitedText(utf8, ',', 0), encoding, request.Options);
        ReadOnlyMemory<byte> text = layout.Text.Text;
        var source = new ByteSource(text);
        List<TextPiece> pieces = Cut(source, 0, layout, request)
            ?? [new TextPiece(0, text.Length, TextPieces.CountLines(text.Span), layout.Text.LinesAbove)];
        return ReadRows(source, pieces, layout, request);
    }

    private static List<TextPiece>? Cut(ByteSource source, long header, Layout layout, ReadRequest request)
    {
        // Each piece keeps counts for each column, so a wide table has larger pieces.
        long size = (long)request.PieceBytes * (1 + (layout.Names.Length / 64));
        return TextPieces.Cut(
            source,
            header,
            layout.Text.LinesAbove,
            (int)Math.Min(size, 1 << 28),
            request.Cancellation
        );
    }

    private static Layout FindLayout(DelimitedText whole, string encoding, ReadOptions options)
    {
        DelimitedText text = DelimitedText.Detect(whole, options);
        List<TextRow> first = text.FirstRows();
        if (first.Count == 0)
        {
            throw new IpsException(options.Skip > 0 ? "Nothing is left after skip=. Lower it." : "It is empty.");
        }

        bool search = options.Skip is null;
        (int Header, bool IsSure)? rowNames = RowNames.Find(first, text.Delimiter);
        rowNames = search || rowNames?.Header == 0 ? rowNames : null;
        TextRow header = first[
            rowNames?.Header ?? (search ? HeaderSearch.Find([.. first.Select(row => row.Cells)]) : 0)
        ];
        string[] names = Array.ConvertAll(header.Cells, CellText.Unescape);
        string separator = text.Delimiter switch
        {
            '\t' => "tabs",
            ' ' => "spaces",
            var mark => $"'{mark}'",
        };
        return new Layout(
            text.Below(header.Line - 1),
            rowNames is null ? names : ["", .. names],
            $"{encoding} text, separated by {separator}, header on line {text.LinesAbove + header.Line}"
                + (rowNames is null ? "" : ", row names first"),
            GuessesRowNames: rowNames is { IsSure: false }
        );
    }

    private static RawTable ReadRows(ByteSource source, List<TextPiece> pieces, Layout layout, ReadRequest request)
    {
        RawTable table = new DelimitedBody(source, pieces, layout.Text.Delimiter, layout.Names, request).Read(
            layout.Reading
        );
        if (layout.GuessesRowNames)
        {
            request.Warn(
                "row-names",
                "The header is one cell short, so the first column was read as row names, as R writes them, and "
                    + $"{Wording.Quote(layout.Names[1])} as the second. "
                    + "If another column lacks its name, add it to the header."
            );
        }

        return table;
    }

    /// <summary>What the first rows show. The text starts at the header.</summary>
    private sealed record Layout(DelimitedText Text, string[] Names, string Reading, bool GuessesRowNames);
}
