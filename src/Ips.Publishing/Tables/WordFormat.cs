using System.Globalization;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Wordprocessing;
using Ips.Runtime.Output;
using WordTable = DocumentFormat.OpenXml.Wordprocessing.Table;

namespace Ips.Publishing.Tables;

/// <summary>Tables as journals set them: a title, three rules and notes. Lengths are in twentieths of a point.</summary>
internal sealed class WordFormat : OfficeFormat
{
    /// <summary>The sides of A4.</summary>
    private const int ShortSide = 11906;
    private const int LongSide = 16838;

    private const int Margin = 1134;
    private const int Padding = 80;
    private const int IndentStep = 200;

    /// <summary>A longer label wraps.</summary>
    private const int LabelCharacters = 30;

    /// <summary>A longer table may run on to the next page.</summary>
    private const int MostRowsTogether = 25;

    /// <summary>Sizes of type, in points.</summary>
    private const int Largest = 10;
    private const int SmallestUpright = 8;
    private const int Smallest = 6;

    public override byte[] Write(IReadOnlyList<Grid> grids)
    {
        bool isWide = grids.Any(IsWide);
        var body = new Body(grids.SelectMany(grid => Content(grid, isWide).Prepend(Title(grid))));
        body.Append(Page(isWide));

        using var bytes = new MemoryStream();
        using (var file = WordprocessingDocument.Create(bytes, WordprocessingDocumentType.Document))
        {
            file.AddMainDocumentPart().Document = new Document(body);
        }

        return bytes.ToArray();
    }

    /// <summary>Whether it needs a page that is turned on its side.</summary>
    public static bool IsWide(Grid grid) => Widths(grid, SmallestUpright).Sum() > ShortSide - (2 * Margin);

    public static SectionProperties Page(bool isWide) =>
        new(
            new PageSize
            {
                Width = (uint)(isWide ? LongSide : ShortSide),
                Height = (uint)(isWide ? ShortSide : LongSide),
                Orient = isWide ? PageOrientationValues.Landscape : PageOrientationValues.Portrait,
            },
            new PageMargin
            {
                Top = Margin,
                Bottom = Margin,
                Left = Margin,
                Right = Margin,
                Header = 0,
                Footer = 0,
                Gutter = 0,
            }
        );

    /// <summary>A table and its notes, without its title.</summary>
    public static IEnumerable<OpenXmlElement> Content(Grid grid, bool isWide)
    {
        if (grid.Header.Count > 0)
        {
            WordTable table = Tabulate(grid, (isWide ? LongSide : ShortSide) - (2 * Margin));
            foreach (Paragraph cell in grid.Rows.Count <= MostRowsTogether ? table.Descendants<Paragraph>() : [])
            {
                cell.ParagraphProperties!.KeepNext = new KeepNext();
            }

            yield return table;
        }

        // Word needs a paragraph after a table.
        foreach (string note in grid.Notes.DefaultIfEmpty(""))
        {
            yield return Line(note, SmallestUpright);
        }
    }

