using System.Text;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Output.Plots;
using OxyPlot;
using SkiaSharp;

namespace Ips.Publishing.Plots;

/// <summary>Lets OxyPlot draw on a Skia canvas. OxyPlot.SkiaSharp does that too, but only with installed fonts.</summary>
internal sealed class SkiaContext(SKCanvas canvas) : ClippingRenderContext
{
    /// <summary>Inter is wider than Helvetica, for which text is laid out.</summary>
    private const double Shrink = 0.94;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        Lettering.Measure(text ?? "", fontSize);

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    )
    {
        using SKPath path = PathOf(points, isClosed: false);
        Stroke(path, stroke, thickness, dashArray);
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    )
    {
        using SKPath path = PathOf(points, isClosed: true);
        if (fill.IsVisible())
        {
            using SKPaint paint = PaintOf(fill);
            canvas.DrawPath(path, paint);
        }

        Stroke(path, stroke, thickness, dashArray);
    }

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotate,
        HorizontalAlignment halign,
        VerticalAlignment valign,
        OxySize? maxSize
    )
    {
        using SKPaint paint = PaintOf(fill);
        using var font = new SKFont(PlotFont.Typeface, (float)(Shrink * fontSize))
        {
            Subpixel = true,
            LinearMetrics = true,
            Hinting = SKFontHinting.None,
        };
        SKTextAlign alignment = halign switch
        {
            HorizontalAlignment.Left => SKTextAlign.Left,
            HorizontalAlignment.Center => SKTextAlign.Center,
            _ => SKTextAlign.Right,
        };
        foreach ((string line, ScreenPoint at) in Lettering.Baselines(text ?? "", p, fontSize, rotate, valign))
        {
            RequireGlyphs(line, font);
            canvas.Save();
            canvas.Translate((float)at.X, (float)at.Y);
            canvas.RotateDegrees((float)rotate);
            canvas.DrawText(line, 0, 0, alignment, font, paint);
            canvas.Restore();
        }
    }

    protected override void SetClip(OxyRect clippingRectangle)
    {
        OxyRect box = clippingRectangle;
        canvas.Save();
        canvas.ClipRect(new SKRect((float)box.Left, (float)box.Top, (float)box.Right, (float)box.Bottom));
    }

    protected override void ResetClip() => canvas.Restore();

    private static void RequireGlyphs(string line, SKFont font)
    {
        foreach (Rune rune in line.EnumerateRunes().Where(rune => !font.ContainsGlyph(rune.Value)))
        {
            throw new IpsException(
                $"The font of PNG and PDF plots has no {Wording.Quote(rune.ToString())}, which is in "
                    + $"{Wording.Quote(line)}. Write an .svg file, or change that text with label, title=, xtitle= or "
                    + "ytitle=."
            );
        }
    }

    private static SKPaint PaintOf(OxyColor colour) =>
        new() { Color = new SKColor(colour.R, colour.G, colour.B, colour.A), IsAntialias = true };

    private static SKPath PathOf(IList<ScreenPoint> points, bool isClosed)
    {
        using var path = new SKPathBuilder();
        path.AddPoly(points.Select(point => new SKPoint((float)point.X, (float)point.Y)).ToArray(), isClosed);
        return path.Detach();
    }

    private void Stroke(SKPath path, OxyColor colour, double thickness, double[]? dashes)
    {
        if (!colour.IsVisible() || thickness <= 0)
        {
            return;
        }

        using SKPathEffect? pattern = dashes is { Length: > 0 }
            ? SKPathEffect.CreateDash(Array.ConvertAll(dashes, dash => (float)(dash * thickness)), 0)
            : null;
        using SKPaint paint = PaintOf(colour);
        (paint.Style, paint.StrokeWidth, paint.PathEffect) = (SKPaintStyle.Stroke, (float)thickness, pattern);
        canvas.DrawPath(path, paint);
    }
}
