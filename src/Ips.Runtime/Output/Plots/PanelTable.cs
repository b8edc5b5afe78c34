using OxyPlot;

namespace Ips.Runtime.Output.Plots;

/// <summary>Text that lines up with a panel's axis, and so is laid out with it.</summary>
internal abstract class PanelTable
{
    protected const double Size = 11.5,
        Line = Size * Lettering.LineHeight,
        Gap = 12;

    /// <summary>What it takes at each side of a panel of some width.</summary>
    public abstract OxyThickness Room(double width);

    /// <param name="context">Where it is drawn.</param>
    /// <param name="place">That of the panel, with the table's room.</param>
    /// <param name="area">What lies inside the axes.</param>
    /// <param name="drawn">The panel, once it is drawn.</param>
    public abstract void Paint(IRenderContext context, OxyRect place, OxyRect area, PanelModel drawn);

    protected static double WidthOf(string text) => Lettering.Measure(text, Size).Width;

    /// <summary>Writes text whose middle is at the point's height.</summary>
    protected static void Write(
        IRenderContext context,
        string text,
        ScreenPoint at,
        HorizontalAlignment alignment,
        OxyColor? colour = null
    )
    {
        if (text.Length > 0)
        {
            const VerticalAlignment Middle = VerticalAlignment.Middle;
            context.DrawText(at, text, colour ?? OxyColors.Black, Lettering.Font, Size, 400, 0, alignment, Middle);
        }
    }
}
