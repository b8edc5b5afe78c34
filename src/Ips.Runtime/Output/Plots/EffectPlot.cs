using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Ips.Runtime.Output.Plots;

/// <summary>An estimate and its interval, which is NaN where there is none.</summary>
internal sealed record Mark(double At, double Estimate, double Lower, double Upper);

internal static class EffectPlot
{
    /// <summary>Joining fewer points than this would suggest a curve that was not estimated.</summary>
    private const int LeastForLine = 5;

    /// <summary>A line for each model in a shaded band, or with few points the models' intervals side by side.</summary>
    public static Canvas Curves(
        string? title,
        string across,
        string up,
        IReadOnlyList<(string Name, Mark[] Marks)> models,
        double none
    )
    {
        var canvas = new Canvas(title);
        LinearAxis bottom = canvas.AddAxis(AxisPosition.Bottom, across);
        Include(none, canvas.AddAxis(AxisPosition.Left, up), models.SelectMany(model => model.Marks));
        canvas.AddGuide(LineAnnotationType.Horizontal, none);
        if (models[0].Marks.Length < LeastForLine)
        {
            AddWhiskers(canvas, bottom, models);
        }
        else
        {
            AddLines(canvas, models);
        }

        return canvas;
    }

    /// <summary>For an effect with one point: a row for each model.</summary>
    public static Canvas Intervals(
        string? title,
        string across,
        IReadOnlyList<(string Name, Mark Mark)> models,
        double none
    )
    {
        var canvas = new Canvas(title, hasLegend: false) { Height = 120 + (34 * models.Count) };
        Include(none, canvas.AddAxis(AxisPosition.Bottom, across), models.Select(model => model.Mark));
        canvas.AddRows([.. models.Select(model => model.Name)]);
        canvas.AddGuide(LineAnnotationType.Vertical, none);
        foreach ((int row, (_, Mark mark)) in models.Index())
        {
            canvas.Model.Series.Add(
                new LineSeries { Color = Canvas.Colour(0), Points = { new(mark.Lower, row), new(mark.Upper, row) } }
            );
            canvas.Model.Series.Add(
                new ScatterSeries
                {
                    MarkerType = MarkerType.Circle,
                    MarkerFill = Canvas.Colour(0),
                    MarkerSize = 4,
                    Points = { new(mark.Estimate, row) },
                }
            );
        }

        return canvas;
    }

    private static void AddLines(Canvas canvas, IReadOnlyList<(string Name, Mark[] Marks)> models)
    {
        foreach ((int index, (_, Mark[] marks)) in models.Index())
        {
            foreach (Mark[] run in WithIntervals(marks))
            {
                OxyColor edge = OxyColor.FromAColor(130, Canvas.Colour(index));
                var band = new AreaSeries
                {
                    Fill = OxyColor.FromAColor((byte)(8 + (32 / models.Count)), edge),
                    Color = edge,
                    Color2 = edge,
                    StrokeThickness = 0.7,
                };
                band.Points.AddRange(run.Select(mark => new DataPoint(mark.At, mark.Lower)));
                band.Points2.AddRange(run.Select(mark => new DataPoint(mark.At, mark.Upper)));
                canvas.Model.Series.Add(band);
            }
        }

        foreach ((int index, (string name, Mark[] marks)) in models.Index())
        {
            var line = new LineSeries
            {
                Title = Canvas.Plain(name),
                Color = Canvas.Colour(index),
                Dashes = Canvas.Dash(index),
                StrokeThickness = 2,
            };
            line.Points.AddRange(marks.OrderBy(mark => mark.At).Select(mark => new DataPoint(mark.At, mark.Estimate)));
            canvas.Model.Series.Add(line);
        }
    }

    private static void AddWhiskers(Canvas canvas, LinearAxis bottom, IReadOnlyList<(string Name, Mark[] Marks)> models)
    {
        double[] places = [.. models[0].Marks.Select(mark => mark.At).Order()];
        (bottom.Minimum, bottom.Maximum, bottom.MajorStep, bottom.MinorStep) = (-0.5, places.Length - 0.5, 1, 1);
        bottom.LabelFormatter = value =>
            Lang.Diagnostics.Wording.Number(places.ElementAtOrDefault((int)Math.Round(value)), 10);
        foreach ((int index, (string name, Mark[] marks)) in models.Index())
        {
            var dots = new ScatterSeries
            {
                Title = Canvas.Plain(name),
                MarkerType = Canvas.Marker(index),
                MarkerFill = Canvas.Colour(index),
                MarkerSize = 4,
            };
            foreach (Mark mark in marks)
            {
                double x =
                    Array.IndexOf(places, mark.At)
                    + (0.5 * (index - ((models.Count - 1) / 2.0)) / Math.Max(4, models.Count));
                canvas.Model.Series.Add(
                    new LineSeries
                    {
                        Color = Canvas.Colour(index),
                        StrokeThickness = 1.5,
                        Points = { new(x, mark.Lower), new(x, mark.Upper) },
                    }
                );
                dots.Points.Add(new ScatterPoint(x, mark.Estimate));
            }

            canvas.Model.Series.Add(dots);
        }
    }

    private static void Include(double none, Axis axis, IEnumerable<Mark> marks)
    {
        double[] values =
        [
            none,
            .. marks.SelectMany(mark => (double[])[mark.Estimate, mark.Lower, mark.Upper]).Where(double.IsFinite),
        ];
        double margin = values.Max() > values.Min() ? 0.04 * (values.Max() - values.Min()) : 1;
        (axis.Minimum, axis.Maximum) = (values.Min() - margin, values.Max() + margin);
    }

    /// <summary>The stretches of a curve between points that have no interval.</summary>
    private static IEnumerable<Mark[]> WithIntervals(Mark[] marks)
    {
        int gaps = 0;
        return marks
            .OrderBy(mark => mark.At)
            .GroupBy(mark => double.IsNaN(mark.Lower) ? -++gaps : gaps)
            .Where(run => run.Key >= 0)
            .Select(run => run.ToArray());
    }
}
