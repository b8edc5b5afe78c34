using Ips.Lang.Diagnostics;
using OxyPlot;

namespace Ips.Runtime.Output.Plots;

/// <summary>A canvas laid out for its size, from the top: title, legend, panels and notes.</summary>
internal sealed class Drawing
{
    private const double Margin = 8,
        TitleSize = 15,
        TextSize = 13,
        NoteSize = 11,
        KeyWidth = 34;

    private readonly Canvas canvas;
    private readonly double cellWidth;

    /// <summary>The panels in rows of two, or of one where the plot is narrow.</summary>
    private readonly Panel[][] grid;

    /// <summary>The height of each row of panels, without its titles.</summary>
    private readonly double[] heights;

    /// <exception cref="IpsException">The canvas is too low for what it holds.</exception>
    public Drawing(Canvas canvas)
    {
        this.canvas = canvas;
        int columns = canvas.Panels is [{ Table: not RowTable }, _, ..] && Width >= 520 ? 2 : 1;
        grid = [.. canvas.Panels.Chunk(columns)];
        cellWidth = Inner / columns;
        heights = [.. grid.Select(row => row.Max(panel => ModelOf(panel).Height(canvas.Panels.Count == 1)))];
        double text = Paint(null) - heights.Sum();
        Height = Math.Ceiling(canvas.Height ?? text + heights.Sum());
        if (canvas.Chart is not null)
        {
            return;
        }

        double stretch = (Height - text) / heights.Sum();
        double least = grid.Select((row, i) => row.Max(panel => ModelOf(panel).LeastHeight) / heights[i]).Max();
        if (canvas.Height is not null && stretch < least)
        {
            double inches = Math.Ceiling(10 * (text + least * heights.Sum()) / Canvas.PixelsPerInch) / 10;
            throw new IpsException(
                $"This plot needs a height of at least {Wording.Number(inches)} inches to be legible. "
                    + "Raise height=, or leave it out."
            );
        }

        heights = Array.ConvertAll(heights, height => stretch * height);
    }

    public double Width => Math.Round(canvas.Width);

    public double Height { get; }

    private double Inner => Width - 2 * Margin;

    /// <summary>A title that all the horizontal axes have is written once, unless tables come between.</summary>
    private bool SharesAcross =>
        canvas.Panels.DistinctBy(panel => panel.Across).Count() == 1 && canvas.Panels[0].Table is null;

    public void Draw(IRenderContext context) => Paint(context);

    private static double HeightOf(string[] lines, double size) =>
        lines.Length == 0 ? 0 : lines.Length * size * Lettering.LineHeight + 4;

    /// <summary>Writes lines downward from a point, and returns the height that they take.</summary>
    private static double Write(
        IRenderContext? context,
        string[] lines,
        ScreenPoint at,
        double size,
        HorizontalAlignment alignment = HorizontalAlignment.Center,
        double degrees = 0
    )
    {
        if (lines.Length > 0)
        {
            OxyColor colour = size == NoteSize ? OxyColor.FromRgb(70, 70, 70) : OxyColors.Black;
            string text = string.Join('\n', lines);
            context?.DrawText(at, text, colour, Lettering.Font, size, 400, degrees, alignment, VerticalAlignment.Top);
        }

        return HeightOf(lines, size);
    }

    private PanelModel ModelOf(Panel panel) => new(panel, cellWidth);

    /// <summary>Returns the height of the whole. With no context, it only measures.</summary>
    private double Paint(IRenderContext? context)
    {
        double top = Margin;
        top += Write(context, Lettering.Wrap(canvas.Title ?? "", TitleSize, Inner), new(Width / 2, top), TitleSize);
        top += PaintKeys(context, top);
        top += canvas.Chart?.Paint(context, new(Margin, top), Inner) ?? 0;

        double centre = Width / 2;
        foreach ((Panel[] row, double height) in grid.Zip(heights))
        {
            double above = row.Max(panel => HeightOf(TitleOf(panel), TextSize));
            double across = row.Max(panel => HeightOf(AcrossOf(panel), TextSize));
            foreach ((int column, Panel panel) in context is null ? [] : row.Index())
            {
                double whole = height + across + TableHeight(panel);
                var place = new OxyRect(Margin + column * cellWidth, top + above, cellWidth, whole);
                double own = PaintPanel(context!, panel, place, across);
                centre = grid[0].Length == 1 ? own : centre;
            }

            top += above + height + across + row.Max(TableHeight);
            top += row == grid[^1] ? 0 : Margin;
        }

        string[] shared = Lettering.Wrap(SharesAcross ? canvas.Panels[0].Across : "", TextSize, Inner);
        top += Write(context, shared, new(Inside(centre, shared, Margin, Inner), top), TextSize);

        string[] notes = Lettering.Wrap(string.Join(' ', canvas.Notes), NoteSize, Inner, most: 60);
        return top + Write(context, notes, new(Margin, top + 4), NoteSize, HorizontalAlignment.Left) + Margin;
    }

