using System.Text;
using CsvHelper;

namespace Ips.Runtime.Data;

/// <summary>
/// Reads the rows under a header into columns. One pass reads the numbers; a second reads only the columns that proved
/// to be text or codes. The pieces are read side by side, unless one depends on those above it or has an error. Then
/// they are read in order, by the same code.
/// </summary>
/// <param name="source">UTF-8 text.</param>
/// <param name="pieces">The first starts with the header.</param>
/// <param name="delimiter">The character between cells.</param>
/// <param name="names">The header's cells.</param>
/// <param name="request">The options, and the threads.</param>
internal sealed class DelimitedBody(
    ByteSource source,
    List<TextPiece> pieces,
    char delimiter,
    string[] names,
    ReadRequest request
)
{
    /// <summary>For each piece, the rows above it. The last entry is the whole table.</summary>
    private readonly RowTally[] above = new RowTally[pieces.Count + 1];
    private readonly int mostRows = request.Options.Rows ?? int.MaxValue;

    public RawTable Read(string reading)
    {
        long room = 0;
        for (int piece = 0; piece < pieces.Count; piece++)
        {
            room += Room(piece);
        }

        int capacity = (int)Math.Min(room, mostRows);
        TableLimits.RequireShape(capacity, names.Length);
        ColumnScan[] scans = Array.ConvertAll(names, name => new ColumnScan(name, request.Options, capacity));
        above[0] = RowTally.None;
        if (pieces.Count == 1 || capacity < room || !TryScanSideBySide(scans))
        {
            scans = Array.ConvertAll(scans, scan => scan.Part(0));
            for (int piece = 0; piece < pieces.Count; piece++)
            {
                above[piece + 1] = Scan(piece, above[piece], scans);
            }
        }

        return new RawTable(above[^1].Rows, ColumnScan.Finish(scans, delimiter, request, ReadText), reading);
    }

    /// <summary>A quick look at a whole row, which spares most rows a look at each cell.</summary>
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

    private static void ScanRow(CsvReader reader, ColumnScan[] scans)
    {
        int cells = reader.FieldCount;
        for (int j = 0; j < scans.Length; j++)
        {
            scans[j].Add(j < cells ? reader.GetSpan(j) : default);
        }

        if (!HasQuotedCode(reader.RawRecord))
        {
            return;
        }

        for (int j = 0; j < Math.Min(scans.Length, cells); j++)
        {
            if (scans[j].MayBecomeCodes && DelimitedText.IsQuoted(reader, j))
            {
                scans[j].NoteQuoted(reader.GetSpan(j));
            }
        }
    }

    /// <summary>The most rows that a piece can hold: each takes a line, and a byte for each column.</summary>
    private int Room(int piece) =>
        Math.Min(
            pieces[piece].Lines - (piece == 0 ? 1 : 0),
            pieces[piece].Length / Math.Max(1, DelimitedRows.Named(names))
        );

    /// <summary>Each piece fills its own stretch of the columns, and the stretches are then joined in order.</summary>
    private bool TryScanSideBySide(ColumnScan[] scans)
    {
        int[] firstRows = new int[pieces.Count];
        for (int piece = 1; piece < pieces.Count; piece++)
        {
            firstRows[piece] = firstRows[piece - 1] + Room(piece - 1);
        }

        var parts = new ColumnScan[pieces.Count][];
        var tallies = new RowTally[pieces.Count];
        try
        {
            request.Compute.For(pieces.Count, piece =>
            {
                parts[piece] = Array.ConvertAll(scans, scan => scan.Part(firstRows[piece]));
                tallies[piece] = Scan(piece, RowTally.None, parts[piece]);
            });
        }
        catch (IpsException)
        {
            // Only a reading in order finds the first error, and the rows above it.
            return false;
        }

        for (int piece = 0; piece < pieces.Count; piece++)
        {
            (RowTally before, RowTally own) = (above[piece], tallies[piece]);
            if (before.Rows > 0 && own.Rows > 0 && before.Width != own.Width)
            {
                return false;
            }

            for (int j = 0; j < scans.Length; j++)
            {
                if (!scans[j].TryAppend(parts[piece][j]))
                {
                    return false;
                }
            }

            above[piece + 1] = own.Rows == 0 ? before : own with { Rows = before.Rows + own.Rows };
        }

        return true;
    }

    private RowTally Scan(int piece, RowTally before, ColumnScan[] scans) =>
        EachRow(piece, before, (reader, _) => ScanRow(reader, scans));

    private string?[][] ReadText(int[] columns)
    {
        string?[][] texts = Array.ConvertAll(columns, _ => new string?[above[^1].Rows]);
        request.Compute.For(pieces.Count, piece => ReadText(piece, columns, texts));
        return texts;
    }

    private void ReadText(int piece, int[] columns, string?[][] texts)
    {
        var shared = new Dictionary<string, string?>();
        var lookup = shared.GetAlternateLookup<ReadOnlySpan<char>>();
        char[] buffer = [];
        EachRow(piece, above[piece], (reader, row) =>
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
        });
    }

    private RowTally EachRow(int piece, RowTally before, Action<CsvReader, int> use)
    {
        if (piece > 0 && before.Rows == mostRows)
        {
            return before;
        }

        return source.Lend(pieces[piece].Start, pieces[piece].Length, bytes =>
        {
            var text = new DelimitedText(bytes, delimiter, pieces[piece].LinesAbove);
            using CsvReader reader = text.Open();
            var rows = new DelimitedRows(reader, text, names, before, mostRows);
            rows.Each(startsWithHeader: piece == 0, row => use(reader, row), request.Cancellation);
            return rows.Tally;
        });
    }
}