    private static string Number(int value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>A digit of Times is half as wide as the type is high.</summary>
    private static int Room(int characters, int size) => (characters * size * 10) + (2 * Padding);

    private static int[] Widths(Grid grid, int size) =>
        [
            .. grid.Widths()
                .Select((width, j) => Room(grid.IsNumeric(j) ? width : Math.Min(width + 1, LabelCharacters), size)),
        ];

    private static Paragraph Title(Grid grid)
    {
        Paragraph title = Line(grid.Title, Largest + 1, isBold: true);
        title.ParagraphProperties!.KeepNext = new KeepNext();
        title.ParagraphProperties.SpacingBetweenLines = new SpacingBetweenLines { Before = "280", After = "100" };
        return title;
    }

    private static WordTable Tabulate(Grid grid, int page)
    {
        int size = Largest;
        while (size > Smallest && Widths(grid, size).Sum() > page)
        {
            size--;
        }

        // A narrow table is widened to hold its headings, and one that is still too wide wraps its cells.
        int[] least = Widths(grid, size);
        int longest = grid.Rows.Where(Grid.IsHeading).Select(row => row[0].Length).DefaultIfEmpty().Max();
        int total = Math.Min(page, Math.Max(least.Sum() * 5 / 4, Room(longest, size)));
        int[] widths = Array.ConvertAll(least, width => (int)((long)width * total / least.Sum()));
        var table = new WordTable(
            new TableProperties(
                new TableWidth { Type = TableWidthUnitValues.Dxa, Width = Number(widths.Sum()) },
                new TableBorders(Rule<TopBorder>(8), Rule<BottomBorder>(8)),
                new TableLayout { Type = TableLayoutValues.Fixed },
                new TableCellMarginDefault(
                    new TableCellLeftMargin { Type = TableWidthValues.Dxa, Width = Padding },
                    new TableCellRightMargin { Type = TableWidthValues.Dxa, Width = Padding }
                )
            ),
            new TableGrid(widths.Select(width => new GridColumn { Width = Number(width) }))
        );
        table.Append(HeaderRows(grid, widths, size));
        table.Append(grid.Rows.Select(row => BodyRow(grid, row, widths, size)));
        return table;
    }

    private static IEnumerable<TableRow> HeaderRows(Grid grid, int[] widths, int size)
    {
        HeaderSpan[][] lines = grid.HeaderSpans();
        foreach (HeaderSpan[] line in lines)
        {
            var row = new TableRow(new TableRowProperties(new CantSplit(), new TableHeader()));
            foreach (HeaderSpan span in line)
            {
                Paragraph text = Line(span.Text, size);
                text.ParagraphProperties!.KeepNext = new KeepNext();
                Align(text, span.Count > 1 ? JustificationValues.Center : Side(grid, span.First));
                TableCell cell = Cell(text, widths.AsSpan(span.First, span.Count));
                if (span.Count > 1 || line == lines[^1])
                {
                    cell.TableCellProperties!.TableCellBorders = new TableCellBorders(Rule<BottomBorder>(4));
                }

                row.Append(cell);
            }

            yield return row;
        }
    }

    private static TableRow BodyRow(Grid grid, string[] cells, int[] widths, int size)
    {
        var row = new TableRow(new TableRowProperties(new CantSplit()));
        if (Grid.IsHeading(cells))
        {
            Paragraph heading = Line(cells[0], size);
            heading.ParagraphProperties!.KeepNext = new KeepNext();
            row.Append(Cell(heading, widths));
            return row;
        }

        foreach ((int column, string cell) in cells.Index())
        {
            Paragraph text = Line(cell, size);
            Align(text, Side(grid, column));
            row.Append(Cell(text, [widths[column]]));
        }

        return row;
    }

    private static JustificationValues Side(Grid grid, int column) =>
        grid.IsNumeric(column) ? JustificationValues.Right : JustificationValues.Left;

    private static void Align(Paragraph text, JustificationValues side) =>
        text.ParagraphProperties!.Justification = new Justification { Val = side };

    /// <summary>A cell over as many columns as there are widths.</summary>
    private static TableCell Cell(Paragraph text, ReadOnlySpan<int> widths) =>
        new(
            new TableCellProperties
            {
                TableCellWidth = new TableCellWidth
                {
                    Type = TableWidthUnitValues.Dxa,
                    Width = Number(widths.ToArray().Sum()),
                },
                GridSpan = widths.Length > 1 ? new GridSpan { Val = widths.Length } : null,
            },
            text
        );

    /// <summary>The thickness is in eighths of a point.</summary>
    private static T Rule<T>(uint thickness)
        where T : BorderType, new() =>
        new()
        {
            Val = BorderValues.Single,
            Size = thickness,
            Color = "000000",
        };

    private static Paragraph Line(string text, int size, bool isBold = false)
    {
        var layout = new ParagraphProperties
        {
            SpacingBetweenLines = new SpacingBetweenLines { Before = "20", After = "20" },
            Indentation = new Indentation { Left = Number(IndentStep * Grid.Depth(text)) },
            ParagraphMarkRunProperties = new ParagraphMarkRunProperties(new FontSize { Val = Number(2 * size) }),
        };
        var type = new RunProperties
        {
            RunFonts = new RunFonts { Ascii = "Times New Roman", HighAnsi = "Times New Roman" },
            Bold = isBold ? new Bold() : null,
            FontSize = new FontSize { Val = Number(2 * size) },
        };
        var words = new Text(OfficeText.Clean(text.TrimStart())) { Space = SpaceProcessingModeValues.Preserve };
        return new Paragraph(layout, new Run(type, words));
    }
}
