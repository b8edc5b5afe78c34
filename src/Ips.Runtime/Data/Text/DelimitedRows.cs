using CsvHelper;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>Goes through the rows of delimited text, a piece at a time, and holds them to one width.</summary>
/// <param name="reader">The piece.</param>
/// <param name="text">Its text, for messages.</param>
/// <param name="names">The header's cells.</param>
/// <param name="above">What the pieces above it held.</param>
/// <param name="most">The number of rows, with those above, at which to stop.</param>
internal sealed class DelimitedRows(CsvReader reader, DelimitedText text, string[] names, RowTally above, int most)
{
    private int rows = above.Rows;
    private int width = above.Rows == 0 ? names.Length : above.Width;

    /// <summary>The rows up to and with the current one.</summary>
    public RowTally Tally => new(rows, width);

    /// <summary>The header's cells, less those that trailing delimiters make.</summary>
    public static int Named(string[] names) => Array.FindLastIndex(names, name => name.Length > 0) + 1;

    /// <summary>
    /// Calls <paramref name="use"/> with the index of each row that is not empty, while the reader stands on it.
    /// </summary>
    public void Each(bool startsWithHeader, Action<int> use, CancellationToken cancellation)
    {
        try
        {
            _ = startsWithHeader && reader.Read();
            while (rows < most && reader.Read())
            {
                cancellation.ThrowIfCancellationRequested();
                if (IsEmpty(0))
                {
                    continue;
                }

                // Trailing delimiters may differ between the header and the rows, but not among the rows.
                width = rows == 0 && reader.FieldCount >= Named(names) ? reader.FieldCount : width;
                if (reader.FieldCount != width || (width > names.Length && !IsEmpty(names.Length)))
                {
                    throw Ragged(reader.FieldCount == width ? names.Length : width);
                }

                use(rows++);
            }
        }
        catch (CsvFormatException error)
        {
            throw new IpsException(
                $"A quotation mark on line {Wording.Count(text.LinesAbove + error.LineNumber)} is out of place or "
                    + "never closed. A cell with a quotation mark must be quoted, with the mark doubled."
            );
        }
    }

    private bool IsEmpty(int from)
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

    private IpsException Ragged(int expected)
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

/// <summary>A number of rows, and the number of cells in each.</summary>
internal sealed record RowTally(int Rows, int Width)
{
    public static RowTally None { get; } = new(0, 0);
}
