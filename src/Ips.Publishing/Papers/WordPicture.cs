using DocumentFormat.OpenXml.Drawing.Wordprocessing;
using DocumentFormat.OpenXml.Packaging;
using Ips.Publishing.Tables;
using Ips.Runtime.Output;
using Art = DocumentFormat.OpenXml.Drawing;
using Pictures = DocumentFormat.OpenXml.Drawing.Pictures;
using Word = DocumentFormat.OpenXml.Wordprocessing;

namespace Ips.Publishing.Papers;

/// <summary>A PNG in a line of a Word file.</summary>
internal static class WordPicture
{
    /// <summary>Word's units to a canvas's pixel.</summary>
    private const double Units = 9525;

    /// <summary>In pixels. It leaves a page room for the caption.</summary>
    private const double Tallest = 820;

    /// <summary>Adds the picture to the file, and returns the run that shows it.</summary>
    public static Word.Run Add(MainDocumentPart file, PaperPicture picture, string description)
    {
        uint id = (uint)file.ImageParts.Count() + 1;
        string name = FormattableString.Invariant($"picture{id}");
        using (var bytes = new MemoryStream(picture.Png))
        {
            file.AddImagePart(ImagePartType.Png, name).FeedData(bytes);
        }

        double scale = Units * Math.Min(1, Tallest / picture.Height);
        (long width, long height) = ((long)(scale * picture.Width), (long)(scale * picture.Height));
        var content = new Pictures.Picture(
            new Pictures.NonVisualPictureProperties(
                new Pictures.NonVisualDrawingProperties { Id = id, Name = name },
                new Pictures.NonVisualPictureDrawingProperties()
            ),
            new Pictures.BlipFill(new Art.Blip { Embed = name }, new Art.Stretch(new Art.FillRectangle())),
            new Pictures.ShapeProperties(
                new Art.Transform2D(new Art.Offset { X = 0, Y = 0 }, new Art.Extents { Cx = width, Cy = height }),
                new Art.PresetGeometry(new Art.AdjustValueList()) { Preset = Art.ShapeTypeValues.Rectangle }
            )
        );
        return new Word.Run(
            new Word.Drawing(
                new Inline(
                    new Extent { Cx = width, Cy = height },
                    new DocProperties
                    {
                        Id = id,
                        Name = name,
                        Description = OfficeText.Clean(description),
                    },
                    new Art.Graphic(new Art.GraphicData(content) { Uri = content.NamespaceUri })
                )
                {
                    DistanceFromLeft = 0,
                    DistanceFromRight = 0,
                }
            )
        );
    }
}
