using ExcelDataReader;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>
/// A merged range holds its value in its first cell alone. The others are empty, though they do not look it.
/// </summary>
internal static class MergedCells
{
    public static string List(IEnumerable<CellRange> ranges) =>
        Wording.List(
            ranges
                .OrderBy(range => (range.FromRow, range.FromColumn))
                .Select(range =>
                    $"{Letters(range.FromColumn)}{range.FromRow + 1}:{Letters(range.ToColumn)}{range.ToRow + 1}"
                ),
            most: 5
        );

    /// <summary>
    /// Warns of the ranges that are part of the header, and of those that leave a gap in the rows below it.
    /// </summary>
    public static void Warn(Sheet sheet, int header, int rows, ReadRequest request)
    {
        // Ranges count rows from 0, and lines count from 1.
        int headerRow = sheet.Rows[header].Line - 1;
        Dictionary<int, object?[]> cells = sheet
            .Rows.Take(header + 1 + rows)
            .ToDictionary(row => row.Line - 1, row => row.Cells);
        int lastRow = cells.Keys.Max();
        bool HasValue(CellRange range) =>
            cells.GetValueOrDefault(range.FromRow)?.ElementAtOrDefault(range.FromColumn) is not null;
        bool IsInHeader(CellRange range) => range.FromRow <= headerRow && range.ToRow >= headerRow;
        bool LeavesGap(CellRange range) =>
            range.FromRow > headerRow
            && Enumerable
                .Range(range.FromRow, Math.Max(0, Math.Min(range.ToRow, lastRow) - range.FromRow + 1))
                .Any(row =>
                    cells.TryGetValue(row, out object?[]? line)
                    && line.Take(range.FromColumn..(range.ToColumn + 1)).Contains(null)
                );

        CellRange[] filled = Array.FindAll(sheet.Merged, HasValue);
        if (Array.FindAll(filled, IsInHeader) is [_, ..] names)
        {
            request.Warn(
                "merged-cells",
                $"The header, row {headerRow + 1}, has merged cells at {List(names)}, so some columns may lack their "
                    + "names. Unmerge them and give each column one name in one row, or choose the header with skip=."
            );
        }

        if (Array.FindAll(filled, LeavesGap) is [_, ..] gaps)
        {
            request.Warn(
                "merged-cells",
                $"The table has merged cells at {List(gaps)}. Only the first cell of each has the value, "
                    + "and the others are missing. Unmerge them and fill every cell."
            );
        }
    }

    /// <summary>A, B, ..., Z, AA, from 0.</summary>
    public static string Letters(int column) =>
        (column < 26 ? "" : Letters((column / 26) - 1)) + (char)('A' + (column % 26));
}
