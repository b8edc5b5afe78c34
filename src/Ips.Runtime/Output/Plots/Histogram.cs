using OxyPlot;

namespace Ips.Runtime.Output.Plots;

/// <summary>Bins of one round width over some values.</summary>
internal sealed class Histogram
{
    private readonly double[] values;
    private readonly double start;
    private readonly double width;
    private readonly int count;

    public Histogram(double[] values)
    {
        this.values = values;
        (double least, double most) = (values.Min(), values.Max());
        double range = Math.Max(most - least, 1e-9 * Math.Abs(most));
        width = range > 0 ? Scale.RoundStep(range / (values.Length < 2000 ? 25 : 50)) : 1;

        // Every bin then holds equally many whole numbers, or its height would show that and not the data.
        bool areWhole = Array.TrueForAll(values, double.IsInteger);
        width = areWhole ? Math.Max(1, width) : width;
        start = width * Math.Floor(least / width) - (areWhole ? 0.5 : 0);
        count = Math.Max(1, (int)Math.Ceiling((most - start) / width - 1e-9));
    }

    public Scale Scale => Scale.Over([start, start + count * width]);

    /// <summary>The outline of the bars, in per cent, where each row has the given share.</summary>
    public DataPoint[] Outline(double[] shares)
    {
        double[] heights = new double[count];
        for (int row = 0; row < values.Length; row++)
        {
            heights[Math.Clamp((int)((values[row] - start) / width + 1e-9), 0, count - 1)] += 100 * shares[row];
        }

        IEnumerable<DataPoint> tops = heights.SelectMany(
            (height, bin) => (DataPoint[])[new(start + bin * width, height), new(start + (bin + 1) * width, height)]
        );
        return [new(start, 0), .. tops, new(start + count * width, 0)];
    }
}
