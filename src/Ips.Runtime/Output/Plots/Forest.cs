using OxyPlot;

namespace Ips.Runtime.Output.Plots;

/// <summary>
/// An estimate in a forest plot: the cell that it is for, and the series, such as a model, that gave it.
/// </summary>
internal sealed record PlotEntry(string Cell, string Series, Mark Mark);

/// <summary>A row for each estimate, with its interval and its numbers.</summary>
internal static class Forest
{
    public static Canvas Of(IReadOnlyList<PlotEntry> entries, Scale scale, string across)
    {
        string[] series = [.. entries.Select(entry => entry.Series).Distinct()];
        bool hasCells = entries.Any(entry => entry.Cell.Length > 0);
        List<Row> rows = [];
        List<Layer> layers = [];
        double at = 0;
        foreach (var cell in entries.GroupBy(entry => entry.Cell))
        {
            int decimals = cell.Max(entry => entry.Mark.Decimals);
            foreach ((int index, (string name, string source, Mark mark)) in cell.Index())
            {
                string label = hasCells ? (index == 0 ? name : "") : source;
                string numbers =
                    $"{Digits.Fixed(mark.Estimate, decimals)} {Digits.Interval(mark.Lower, mark.Upper, decimals)}";
                rows.Add(new Row(at, label, numbers.Replace('-', '−')));

                Look look = Look.Of(Array.IndexOf(series, source));
                layers.Add(new Layer(Ink.Whisker, look, [new DataPoint(mark.Lower, at), new(mark.Upper, at)]));
                layers.Add(new Layer(Ink.Dots, look, [new DataPoint(mark.Estimate, at)]));
                at++;
            }

            at += series.Length > 1 ? 0.6 : 0;
        }

        return new Canvas([new Panel(scale, Scale.Of(rows), layers) { Across = across }])
        {
            Keys = hasCells ? Key.Markers(series) : [],
            Notes = entries.Any(entry => double.IsNaN(entry.Mark.Lower))
                ? ["A mark with no line has no interval."]
                : [],
        };
    }
}
