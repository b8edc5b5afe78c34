using System.Globalization;
using DocumentFormat.OpenXml.Wordprocessing;
using Ips.Runtime.Output;

namespace Ips.Publishing.Papers;

/// <summary>Word's own named styles, so that a journal's template restyles the text and lists the captions.</summary>
internal static class WordStyles
{
    public const string Caption = "Caption",
        Picture = "Figure";

    public static string IdOf(PaperStyle style) =>
        style switch
        {
            PaperStyle.Title => "Title",
            PaperStyle.Heading => "Heading1",
            PaperStyle.Reference => "Bibliography",
            PaperStyle.Code => "PlainText",
            _ => "BodyText",
        };

    public static Styles All()
    {
        Style heading = Of(IdOf(PaperStyle.Heading), "heading 1", 13, (360, 120), isBold: true);
        heading.StyleParagraphProperties!.KeepNext = new KeepNext();
        heading.StyleParagraphProperties.OutlineLevel = new OutlineLevel { Val = 0 };

        Style body = Of(IdOf(PaperStyle.Body), "Body Text", 11, (0, 140));
        body.StyleParagraphProperties!.SpacingBetweenLines!.Line = "300";
        body.StyleParagraphProperties.SpacingBetweenLines.LineRule = LineSpacingRuleValues.Auto;

        Style reference = Of(IdOf(PaperStyle.Reference), "Bibliography", 10, (0, 80));
        reference.StyleParagraphProperties!.Indentation = new Indentation { Left = "400", Hanging = "400" };

        Style picture = Of(Picture, "Figure", 10, (320, 0));
        picture.StyleParagraphProperties!.KeepNext = new KeepNext();
        picture.StyleParagraphProperties.Justification = new Justification { Val = JustificationValues.Center };

        Style caption = Of(Caption, "caption", 10, (100, 100));
        caption.StyleParagraphProperties!.KeepLines = new KeepLines();
        return new Styles(
            new Style(new StyleName { Val = "Normal" })
            {
                Type = StyleValues.Paragraph,
                StyleId = "Normal",
                Default = true,
            },
            Of(IdOf(PaperStyle.Title), "Title", 18, (0, 200), isBold: true),
            heading,
            body,
            reference,
            Of(IdOf(PaperStyle.Code), "Plain Text", 8, (0, 0), font: "Courier New"),
            picture,
            caption
        );
    }

    /// <summary>The size is in points, and the space in twentieths of one.</summary>
    private static Style Of(
        string id,
        string name,
        int size,
        (int Before, int After) space,
        bool isBold = false,
        string font = "Times New Roman"
    ) =>
        new()
        {
            Type = StyleValues.Paragraph,
            StyleId = id,
            StyleName = new StyleName { Val = name },
            BasedOn = new BasedOn { Val = "Normal" },
            StyleParagraphProperties = new StyleParagraphProperties
            {
                SpacingBetweenLines = new SpacingBetweenLines
                {
                    Before = space.Before.ToString(CultureInfo.InvariantCulture),
                    After = space.After.ToString(CultureInfo.InvariantCulture),
                },
            },
            StyleRunProperties = new StyleRunProperties
            {
                RunFonts = new RunFonts { Ascii = font, HighAnsi = font },
                Bold = isBold ? new Bold() : null,
                FontSize = new FontSize { Val = (2 * size).ToString(CultureInfo.InvariantCulture) },
            },
        };
}
