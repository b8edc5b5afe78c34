using System.Globalization;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Wordprocessing;
using Ips.Publishing.Tables;
using Ips.Runtime.Output;

namespace Ips.Publishing.Papers;

/// <summary>
/// A paper on A4, with numbered tables and figures. A wide table turns its page. The runtime finds this class by name.
/// </summary>
internal sealed class WordPaper : PaperFormat
{
    public override byte[] Write(Paper paper)
    {
        using var bytes = new MemoryStream();
        using (var file = WordprocessingDocument.Create(bytes, WordprocessingDocumentType.Document))
        {
            MainDocumentPart main = file.AddMainDocumentPart();
            main.AddNewPart<StyleDefinitionsPart>().Styles = WordStyles.All();
            main.Document = new Document(BodyOf(paper.Blocks, main));
        }

        return bytes.ToArray();
    }

    private static Body BodyOf(IReadOnlyList<PaperBlock> blocks, MainDocumentPart main)
    {
        (Body body, int tables, int figures, bool isWide) = (new(), 0, 0, false);
        foreach ((int index, PaperBlock block) in blocks.Index())
        {
            // A heading goes on the page of what follows it.
            PaperBlock? leading = block is PaperText { Style: PaperStyle.Heading }
                ? blocks.ElementAtOrDefault(index + 1)
                : block;
            if (isWide != (leading is PaperTable next && WordFormat.IsWide(next.Grid)))
            {
                ((Paragraph)body.LastChild!).ParagraphProperties!.SectionProperties = WordFormat.Page(isWide);
                isWide = !isWide;
            }

            body.Append(
                block switch
                {
                    PaperTable table => Table(table.Grid, ++tables, isWide),
                    PaperFigure figure => Figure(figure, ++figures, main),
                    _ => [Text((PaperText)block)],
                }
            );
        }

        body.Append(WordFormat.Page(isWide));
        return body;
    }

    private static Paragraph Text(PaperText text) => Styled(WordStyles.IdOf(text.Style), Words(text.Text));

    private static IEnumerable<OpenXmlElement> Table(Grid grid, int number, bool isWide)
    {
        Paragraph caption = Caption("Table", number, [Sentence(grid.Title)]);
        caption.ParagraphProperties!.KeepNext = new KeepNext();
        caption.ParagraphProperties.SpacingBetweenLines = new SpacingBetweenLines { Before = "360" };
        return WordFormat.Content(grid, isWide).Prepend(caption);
    }

    private static IEnumerable<OpenXmlElement> Figure(PaperFigure figure, int number, MainDocumentPart main) =>
        [
            .. figure.Pictures.Select(picture =>
                Styled(WordStyles.Picture, WordPicture.Add(main, picture, figure.Caption))
            ),
            Caption("Figure", number, [Sentence(figure.Caption), .. figure.Notes]),
        ];

    private static string Sentence(string text) => text.EndsWith('.') || text.EndsWith('?') ? text : $"{text}.";

    /// <summary>The number is a field, which Word renumbers when a table or figure is moved or removed.</summary>
    private static Paragraph Caption(string kind, int number, string[] sentences) =>
        Styled(
            WordStyles.Caption,
            Words($"{kind} ", isBold: true),
            new SimpleField(Words(number.ToString(CultureInfo.InvariantCulture), isBold: true))
            {
                Instruction = $" SEQ {kind} \\* ARABIC ",
            },
            Words(". ", isBold: true),
            Words(string.Join(' ', sentences))
        );

    private static Paragraph Styled(string style, params OpenXmlElement[] content) =>
        new([new ParagraphProperties(new ParagraphStyleId { Val = style }), .. content]);

    private static Run Words(string text, bool isBold = false) =>
        new(new Text(OfficeText.Clean(text)) { Space = SpaceProcessingModeValues.Preserve })
        {
            RunProperties = isBold ? new RunProperties(new Bold()) : null,
        };
}
