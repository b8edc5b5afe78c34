using System.Text;
using System.Text.RegularExpressions;
using OxyPlot;

namespace Ips.Runtime.Output.Plots;

internal static partial class SvgPlot
{
    /// <summary>
    /// An <c>svg</c> element. Its ids start with <paramref name="id"/>, so that several can share a page.
    /// </summary>
    public static string ToSvg(this Canvas canvas, string id = "plot")
    {
        var drawing = new Drawing(canvas);
        using var bytes = new MemoryStream();
        using (var context = new Context(bytes, drawing))
        {
            drawing.Draw(context);
            context.Complete();
            context.Flush();
        }

        string svg = Encoding.UTF8.GetString(bytes.ToArray());
        string content = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..];
        (double width, double height) = (drawing.Width, drawing.Height);
        return FormattableString.Invariant(
                $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">"
            ) + $"{ClipIds().Replace(content, $"$1{id}-")}\n";
    }

    [GeneratedRegex("""(<clipPath id="|<g clip-path="url\(#)""")]
    private static partial Regex ClipIds();

    /// <summary>Puts every line of text on its baseline, since many editors ignore SVG's other alignments.</summary>
    private sealed class Context(Stream stream, Drawing drawing)
        : SvgRenderContext(
            stream,
            drawing.Width,
            drawing.Height,
            false,
            new PdfRenderContext(1, 1, OxyColors.White),
            OxyColors.White
        )
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            Lettering.Measure(text ?? "", fontSize);

        /// <summary>Dashes are given in line widths, and SVG takes pixels.</summary>
        public override void DrawLine(
            IList<ScreenPoint> points,
            OxyColor stroke,
            double thickness,
            EdgeRenderingMode edgeRenderingMode,
            double[] dashArray,
            LineJoin lineJoin
        )
        {
            double[]? pixels = dashArray?.Select(dash => dash * thickness).ToArray();
            base.DrawLine(points, stroke, thickness, edgeRenderingMode, pixels, lineJoin);
        }

        public override void DrawText(
            ScreenPoint p,
            string text,
            OxyColor c,
            string fontFamily,
            double fontSize,
            double fontWeight,
            double rotate,
            HorizontalAlignment halign,
            VerticalAlignment valign,
            OxySize? maxSize
        )
        {
            foreach ((string line, ScreenPoint at) in Lettering.Baselines(text ?? "", p, fontSize, rotate, valign))
            {
                base.DrawText(
                    at,
                    line,
                    c,
                    fontFamily,
                    fontSize,
                    fontWeight,
                    rotate,
                    halign,
                    VerticalAlignment.Bottom,
                    null
                );
            }
        }
    }
}
