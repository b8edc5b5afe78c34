using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;
using Ips.Runtime.Output;

namespace Ips.Publishing.Tables;

/// <summary>A workbook with a sheet for each table, and no formula.</summary>
internal sealed class ExcelFormat : OfficeFormat
{
    public override byte[] Write(IReadOnlyList<Grid> grids)
    {
        using var bytes = new MemoryStream();
        using (var file = SpreadsheetDocument.Create(bytes, SpreadsheetDocumentType.Workbook))
        {
            WorkbookPart book = file.AddWorkbookPart();
            (var styles, var sheets) = (new ExcelStyles(), new Sheets());
            foreach ((int index, Grid grid) in grids.Index())
            {
                WorksheetPart part = book.AddNewPart<WorksheetPart>();
                part.Worksheet = ExcelSheet.Of(grid, styles);
                uint number = (uint)index + 1;
                sheets.Append(
                    new Sheet
                    {
                        Id = book.GetIdOfPart(part),
                        SheetId = number,
                        Name = $"Table {number}",
                    }
                );
            }

            book.AddNewPart<WorkbookStylesPart>().Stylesheet = styles.ToStylesheet();
            book.Workbook = new Workbook(sheets);
        }

        return bytes.ToArray();
    }
}