    /// <summary>The centre nearest to the wanted one that keeps the lines within a stretch.</summary>
    private static double Inside(double centre, string[] lines, double left, double width)
    {
        double half = Lettering.Measure(string.Join('\n', lines), TextSize).Width / 2;
        return Math.Max(left + half, Math.Min(centre, left + width - half));
    }

    private string[] TitleOf(Panel panel) => Lettering.Wrap(panel.Title, TextSize, cellWidth - Margin, most: 3);

    private string[] AcrossOf(Panel panel) =>
        Lettering.Wrap(SharesAcross ? "" : panel.Across, TextSize, cellWidth - Margin, most: 3);

    private double TableHeight(Panel panel) => panel.Table?.Room(cellWidth) is { } room ? room.Top + room.Bottom : 0;

    /// <summary>
    /// Returns the middle of the horizontal axis. <paramref name="below"/> is the room for that axis's title.
    /// </summary>
    private double PaintPanel(IRenderContext context, Panel panel, OxyRect place, double below)
    {
        OxyThickness table = panel.Table?.Room(cellWidth) ?? default;
        OxyRect own = place.Deflate(new OxyThickness(0, table.Top, table.Right, table.Bottom + below));
        string[] up = Lettering.Wrap(panel.Up, TextSize, own.Height - 6, most: 4);
        double room = HeightOf(up, TextSize),
            left = Math.Max(room, table.Left);
        PanelModel model = ModelOf(panel);
        OxyRect area = model.Draw(context, own.Deflate(new OxyThickness(left, 0, 0, 0)));
        double middle = Inside(area.Center.Y, up, own.Top, own.Height);
        Write(context, up, new(own.Left + left - room, middle), TextSize, degrees: -90);
        panel.Table?.Paint(context, place, area, model);

        (string[] title, string[] across) = (TitleOf(panel), AcrossOf(panel));
        double Centre(string[] lines) => Inside(area.Center.X, lines, place.Left, place.Width);
        Write(context, title, new(Centre(title), place.Top - HeightOf(title, TextSize) + 3), TextSize);
        Write(context, across, new(Centre(across), own.Bottom), TextSize);
        return area.Center.X;
    }

    /// <summary>Returns the legend's height. Its entries fill centred lines.</summary>
    private double PaintKeys(IRenderContext? context, double top)
    {
        string[] NameOf(Key key) => Lettering.Wrap(key.Name, TextSize, Inner - KeyWidth - 18, most: 2);
        double WidthOf(Key key) => KeyWidth + Lettering.Measure(string.Join('\n', NameOf(key)), TextSize).Width + 18;

        List<List<Key>> lines = [];
        foreach (Key key in canvas.Keys)
        {
            if (lines.Count == 0 || lines[^1].Sum(WidthOf) + WidthOf(key) > Inner)
            {
                lines.Add([]);
            }

            lines[^1].Add(key);
        }

        double height = 0;
        foreach (List<Key> line in lines)
        {
            double left = (Width - line.Sum(WidthOf)) / 2 + 9;
            foreach (Key key in line)
            {
                PaintSymbol(context, key, new(left, top + height + 8));
                Write(context, NameOf(key), new(left + KeyWidth, top + height), TextSize, HorizontalAlignment.Left);
                left += WidthOf(key);
            }

            height += line.Max(key => HeightOf(NameOf(key), TextSize));
        }

        return height + (lines.Count > 0 ? 4 : 0);
    }

    private static void PaintSymbol(IRenderContext? context, Key key, ScreenPoint left)
    {
        const EdgeRenderingMode Exact = EdgeRenderingMode.PreferGeometricAccuracy;
        Look look = key.Look;
        if (key.IsLine)
        {
            ScreenPoint[] ends = [left, new(left.X + KeyWidth - 5, left.Y)];
            context?.DrawLine(ends, look.Colour, PanelModel.LineWidth, Exact, look.Dashes);
        }

        if (key.HasMarker)
        {
            ScreenPoint at = new(left.X + (key.IsLine ? (KeyWidth - 5) / 2 : KeyWidth - 11), left.Y);
            context?.DrawMarker(at, look.Marker, null, PanelModel.MarkerSize, look.Fill, look.Colour, 1, Exact);
        }
    }
}
