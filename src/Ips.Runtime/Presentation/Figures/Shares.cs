using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Weighting;
using OxyPlot;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>Each arm's shares of the rows under one weighting, in the order of the legend.</summary>
internal sealed record Shares(string Title, double[][] ByArm)
{
    public static Shares Before(string title, ArmWeighting weighting, Subgroup group) =>
        new(title, [.. Order(weighting).Select(arm => weighting.Unweighted(arm, group).Shares)]);

    public static Shares After(string title, ArmWeighting weighting, Subgroup group) =>
        new(title, [.. Order(weighting).Select(arm => weighting.UsableArm(arm, group).Shares)]);

    /// <summary>A panel for each weighting, with a histogram for each arm. All have the same axes.</summary>
    public static Panel[] Histograms(Histogram bins, IReadOnlyList<Shares> weightings, string across)
    {
        DataPoint[][][] outlines = [.. weightings.Select(shares => Array.ConvertAll(shares.ByArm, bins.Outline))];
        Scale up = Scale.FromZero(outlines.SelectMany(arms => arms).SelectMany(outline => outline, (_, at) => at.Y));
        static Layer[] Layers(DataPoint[] outline, int arm) =>
            [new(Ink.Shade, Look.Of(arm), outline), new(Ink.Line, Look.Of(arm), outline)];

        Panel PanelOf(Shares shares, DataPoint[][] arms) =>
            new(bins.Scale, up, [.. arms.SelectMany(Layers).Where(layer => arms.Length == 2 || layer.Ink == Ink.Line)])
            {
                Title = shares.Title,
                Across = across,
                Up = "Share of the arm (%)",
            };

        return [.. weightings.Zip(outlines, PanelOf)];
    }

    /// <summary>The shares among some of the rows. An arm that has none of them has no shares.</summary>
    public Shares Among(int[] rows)
    {
        double[] Rescaled(double[] shares)
        {
            double[] kept = Vectors.Take(shares, rows);
            double total = Vectors.Sum(kept);
            Vectors.Scale(kept, total == 0 ? 0 : 1 / total);
            return kept;
        }

        return this with
        {
            ByArm = Array.ConvertAll(ByArm, Rescaled),
        };
    }

    /// <summary>
    /// The largest gap between two arms' distribution functions, where <paramref name="order"/> sorts the values.
    /// </summary>
    public double Distance(double[] values, int[] order)
    {
        double[] below = new double[ByArm.Length];
        double largest = 0;
        for (int i = 0; i + 1 < order.Length; i++)
        {
            for (int arm = 0; arm < below.Length; arm++)
            {
                below[arm] += ByArm[arm][order[i]];
            }

            if (values[order[i + 1]] != values[order[i]])
            {
                largest = Math.Max(largest, below.Max() - below.Min());
            }
        }

        return largest;
    }

    private static int[] Order(ArmWeighting weighting) => ArmWords.Order(weighting.Sample.Arms);
}
