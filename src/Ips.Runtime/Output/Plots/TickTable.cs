using OxyPlot;

namespace Ips.Runtime.Output.Plots;

/// <summary>A line of a <see cref="TickTable"/>, with its text for any value on the axis.</summary>
internal sealed record TickLine(string Name, Look Look, Func<double, string> At);

/// <summary>Numbers under each tick of the horizontal axis, such as those at risk.</summary>
/// <param name="heading">What the numbers are.</param>
/// <param name="lines">One for each series.</param>
/// <param name="longest">No cell is wider than this one.</param>
internal sealed class TickTable(string heading, IReadOnlyList<TickLine> lines, string longest) : PanelTable
{
    /// <summary>The least that the vertical axis takes, with its numbers.</summary>
    private const double AxisRoom = 22;

    public IReadOnlyList<TickLine> Lines => lines;

    /// <summary>The least distance between ticks that keeps the cells apart.</summary>
    public double CellWidth => WidthOf(longest) + 6;

    public override OxyThickness Room(double width)
    {
        string[][] names = Names(width);
        double left = names.SelectMany(name => name).Select(WidthOf).Append(0).Max() + CellWidth / 2 + 6;
        double below = Line + 4 + names.Sum(HeightOf);
        return new OxyThickness(Math.Max(0, left - AxisRoom), 0, Math.Max(0, CellWidth / 2 - 12), below);
    }

    public override void Paint(IRenderContext context, OxyRect place, OxyRect area, PanelModel drawn)
    {
        Scale axis = drawn.Panel.X;
        double top = place.Bottom - Room(place.Width).Bottom;
        Write(context, heading, new(place.Left, top + Line / 2), HorizontalAlignment.Left);
        top += Line + 2;
        foreach ((TickLine line, string[] name) in lines.Zip(Names(place.Width)))
        {
            (double middle, OxyColor colour) = (top + HeightOf(name) / 2, line.Look.Colour);
            Write(context, string.Join('\n', name), new(place.Left, middle), HorizontalAlignment.Left, colour);
            foreach (double tick in drawn.Ticks)
            {
                double across = area.Left + area.Width * (tick - axis.Least) / (axis.Most - axis.Least);
                Write(context, line.At(tick), new(across, middle), HorizontalAlignment.Center);
            }

            top += HeightOf(name);
        }
    }

    private static double HeightOf(string[] name) => Line * Math.Max(1, name.Length) + 2;

    private string[][] Names(double width) =>
        [.. lines.Select(line => Lettering.Wrap(line.Name, Size, 0.24 * width, most: 3))];
}
