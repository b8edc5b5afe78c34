using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Ips.Runtime.Output.Plots;

/// <summary>A histogram of the scores in each arm.</summary>
internal static class OverlapPlot
{
    public static Canvas Of(
        string? title,
        string across,
        IReadOnlyList<(string Name, double[] Scores, double[] Mass)> arms
    )
    {
        int bins = arms.Sum(arm => arm.Scores.Length) < 2000 ? 20 : 50;
        var canvas = new Canvas(title) { Height = 340 };
        LinearAxis bottom = canvas.AddAxis(AxisPosition.Bottom, across);
        (bottom.Minimum, bottom.Maximum) = (0, 1);
        canvas.AddAxis(AxisPosition.Left, "Share of the arm (%)").Minimum = 0;
        foreach ((int index, (string name, double[] scores, double[] mass)) in arms.Index())
        {
            double[] heights = new double[bins];
            double total = mass.Sum();
            for (int i = 0; i < scores.Length; i++)
            {
                heights[Math.Min(bins - 1, (int)(scores[i] * bins))] += 100 * mass[i] / total;
            }

            OxyColor colour = Canvas.Colour(index);
            var area = new AreaSeries
            {
                Title = Canvas.Plain(name),
                Color = colour,
                Color2 = OxyColors.Transparent,
                Fill = OxyColor.FromAColor(50, colour),
                Dashes = Canvas.Dash(index),
                StrokeThickness = 1.5,
            };
            area.Points.AddRange(
                heights.SelectMany(
                    (height, bin) => (DataPoint[])[new((double)bin / bins, height), new((bin + 1.0) / bins, height)]
                )
            );
            canvas.Model.Series.Add(area);
        }

        return canvas;
    }
}
