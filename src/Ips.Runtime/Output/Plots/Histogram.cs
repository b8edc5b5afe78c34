using OxyPlot;

namespace Ips.Runtime.Output.Plots;

/// <summary>Bins of one round width over some values.</summary>
internal sealed class Histogram
{
    private readonly double[] values;
    private readonly double start;
    private readonly double width;
    private readonly int count;

    /// <summary>With <paramref name="mayCut"/>, a long tail does not squeeze all other values into one bin.</summary>
    public Histogram(double[] values, bool mayCut = false)
    {
        this.values = values;
        double[] sorted = [.. values];
        Array.Sort(sorted);
        (double least, double most) = (sorted[0], sorted[^1]);
        (double low, double high) = (sorted[sorted.Length / 100], sorted[^(1 + sorted.Length / 100)]);
        IsCut = mayCut && high > low && most - least > 3 * (high - low);
        (least, most) = IsCut ? (low, high) : (least, most);

        bool varies = most - least > 1e-11 * Math.Abs(most);
        double range = varies ? most - least : Math.Abs(most);
        width = range > 0 ? Scale.RoundStep(range / (values.Length < 2000 ? 25 : 50)) : 1;

        // Every bin then holds equally many whole numbers, or its height would show that and not the data.
        bool areWhole = Array.TrueForAll(values, double.IsInteger);
        width = areWhole ? Math.Max(1, width) : width;
        start = width * Math.Floor(least / width) - (areWhole ? 0.5 : 0);
        count = Math.Max(1, (int)Math.Ceiling((most - start) / width - 1e-9));
    }

    /// <summary>Whether the end bins also hold the values beyond them, which are at most 1% at each end.</summary>
    public bool IsCut { get; }

    public Scale Scale =>
        count > 1 ? Scale.Over([start, start + count * width]) : Scale.Over([start - 5 * width, start + 6 * width]);

    /// <summary>The outline of the bars, in per cent, where each row has the given share.</summary>
    public DataPoint[] Outline(double[] shares)
    {
        double[] heights = new double[count];
        for (int row = 0; row < values.Length; row++)
        {
            heights[(int)Math.Clamp((values[row] - start) / width + 1e-9, 0, count - 1)] += 100 * shares[row];
        }

        IEnumerable<DataPoint> tops = heights.SelectMany(
            (height, bin) => (DataPoint[])[new(start + bin * width, height), new(start + (bin + 1) * width, height)]
        );
        return [new(start, 0), .. tops, new(start + count * width, 0)];
    }
}
