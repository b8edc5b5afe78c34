using System.Globalization;
using System.Text;
using ExcelDataReader;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>A sheet's rows that are not empty, each with its number from 1, and its merged ranges.</summary>
internal sealed record Sheet(string Name, List<(int Line, object?[] Cells)> Rows, CellRange[] Merged);

/// <summary>
/// Reads one sheet of an Excel workbook. Cells that were typed as text follow the rules of a text file.
/// </summary>
internal static class WorkbookReader
{
    public static bool Recognises(byte[] bytes) =>
        bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static RawTable Read(ReadRequest request)
    {
        ReadOptions options = request.Options;
        Sheet sheet = Grid(request);
        List<(int Line, object?[] Cells)> grid = sheet.Rows;
        grid.RemoveAll(row => row.Line <= options.Skip);
        if (grid.Count == 0)
        {
            throw new IpsException(
                $"Sheet {Wording.Quote(sheet.Name)} has no cells to read. Choose another with sheet=."
            );
        }

        int header = options.Skip is null ? FindHeader(sheet) : 0;
        object?[][] rows = [.. grid.Skip(header + 1).Take(options.Rows ?? int.MaxValue).Select(row => row.Cells)];
        MergedCells.Warn(sheet, header, rows.Length, request);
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
                    byte[] text = Encoding.UTF8.GetBytes(Text(cell));
                    scan.Add(text);
                    scan.NoteQuoted(text);
                }
            }
        }

        string?[][] ReadText(int[] columns) =>
            [.. columns.Select(j => Array.ConvertAll(rows, row => ColumnScan.AsText(Text(row[j]), options)))];
        return new RawTable(
            rows.Length,
            ColumnScan.Finish(scans, delimiter: null, request, ReadText),
            $"Excel, sheet {Wording.Quote(sheet.Name)}, header on row {grid[header].Line}"
        );
    }

    /// <summary>The chosen sheet.</summary>
    public static Sheet Grid(ReadRequest request)
    {
        bool isArchive = request.Bytes[0] == 'P';
        if (isArchive)
        {
            WorkbookArchive.Check(request.Bytes);
        }

        // Flags that are all false may be a misreading.
        Sheet sheet = ReadSheet(request.Bytes, request);
        IEnumerable<bool> flags = sheet.Rows.SelectMany(row => row.Cells.OfType<bool>());
        if (
            isArchive
            && flags.Any()
            && !flags.Contains(true)
            && WorkbookArchive.WithPlainFlags(request.Bytes) is { } plain
        )
        {
            request.Warnings.Clear();
            return ReadSheet(plain, request);
        }

        return sheet;
    }

    private static int FindHeader(Sheet sheet)
    {
        try
        {
            return HeaderSearch.Find([.. sheet.Rows.Take(HeaderSearch.Rows).Select(row => Texts(row.Cells))]);
        }
        catch (IpsException error) when (sheet.Merged.Length > 0)
        {
            throw new IpsException(
                $"{error.Message} The sheet has merged cells at {MergedCells.List(sheet.Merged)}: unmerge any in the "
                    + "header."
            );
        }
    }

    private static IExcelDataReader Open(byte[] bytes)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
        }
        catch (ExcelDataReader.Exceptions.InvalidPasswordException)
        {
            throw new IpsException("It is a workbook with a password. Save a copy without one.");
        }
    }

    private static Sheet ReadSheet(byte[] bytes, ReadRequest request)
    {
        using IExcelDataReader reader = Open(bytes);
        MoveToSheet(reader, request);
        TableLimits.RequireShape(reader.RowCount, reader.FieldCount);
        List<(int, object?[])> rows = [];
        for (int line = 1; reader.Read(); line++)
        {
            request.Cancellation.ThrowIfCancellationRequested();
            object?[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(j => WorkbookCells.Value(reader, j))];
            if (cells.Any(cell => cell is not null && (cell is not string text || !string.IsNullOrWhiteSpace(text))))
            {
                rows.Add((line, cells));
            }
        }

        return new Sheet(reader.Name, rows, reader.MergeCells ?? []);
    }

    private static string Text(object? cell) => cell is null ? "" : HostTables.ToText(cell);

    private static string[] Texts(object?[] cells) => Array.ConvertAll(cells, cell => Text(cell).Trim());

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
                        $"It has no sheet {Wording.Quote(wanted!)}. "
                            + $"{Suggestions.For(wanted!, sheets.Select(sheet => sheet.Name), "sheets")}"
                    );
        }

        if (wanted is null && sheets.Count(sheet => sheet.Shown) > 1)
        {
            request.Warn(
                "sheet",
                "The workbook has the sheets "
                    + $"{Wording.List(sheets.Where(sheet => sheet.Shown).Select(sheet => Wording.Quote(sheet.Name)))}, "
                    + "and the first was read. Choose with sheet=."
            );
        }

        reader.Reset();
        for (int i = 0; i < index; i++)
        {
            reader.NextResult();
        }
    }
}
