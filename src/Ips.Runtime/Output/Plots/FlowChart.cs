using OxyPlot;

namespace Ips.Runtime.Output.Plots;

/// <summary>A box of a flow chart: a heading, and the lines under it.</summary>
internal sealed record FlowBox(string Heading, params IReadOnlyList<string> Details);

/// <summary>A box of the main line, and the box of what left that line just before it.</summary>
internal sealed record FlowStage(FlowBox Box, FlowBox? LeftOut = null);

/// <summary>Boxes from the top down, with exclusions to the right. The last one divides into the branches.</summary>
internal sealed record FlowChart(IReadOnlyList<FlowStage> Stages, IReadOnlyList<FlowBox> Branches)
{
    private const double TextSize = 12,
        Padding = 7,
        Gap = 18,
        Head = 7,
        NarrowestBranch = 105,
        WidestBox = 280;

    private const EdgeRenderingMode Exact = EdgeRenderingMode.PreferGeometricAccuracy;

    /// <summary>Paints downward from a corner, and returns the height. With no context, it only measures.</summary>
    public double Paint(IRenderContext? context, ScreenPoint corner, double width)
    {
        double main = Math.Min(WidestBox, 0.6 * width);
        bool hasSide = Stages.Any(stage => stage.LeftOut is not null);
        double centre = corner.X + (hasSide ? Math.Max(main / 2, 0.36 * width) : width / 2);
        double side = centre + 0.08 * width;
        double top = corner.Y;
        foreach ((int index, FlowStage stage) in Stages.Index())
        {
            double above = top;
            if (stage.LeftOut is { } leftOut)
            {
                double height = PaintBox(context, leftOut, side, top + Gap / 2, corner.X + width - side, isAside: true);
                double middle = top + (Gap + height) / 2;
                PaintArrow(context, new(centre, middle), new(side, middle));
                top += height;
            }

            if (index > 0)
            {
                top += Gap + (stage.LeftOut is null ? Head : 0);
                PaintArrow(context, new(centre, above), new(centre, top));
            }

            top += PaintBox(context, stage.Box, centre - main / 2, top, main);
        }

        return top - corner.Y + (Branches.Count == 0 ? 0 : PaintBranches(context, new(centre, top), corner.X, width));
    }

    private static string[] Lines(FlowBox box, double width) =>
        [.. box.Details.Prepend(box.Heading).SelectMany(line => Lettering.Wrap(line, TextSize, width - 2 * Padding))];

    private static double HeightOf(FlowBox box, double width) =>
        Lines(box, width).Length * TextSize * Lettering.LineHeight + 2 * Padding;

    /// <summary>Returns its height, which is at least <paramref name="least"/>.</summary>
    private static double PaintBox(
        IRenderContext? context,
        FlowBox box,
        double left,
        double top,
        double width,
        bool isAside = false,
        double least = 0
    )
    {
        double height = Math.Max(least, HeightOf(box, width));
        context?.DrawRectangle(new OxyRect(left, top, width, height), OxyColors.White, OxyColors.Black, 1, Exact);
        context?.DrawText(
            new ScreenPoint(left + (isAside ? Padding : width / 2), top + Padding),
            string.Join('\n', Lines(box, width)),
            OxyColors.Black,
            Lettering.Font,
            TextSize,
            400,
            0,
            isAside ? HorizontalAlignment.Left : HorizontalAlignment.Center,
            VerticalAlignment.Top
        );
        return height;
    }

    private static void PaintLine(IRenderContext? context, ScreenPoint from, ScreenPoint to) =>
        context?.DrawLine([from, to], OxyColors.Black, 1, Exact);

    private static void PaintArrow(IRenderContext? context, ScreenPoint from, ScreenPoint to)
    {
        ScreenVector along = (to - from) * (Head / (to - from).Length);
        var across = new ScreenVector(-along.Y / 2, along.X / 2);
        PaintLine(context, from, to - along);
        context?.DrawPolygon(
            [to, to - along + across, to - along - across],
            OxyColors.Black,
            OxyColors.Undefined,
            0,
            Exact
        );
    }

    /// <summary>Side by side where they fit, and otherwise one under another. Returns their height.</summary>
    private double PaintBranches(IRenderContext? context, ScreenPoint stem, double left, double width)
    {
        const double Between = 12;
        double Each(double room) => Math.Min(WidestBox, (room + Between) / Branches.Count - Between);
        if (Each(width) < NarrowestBranch)
        {
            return PaintStacked(context, stem, left + width);
        }

        // They are centred under the stem if that leaves them room.
        double around = 2 * (stem.X - left);
        bool isCentred = Each(around) >= 1.5 * NarrowestBranch;
        double each = Each(isCentred ? around : width);
        double first = (isCentred ? stem.X : left + width / 2) - (Branches.Count - 1) * (each + Between) / 2;
        (double bar, double height) = (stem.Y + Gap, Branches.Max(box => HeightOf(box, each)));
        double last = first + (Branches.Count - 1) * (each + Between);
        PaintLine(context, stem, new(stem.X, bar));
        PaintLine(context, new(Math.Min(first, stem.X), bar), new(Math.Max(last, stem.X), bar));
        foreach ((int index, FlowBox box) in Branches.Index())
        {
            double middle = first + index * (each + Between);
            PaintArrow(context, new(middle, bar), new(middle, bar + Gap));
            PaintBox(context, box, middle - each / 2, bar + Gap, each, least: height);
        }

        return 2 * Gap + height;
    }

    private double PaintStacked(IRenderContext? context, ScreenPoint stem, double right)
    {
        (double left, double top, double middle) = (stem.X + Gap + Head, stem.Y, stem.Y);
        foreach (FlowBox box in Branches)
        {
            double height = PaintBox(context, box, left, top + Gap / 2, Math.Min(WidestBox, right - left));
            (middle, top) = (top + (Gap + height) / 2, top + Gap / 2 + height);
            PaintArrow(context, new(stem.X, middle), new(left, middle));
        }

        PaintLine(context, stem, new(stem.X, middle));
        return top - stem.Y;
    }
}
