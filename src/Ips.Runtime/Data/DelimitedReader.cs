using System.Runtime.CompilerServices;
using System.Text;
using CsvHelper;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>Reads CSV and its relatives. One pass reads the numbers; a second reads only the columns that proved to be text or codes.</summary>
internal sealed class DelimitedReader(DelimitedText text, string[] names, ReadRequest request)
{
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
        DelimitedText text = DelimitedText.Detect(utf8, request.Options);
        List<TextRow> first = text.FirstRows();
        if (first.Count == 0)
        {
            throw new IpsException(
                request.Options.Skip > 0 ? "Nothing is left after skip=. Lower it." : "It is empty."
            );
        }

        bool search = request.Options.Skip is null;
        (int Header, bool IsSure)? rowNames = RowNames.Find(first, text.Delimiter);
        rowNames = search || rowNames?.Header == 0 ? rowNames : null;
        TextRow header = first[
            rowNames?.Header ?? (search ? HeaderSearch.Find([.. first.Select(row => row.Cells)]) : 0)
        ];
        string[] names = Array.ConvertAll(header.Cells, CellText.Unescape);
        var reader = new DelimitedReader(
            text.Below(header.Line - 1),
            rowNames is null ? names : ["", .. names],
            request
        );
        string separator = text.Delimiter switch
        {
            '\t' => "tabs",
            ' ' => "spaces",
            var mark => $"'{mark}'",
        };
        RawTable table = reader.ReadColumns(
            $"{encoding} text, separated by {separator}, header on line {text.LinesAbove + header.Line}"
                + (rowNames is null ? "" : ", row names first")
        );
        if (rowNames is { IsSure: false })
        {
            request.Warn(
                "row-names",
                "The header is one cell short, so the first column was read as row names, as R writes them, and "
                    + $"{Wording.Quote(names[0])} as the second. If another column lacks its name, add it to the header."
            );
        }

        return table;
    }

    private static bool IsEmpty(CsvReader reader, int from)
    {
        for (int j = from; j < reader.FieldCount; j++)
        {
            if (!CellText.Trim(reader.GetSpan(j)).IsEmpty)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A quick look at a whole row, which spares most rows a look at each cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasQuotedCode(ReadOnlySpan<byte> row)
    {
        while (row.IndexOf((byte)'"') is >= 0 and int open)
        {
            row = row[(open + 1)..];
            int close = row.IndexOf((byte)'"');
            if (close < 0 || CodeSpelling.IsUnusual(CellText.Trim(row[..close])))
            {
                return true;
            }

            row = row[(close + 1)..];
        }

        return false;
    }

    private static void NoteQuotedCodes(CsvReader reader, ColumnScan[] scans)
    {
        for (int j = 0; j < Math.Min(scans.Length, reader.FieldCount); j++)
        {
            if (scans[j].MayBecomeCodes && DelimitedText.IsQuoted(reader, j))
            {
                scans[j].NoteQuoted(reader.GetSpan(j));
            }
        }
    }

    private RawTable ReadColumns(string reading)
    {
        ReadOnlySpan<byte> all = text.Text.Span;
        int breaks = all.Count((byte)'\n') + all.Count((byte)'\r') - all.Count("\r\n"u8);
        int capacity = Math.Min(
            Math.Min(breaks - (all[^1] is (byte)'\n' or (byte)'\r' ? 1 : 0), all.Length / Math.Max(1, Named)),
            request.Options.Rows ?? int.MaxValue
        );
        TableLimits.RequireShape(capacity, names.Length);
        ColumnScan[] scans = Array.ConvertAll(names, name => new ColumnScan(name, request.Options, capacity));
        bool hasQuotes = all.Contains((byte)'"');
        int rows = EachRow(
            (reader, _) =>
            {
                int cells = reader.FieldCount;
                for (int j = 0; j < scans.Length; j++)
                {
                    scans[j].Add(j < cells ? reader.GetSpan(j) : default);
                }

                if (hasQuotes && HasQuotedCode(reader.RawRecord))
                {
                    NoteQuotedCodes(reader, scans);
                }
            }
        );
        return new RawTable(
            rows,
            ColumnScan.Finish(scans, text.Delimiter, columns => ReadText(columns, rows)),
            reading
        );
    }

    /// <summary>The header's cells, less those that trailing delimiters make.</summary>
    private int Named => Array.FindLastIndex(names, name => name.Length > 0) + 1;

    private string?[][] ReadText(int[] columns, int rows)
    {
        string?[][] texts = [.. columns.Select(_ => new string?[rows])];
        var shared = new Dictionary<string, string?>();
        var lookup = shared.GetAlternateLookup<ReadOnlySpan<char>>();
        char[] buffer = [];
        EachRow(
            (reader, row) =>
            {
                for (int place = 0; place < columns.Length; place++)
                {
                    ReadOnlySpan<byte> bytes =
                        columns[place] < reader.FieldCount ? reader.GetSpan(columns[place]) : default;
                    buffer = buffer.Length < bytes.Length ? new char[2 * bytes.Length] : buffer;
                    ReadOnlySpan<char> cell = buffer.AsSpan(0, Encoding.UTF8.GetChars(bytes, buffer));
                    if (!lookup.TryGetValue(cell, out texts[place][row]))
                    {
                        string key = cell.ToString();
                        texts[place][row] = ColumnScan.AsText(key, request.Options);
                        _ = shared.Count < 100_000 && shared.TryAdd(key, texts[place][row]);
                    }
                }
            }
        );
        return texts;
    }

    private int EachRow(Action<CsvReader, int> use)
    {
        using CsvReader reader = text.Open();
        int rows = 0,
            width = names.Length,
            most = request.Options.Rows ?? int.MaxValue;
        try
        {
            for (reader.Read(); rows < most && reader.Read(); )
            {
                request.Cancellation.ThrowIfCancellationRequested();
                if (IsEmpty(reader, 0))
                {
                    continue;
                }

                // Trailing delimiters may differ between the header and the rows, but not among the rows.
                width = rows == 0 && reader.FieldCount >= Named ? reader.FieldCount : width;
                if (reader.FieldCount != width || (width > names.Length && !IsEmpty(reader, names.Length)))
                {
                    throw Ragged(reader, rows, reader.FieldCount == width ? names.Length : width);
                }

                use(reader, rows++);
            }
        }
        catch (CsvFormatException error)
        {
            throw new IpsException(
                $"A quotation mark on line {Wording.Count(text.LinesAbove + error.LineNumber)} is out of place or never closed. "
                    + "A cell with a quotation mark must be quoted, with the mark doubled."
            );
        }

        return rows;
    }

    private IpsException Ragged(CsvReader reader, int rows, int expected)
    {
        string fix =
            reader.FieldCount > expected
                ? $"Quote any cell that holds '{text.Delimiter}', or name every column in the header."
                : $"Complete the line; if it starts notes below the table, add rows={rows}.";
        return new IpsException(
            $"The table has {Wording.Count(expected, "column")}, but line {text.LinesAbove + reader.LineNumber} has "
                + $"{Wording.Count(reader.FieldCount, "cell")}. {fix}"
        );
    }
}
