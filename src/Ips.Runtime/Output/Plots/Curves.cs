using OxyPlot;

namespace Ips.Runtime.Output.Plots;

/// <summary>The layers that draw estimates along a horizontal axis.</summary>
internal static class Curves
{
    /// <summary>Joining fewer points than this would suggest a curve that was not estimated.</summary>
    public const int LeastForLine = 5;

    /// <summary>A panel for each cell, with a line and a band for each series. All have the same axes.</summary>
    public static Canvas Of(IReadOnlyList<PlotEntry> points, Scale vertical, string across, string up)
    {
        string[] series = [.. points.Select(point => point.Series).Distinct()];
        Scale horizontal = Scale.Over(points.Select(point => point.Mark.At));
        IEnumerable<Layer> Layers(IGrouping<string, PlotEntry> curve)
        {
            Look look = Look.Of(Array.IndexOf(series, curve.Key));
            Mark[] marks = [.. curve.Select(point => point.Mark).OrderBy(mark => mark.At)];
            Layer line = new(Ink.Line, look, [.. marks.Select(mark => new DataPoint(mark.At, mark.Estimate))]);
            return marks.Length < LeastForLine ? [line, .. Whiskers(marks, look)] : [.. Band(marks, look), line];
        }

        Panel PanelOf(IGrouping<string, PlotEntry> cell) =>
            new(horizontal, vertical, [.. cell.GroupBy(point => point.Series).SelectMany(Layers)])
            {
                Title = cell.Key,
                Across = across,
                Up = up,
            };

        bool hasGaps = points.Any(point => double.IsNaN(point.Mark.Lower));
        return new Canvas([.. points.GroupBy(point => point.Cell).Select(PanelOf)])
        {
            Keys = Key.Lines(series),
            Notes = hasGaps ? ["Some points have no interval."] : [],
        };
    }

    /// <summary>
    /// Adds under each panel's curves a histogram of the values on its horizontal axis, which go by its title.
    /// </summary>
    public static Canvas OverStrip(Canvas canvas, Func<string, IEnumerable<double>> values, string name) =>
        canvas with
        {
            Panels = [.. canvas.Panels.Select(panel => OverStrip(panel, values(panel.Title)))],
            Notes = [.. canvas.Notes, $"The grey strip shows where the values of {name} lie."],
        };

    /// <summary>It has a gap where a point has no interval.</summary>
    public static IEnumerable<Layer> Band(Mark[] marks, Look look)
    {
        int gaps = 0;
        var runs = marks.GroupBy(mark => double.IsNaN(mark.Lower) ? -++gaps : gaps).Where(run => run.Key >= 0);
        foreach (var run in runs)
        {
            DataPoint[] lower = [.. run.Select(mark => new DataPoint(mark.At, mark.Lower))];
            DataPoint[] upper = [.. run.Select(mark => new DataPoint(mark.At, mark.Upper))];
            yield return lower.Length == 1
                ? new Layer(Ink.Whisker, look, [lower[0], upper[0]])
                : new Layer(Ink.Shade, look, [.. lower, .. Enumerable.Reverse(upper)]);
            yield return new Layer(Ink.Edge, look, [.. lower, DataPoint.Undefined, .. upper]);
        }
    }

    public static IEnumerable<Layer> Whiskers(Mark[] marks, Look look) =>
        [
            .. marks.Select(mark => new Layer(Ink.Whisker, look, [new(mark.At, mark.Lower), new(mark.At, mark.Upper)])),
            new Layer(Ink.Dots, look, [.. marks.Select(mark => new DataPoint(mark.At, mark.Estimate))]),
        ];

    /// <summary>
    /// The corners of a function of probabilities that jumps at each point and is level up to the next. Jumps under
    /// <paramref name="least"/>, which no eye would see, are gathered, so that a million rows make a small file.
    /// </summary>
    public static DataPoint[] Steps(DataPoint start, IEnumerable<DataPoint> jumps, double end, double least = 0.001)
    {
        List<DataPoint> corners = [start];
        foreach (DataPoint jump in jumps)
        {
            if (Math.Abs(jump.Y - corners[^1].Y) >= least)
            {
                corners.Add(new DataPoint(jump.X, corners[^1].Y));
                corners.Add(jump);
            }
        }

        return [.. corners, new DataPoint(end, corners[^1].Y)];
    }

    private static Panel OverStrip(Panel panel, IEnumerable<double> values)
    {
        const int Bins = 30;
        (Scale across, Scale up) = (panel.X, panel.Y);
        double width = (across.Most - across.Least) / Bins,
            span = up.Most - up.Least,
            floor = up.Least - 0.16 * span;
        int[] counts = new int[Bins];
        foreach (double value in values.Where(value => value >= across.Least && value <= across.Most))
        {
            counts[Math.Min(Bins - 1, (int)((value - across.Least) / width))]++;
        }

        DataPoint At(int edge, int count)
        {
            double height = floor + 0.12 * span * count / Math.Max(1, counts.Max());
            return new DataPoint(across.Least + edge * width, up.IsLog ? Math.Exp(height) : height);
        }

        var strip = new Layer(
            Ink.Shade,
            Look.Plain,
            [At(0, 0), .. counts.SelectMany((count, bin) => new[] { At(bin, count), At(bin + 1, count) }), At(Bins, 0)]
        );
        return panel with { Y = up with { Least = floor }, Layers = [strip, .. panel.Layers] };
    }
}
