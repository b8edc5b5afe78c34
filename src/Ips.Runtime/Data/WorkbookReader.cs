using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>Reads one sheet of an Excel workbook. Cells that were typed as text follow the rules of a text file.</summary>
internal static class WorkbookReader
{
    public static bool Recognises(byte[] bytes) =>
        bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static RawTable Read(ReadRequest request)
    {
        ReadOptions options = request.Options;
        (string sheet, List<(int Line, object?[] Cells)> grid) = Grid(request);
        grid.RemoveAll(row => row.Line <= options.Skip);
        if (grid.Count == 0)
        {
            throw new IpsException($"Sheet {Wording.Quote(sheet)} has no cells to read. Choose another with sheet=.");
        }

        int header = options.Skip is null
            ? HeaderSearch.Find([.. grid.Take(HeaderSearch.Rows).Select(row => Texts(row.Cells))])
            : 0;
        object?[][] rows = [.. grid.Skip(header + 1).Take(options.Rows ?? int.MaxValue).Select(row => row.Cells)];
        ColumnScan[] scans = Array.ConvertAll(Texts(grid[header].Cells), name => new ColumnScan(
            name,
            options,
            rows.Length
        ));
        foreach (object?[] row in rows)
        {
            foreach ((ColumnScan scan, object? cell) in scans.Zip(row))
            {
                if (cell is double or int)
                {
                    scan.Add(Convert.ToDouble(cell, CultureInfo.InvariantCulture));
                }
                else
                {
                    scan.Add(Encoding.UTF8.GetBytes(Text(cell)));
                }
            }
        }

        string?[][] ReadText(int[] columns) =>
            [.. columns.Select(j => Array.ConvertAll(rows, row => ColumnScan.AsText(Text(row[j]), options)))];
        return new RawTable(
            rows.Length,
            ColumnScan.Finish(scans, options, commaIsLikely: false, ReadText),
            $"Excel, sheet {Wording.Quote(sheet)}, header on row {grid[header].Line}"
        );
    }

    /// <summary>The chosen sheet's name, and its rows that are not empty.</summary>
    public static (string Sheet, List<(int Line, object?[] Cells)> Rows) Grid(ReadRequest request)
    {
        CheckArchive(request.Bytes);
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(request.Bytes));
        MoveToSheet(reader, request);
        TableLimits.RequireShape(reader.RowCount, reader.FieldCount);
        List<(int, object?[])> rows = [];
        for (int line = 1; reader.Read(); line++)
        {
            request.Cancellation.ThrowIfCancellationRequested();
            object?[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)];
            if (cells.Any(cell => cell is not null && (cell is not string text || !string.IsNullOrWhiteSpace(text))))
            {
                rows.Add((line, cells));
            }
        }

        return (reader.Name, rows);
    }

    private static string Text(object? cell) => cell is null ? "" : HostTables.ToText(cell);

    private static string[] Texts(object?[] cells) => Array.ConvertAll(cells, cell => Text(cell).Trim());

    private static void CheckArchive(byte[] bytes)
    {
        if (bytes[0] == 'P')
        {
            // ZipArchive never gives more of an entry than its stated length.
            using var archive = new ZipArchive(new MemoryStream(bytes));
            TableLimits.RequireUnpacked(
                archive.Entries.Sum(entry => Math.Min(entry.Length, int.MaxValue)),
                bytes.Length
            );
            if (!archive.Entries.Any(entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)))
            {
                throw new IpsException(
                    "It is a zip archive, but not an Excel workbook. Unzip it, or save it as .xlsx or CSV."
                );
            }
        }
    }

    private static void MoveToSheet(IExcelDataReader reader, ReadRequest request)
    {
        List<(string Name, bool Shown)> sheets = [];
        do
        {
            sheets.Add((reader.Name, reader.VisibleState == "visible" && reader.RowCount > 0));
        } while (reader.NextResult());

        string? wanted = request.Options.Sheet;
        int index = wanted is null
            ? Math.Max(0, sheets.FindIndex(sheet => sheet.Shown))
            : sheets.FindIndex(sheet => sheet.Name == wanted);
        if (index < 0)
        {
            index =
                int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
                && number >= 1
                && number <= sheets.Count
                    ? number - 1
                    : throw new IpsException(
                        $"It has no sheet {Wording.Quote(wanted!)}. {Suggestions.For(wanted!, sheets.Select(sheet => sheet.Name), "sheets")}"
                    );
        }

        if (wanted is null && sheets.Count(sheet => sheet.Shown) > 1)
        {
            request.Warn(
                "sheet",
                $"The workbook has the sheets {Wording.List(sheets.Where(sheet => sheet.Shown).Select(sheet => Wording.Quote(sheet.Name)))}, and the first "
                    + "was read. Choose with sheet=."
            );
        }

        reader.Reset();
        for (int i = 0; i < index; i++)
        {
            reader.NextResult();
        }
    }
}
