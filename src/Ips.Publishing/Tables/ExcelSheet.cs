using System.Text.RegularExpressions;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Spreadsheet;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Output;
using static Ips.Runtime.Data.MergedCells;
using SheetCell = DocumentFormat.OpenXml.Spreadsheet.Cell;

namespace Ips.Publishing.Tables;

/// <summary>One table as a worksheet. A column of cells such as "1.25 (0.31)" becomes a column for each number.</summary>
internal sealed partial class ExcelSheet
{
    /// <summary>A cell holds 32,767 characters.</summary>
    private const int MostCharacters = 32000;

    private const int WidestColumn = 60;
    private const int LineHeight = 15;

    private readonly Grid grid;
    private readonly ExcelStyles styles;
    private readonly SheetData data = new();
    private readonly List<MergeCell> merged = [];

    /// <summary>The sheet's first column for each of the table's, and last the number of the sheet's columns.</summary>
    private readonly int[] starts;

    /// <summary>In characters.</summary>
    private readonly double[] widths;
    private Row row = new();
    private uint rowNumber;

    private ExcelSheet(Grid grid, ExcelStyles styles)
    {
        (this.grid, this.styles) = (grid, styles);
        starts = new int[grid.Header.Count + 1];
        for (int j = 0; j < grid.Header.Count; j++)
        {
            starts[j + 1] = starts[j] + grid.Rows.Select(cells => Pieces(cells, j).Length).Append(1).Max();
        }

        widths = [.. Enumerable.Repeat(starts[^1] == 0 ? WidestColumn : 6.0, Math.Max(1, starts[^1]))];
    }

    public static Worksheet Of(Grid grid, ExcelStyles styles) => new ExcelSheet(grid, styles).Build();

    /// <summary>Excel reads _x0041_ as a character's code, unless its first underscore is itself so written.</summary>
    [GeneratedRegex("_(?=x[0-9A-Fa-f]{4}_)")]
    private static partial Regex CodeStart();

    private Worksheet Build()
    {
        HeaderSpan[][] header = grid.Header.Count > 0 ? grid.HeaderSpans() : [];
        Measure(header);
        AddAcross(grid.Title, new Look { IsBold = true, IsRuled = true });
        foreach (HeaderSpan[] line in header)
        {
            AddHeader(line, isLast: line == header[^1]);
        }

        foreach ((int index, string[] cells) in grid.Rows.Index())
        {
            AddBody(cells, new Look { IsRuled = index == grid.Rows.Count - 1 });
        }

        foreach (string note in grid.Notes)
        {
            AddAcross(note, new Look());
        }

        var sheet = new Worksheet(
            new SheetProperties(new PageSetupProperties { FitToPage = true }),
            new Columns(
                widths.Select(
                    (width, j) =>
                        new Column
                        {
                            Min = (uint)j + 1,
                            Max = (uint)j + 1,
                            Width = width,
                            CustomWidth = true,
                        }
                )
            ),
            data
        );
        if (merged.Count > 0)
        {
            sheet.Append(new MergeCells(merged));
        }

        sheet.Append(new PageSetup { FitToWidth = 1, FitToHeight = 0 });
        return sheet;
    }

    private CellPiece[] Pieces(string[] cells, int column) =>
        grid.IsNumeric(column) ? CellPiece.Of(cells[column]) : [new CellPiece(cells[column])];

    private void Measure(HeaderSpan[][] header)
    {
        foreach (string[] cells in grid.Rows.Where(cells => !Grid.IsHeading(cells)))
        {
            for (int j = 0; j < cells.Length; j++)
            {
                foreach ((int offset, CellPiece piece) in Pieces(cells, j).Index())
                {
                    Widen(starts[j] + offset, 1, piece.Text);
                }
            }
        }

        foreach (HeaderSpan span in header.Reverse().SelectMany(line => line))
        {
            Widen(starts[span.First], starts[span.First + span.Count] - starts[span.First], span.Text);
        }
    }

    private void Widen(int first, int count, string text)
    {
        double lacking = Math.Min(text.Length + 3, WidestColumn) - widths.Skip(first).Take(count).Sum();
        for (int j = first; j < first + count && lacking > 0; j++)
        {
            widths[j] += lacking / count;
        }
    }

    private void StartRow() => row = data.AppendChild(new Row { RowIndex = ++rowNumber });

    /// <summary>No spreadsheet fits a row's height to merged cells, so it is estimated.</summary>
    private void AddAcross(string text, Look look)
    {
        StartRow();
        row.Height = LineHeight * Math.Clamp(Math.Ceiling(1.1 * text.Length / widths.Sum()), 1, 27);
        row.CustomHeight = true;
        AddMerged(0, widths.Length, text, look with { Wraps = true });
    }

    private void AddHeader(HeaderSpan[] line, bool isLast)
    {
        StartRow();
        foreach (HeaderSpan span in line)
        {
            var look = new Look
            {
                Side = grid.IsNumeric(span.First) ? Side.Centre : Side.Left,
                IsRuled = isLast || span.Count > 1,
            };
            AddMerged(starts[span.First], starts[span.First + span.Count], span.Text, look);
        }
    }

    private void AddBody(string[] cells, Look look)
    {
        if (Grid.IsHeading(cells))
        {
            AddAcross(cells[0], look);
            return;
        }

        StartRow();
        for (int j = 0; j < cells.Length; j++)
        {
            CellPiece[] pieces = Pieces(cells, j);
            Look aligned = grid.IsNumeric(j)
                ? look with
                {
                    Side = Side.Right,
                }
                : look with
                {
                    Depth = Grid.Depth(cells[j]),
                    Wraps = true,
                };
            for (int column = starts[j]; column < starts[j + 1]; column++)
            {
                Add(column, pieces.ElementAtOrDefault(column - starts[j]) ?? new CellPiece(""), aligned);
            }
        }
    }

    private void AddMerged(int first, int end, string text, Look look)
    {
        for (int column = first; column < end; column++)
        {
            Add(column, new CellPiece(column == first ? text : ""), look);
        }

        if (end - first > 1)
        {
            merged.Add(new MergeCell { Reference = $"{Letters(first)}{rowNumber}:{Letters(end - 1)}{rowNumber}" });
        }
    }

    private void Add(int column, CellPiece piece, Look look)
    {
        var cell = new SheetCell
        {
            CellReference = $"{Letters(column)}{rowNumber}",
            StyleIndex = styles.NumberOf(look with { Format = piece.Format }),
        };
        if (piece.Value is { } number)
        {
            cell.CellValue = new CellValue(number);
        }
        else if (piece.Text.Length > 0)
        {
            string text = CodeStart()
                .Replace(OfficeText.Clean(Wording.Shorten(piece.Text.TrimStart(), MostCharacters)), "_x005F_");
            cell.DataType = CellValues.InlineString;
            cell.InlineString = new InlineString(new Text(text) { Space = SpaceProcessingModeValues.Preserve });
        }

        row.Append(cell);
    }
}
