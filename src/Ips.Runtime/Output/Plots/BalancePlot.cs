using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Ips.Runtime.Output.Plots;

/// <summary>Standardised differences by column. The first series is the one before weighting.</summary>
internal static class BalancePlot
{
    private const int MostRows = 30;

    public static Canvas Of(
        string? title,
        IReadOnlyList<(string Name, IReadOnlyDictionary<string, double> ByTerm)> series
    )
    {
        string[] all = [.. series.SelectMany(one => one.ByTerm.Keys).Distinct()];
        double Size(string term, int first, int count) =>
            series.Skip(first).Take(count).Select(one => Math.Abs(one.ByTerm.GetValueOrDefault(term))).Max();
        string[] terms =
        [
            .. all.OrderByDescending(term => Size(term, 0, series.Count))
                .Take(MostRows)
                .OrderByDescending(term => Size(term, 0, 1)),
        ];
        var canvas = new Canvas(title) { Height = 150 + (19 * terms.Length) };
        LinearAxis bottom = canvas.AddAxis(
            AxisPosition.Bottom,
            terms.Length < all.Length
                ? $"Standardised difference (the largest {terms.Length} of {all.Length} columns)"
                : "Standardised difference"
        );
        double[] values = [-0.1, 0.1, .. series.SelectMany(one => one.ByTerm.Values).Where(double.IsFinite)];
        (bottom.Minimum, bottom.Maximum) = (1.1 * values.Min(), 1.1 * values.Max());
        canvas.AddRows(terms);
        canvas.AddGuide(LineAnnotationType.Vertical, 0);
        canvas.AddGuide(LineAnnotationType.Vertical, -0.1, LineStyle.Dash);
        canvas.AddGuide(LineAnnotationType.Vertical, 0.1, LineStyle.Dash);
        foreach ((int index, (string name, IReadOnlyDictionary<string, double> byTerm)) in series.Index())
        {
            var marks = new ScatterSeries
            {
                Title = Canvas.Plain(name),
                MarkerSize = 3.8,
                MarkerType = Canvas.Marker(Math.Max(0, index - 1)),
                MarkerFill = index == 0 ? OxyColors.White : Canvas.Colour(index - 1),
                MarkerStroke = index == 0 ? OxyColors.DimGray : OxyColors.White,
                MarkerStrokeThickness = index == 0 ? 1.2 : 0.5,
            };
            marks.Points.AddRange(
                terms
                    .Select((term, row) => new ScatterPoint(byTerm.GetValueOrDefault(term, double.NaN), row))
                    .Where(point => double.IsFinite(point.X))
            );
            canvas.Model.Series.Add(marks);
        }

        return canvas;
    }
}
