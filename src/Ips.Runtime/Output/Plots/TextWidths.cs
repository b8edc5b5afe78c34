using OxyPlot;

namespace Ips.Runtime.Output.Plots;

/// <summary>Generous widths for Helvetica, since OxyPlot's own are too narrow and cut labels off. The exporter asks it only to measure.</summary>
internal sealed class TextWidths : RenderContextBase
{
    public override int ClipCount => 0;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(fontSize * text.Sum(Ems), 0.8 * fontSize);

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    ) => throw new NotSupportedException();

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    ) => throw new NotSupportedException();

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
    ) => throw new NotSupportedException();

    public override void PushClip(OxyRect clippingRectangle) => throw new NotSupportedException();

    public override void PopClip() => throw new NotSupportedException();

    private static double Ems(char c) =>
        c switch
        {
            _ when "fijlrtI.,:;'`|!()[] -".Contains(c, StringComparison.Ordinal) => 0.34,
            'm' or 'w' or 'M' or 'W' or '%' or '@' or >= '\u2E80' => 1,
            _ => char.IsUpper(c) ? 0.75 : 0.59,
        };
}
