using DocumentFormat.OpenXml.Spreadsheet;

namespace Ips.Publishing.Tables;

internal enum Side
{
    Left,
    Centre,
    Right,
}

/// <summary>How a cell looks. With no number format it is text, and stays text when it is edited.</summary>
internal sealed record Look
{
    public string? Format { get; init; }

    public Side Side { get; init; }

    public int Depth { get; init; }

    public bool IsBold { get; init; }

    public bool IsRuled { get; init; }

    public bool Wraps { get; init; }
}

/// <summary>The looks that a workbook uses, each under a number.</summary>
internal sealed class ExcelStyles
{
    /// <summary>Excel keeps lower numbers for its own formats.</summary>
    private const uint FirstFormat = 164;

    private readonly OrderedDictionary<Look, uint> looks = [];

    /// <summary>Number 0 is that of the empty cells.</summary>
    public uint NumberOf(Look look)
    {
        looks.TryAdd(look, (uint)looks.Count + 1);
        return looks[look];
    }

    public Stylesheet ToStylesheet()
    {
        List<string> formats = [.. looks.Keys.Select(look => look.Format).OfType<string>().Distinct()];
        uint Code(string? format) => format is null ? 0 : FirstFormat + (uint)formats.IndexOf(format);

        static Font Type(params Bold[] weight) =>
            new([.. weight, new FontSize { Val = 11 }, new FontName { Val = "Calibri" }]);

        return new Stylesheet
        {
            NumberingFormats =
                formats.Count == 0
                    ? null
                    : new NumberingFormats(
                        formats.Select(format => new NumberingFormat
                        {
                            NumberFormatId = Code(format),
                            FormatCode = format,
                        })
                    ),
            Fonts = new Fonts(Type(), Type(new Bold())),

            // Excel expects these two fills, though none is used.
            Fills = new Fills(
                new Fill(new PatternFill { PatternType = PatternValues.None }),
                new Fill(new PatternFill { PatternType = PatternValues.Gray125 })
            ),
            Borders = new Borders(new Border(), new Border(new BottomBorder { Style = BorderStyleValues.Thin })),
            CellStyleFormats = new CellStyleFormats(new CellFormat()),
            CellFormats = new CellFormats([
                new CellFormat(),
                .. looks.Keys.Select(look => Describe(look, Code(look.Format))),
            ]),
        };
    }

    private static CellFormat Describe(Look look, uint format) =>
        new()
        {
            NumberFormatId = format,
            FontId = look.IsBold ? 1u : 0u,
            FillId = 0,
            BorderId = look.IsRuled ? 1u : 0u,
            QuotePrefix = look.Format is null,
            ApplyNumberFormat = true,
            ApplyFont = true,
            ApplyBorder = true,
            ApplyAlignment = true,
            Alignment = new Alignment
            {
                Horizontal = look.Side switch
                {
                    Side.Left => HorizontalAlignmentValues.Left,
                    Side.Centre => HorizontalAlignmentValues.Center,
                    _ => HorizontalAlignmentValues.Right,
                },
                Vertical = VerticalAlignmentValues.Top,
                Indent = (uint)Math.Min(look.Depth, 15),
                WrapText = look.Wraps,
            },
        };
}
