using OxyPlot;

namespace Ips.Runtime.Output.Plots;

/// <summary>A column of a <see cref="RowTable"/>, with a cell for each row.</summary>
/// <param name="Heading">Its lines.</param>
/// <param name="Cells">Empty where a row has nothing to show.</param>
/// <param name="IsLeft">Whether it stands before the plot.</param>
/// <param name="Rank">Where room is short, the columns of the highest rank go first.</param>
internal sealed record RowColumn(string[] Heading, IReadOnlyList<string> Cells, bool IsLeft, int Rank);

/// <summary>The names of a forest's rows, indented, and its columns of numbers.</summary>
internal sealed class RowTable(IReadOnlyList<Row> rows, IReadOnlyList<RowColumn> columns) : PanelTable
{
    private const double Indent = 10,
        LeastPlot = 135,
        LeastNames = 100;

    public IReadOnlyList<RowColumn> Columns => columns;

    /// <summary>
    /// The tables that are stacked with it, itself among them. They have the same columns, and their axes line up.
    /// </summary>
    public IReadOnlyList<RowTable> Stack { get; set; } = [];

    private IEnumerable<RowTable> All => Stack.DefaultIfEmpty(this);

    private double[] Widths =>
        field ??= [.. columns.Select((column, index) => HeadingOf(index).Concat(column.Cells).Max(WidthOf))];

    private double WidestName => rows.Max(row => WidthOf(row.Name) + Indent * row.Depth) + 1;

    /// <summary>The rows with their names wrapped, in a panel of some width.</summary>
    public RowLayout Layout(double width)
    {
        double room = NamesRoom(width);
        return new RowLayout(rows, row => Lettering.Wrap(row.Name, Size, room - Indent * row.Depth, most: 4));
    }

    public override OxyThickness Room(double width)
    {
        int rank = RankIn(width);
        double heading = Shown(rank).Select(index => HeadingOf(index).Length * Line + 4).Append(0).Max();
        return new OxyThickness(NamesRoom(width) + Side(rank, isLeft: true), heading, Side(rank, isLeft: false), 0);
    }

    public override void Paint(IRenderContext context, OxyRect place, OxyRect area, PanelModel drawn)
    {
        (RowLayout layout, int rank) = (Layout(place.Width), RankIn(place.Width));
        double Down(double at) => area.Top + area.Height * layout.Place(at) / layout.Height;
        foreach ((Row row, (_, string name)) in rows.Zip(layout.Names))
        {
            Write(context, name, new(place.Left + Indent * row.Depth, Down(row.At)), HorizontalAlignment.Left);
        }

        foreach (var side in Shown(rank).GroupBy(index => columns[index].IsLeft))
        {
            double edge = side.Key ? place.Left + NamesRoom(place.Width) : place.Right - Side(rank, isLeft: false);
            foreach (int index in side)
            {
                edge += RoomOf(index);
                ScreenPoint head = new(edge, area.Top - 3 - HeadingOf(index).Length * Line / 2);
                Write(context, string.Join('\n', HeadingOf(index)), head, HorizontalAlignment.Right);
                foreach ((Row row, string cell) in rows.Zip(columns[index].Cells))
                {
                    Write(context, cell, new(edge, Down(row.At)), HorizontalAlignment.Right);
                }
            }
        }

        if (Shown(rank).Any())
        {
            ScreenPoint[] rule = [new(place.Left, area.Top), new(place.Right, area.Top)];
            context.DrawLine(rule, OxyColors.Black, 0.7, EdgeRenderingMode.PreferGeometricAccuracy);
        }

        PaintArrows(context, area, drawn.Panel, Down);
    }

    /// <summary>A column's heading as lines, whatever text users gave it.</summary>
    public static string[] Heading(params IEnumerable<string> parts) =>
        [.. parts.SelectMany(part => Lettering.Wrap(part, Size, 95, most: 3))];

    /// <summary>Marks each interval that runs off the axis.</summary>
    private static void PaintArrows(IRenderContext context, OxyRect area, Panel panel, Func<double, double> down)
    {
        foreach (Layer whisker in panel.Layers.Where(layer => layer.Ink == Ink.Whisker))
        {
            foreach (DataPoint end in whisker.Points)
            {
                double at = panel.X.Place(end.X);
                if (at < panel.X.Least || at > panel.X.Most)
                {
                    (double tip, double back) = at < panel.X.Least ? (area.Left, 6) : (area.Right, -6);
                    double y = down(end.Y);
                    ScreenPoint[] head = [new(tip + back, y - 3.5), new(tip, y), new(tip + back, y + 3.5)];
                    context.DrawLine(head, whisker.Look.Colour, 1.3, EdgeRenderingMode.PreferGeometricAccuracy);
                }
            }
        }
    }

    /// <summary>A column with no cells has no heading.</summary>
    private string[] HeadingOf(int index) =>
        columns[index].Cells.Any(cell => cell.Length > 0) ? columns[index].Heading : [];

    private double RoomOf(int index) => All.Max(table => table.Widths[index]) + Gap;

    private IEnumerable<int> Shown(int rank) =>
        Enumerable.Range(0, columns.Count).Where(index => columns[index].Rank <= rank && RoomOf(index) > Gap);

    private double Side(int rank, bool isLeft) =>
        Shown(rank).Where(index => columns[index].IsLeft == isLeft).Sum(RoomOf) + (isLeft ? Gap : 0);

    private double Spare(double width, int rank) => width - LeastPlot - Side(rank, true) - Side(rank, false);

    /// <summary>The highest rank whose columns fit, or 0 if none do.</summary>
    private int RankIn(double width)
    {
        double names = Math.Min(LeastNames, All.Max(table => table.WidestName));
        IEnumerable<int> ranks = columns.Select(column => column.Rank);
        return ranks.Where(rank => Spare(width, rank) >= names).Append(0).Max();
    }

    private double NamesRoom(double width) =>
        Math.Min(All.Max(table => table.WidestName), Math.Min(0.42 * width, Spare(width, RankIn(width))));
}
