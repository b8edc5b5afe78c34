using Ips.Lang.Diagnostics;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using OxyPlot;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>Draws one column under some sets of shares, with a panel for each set.</summary>
internal sealed class ColumnPanels(Compute compute, bool isCumulative)
{
    private const int MostLevels = 20;

    /// <summary>A number with no more values than this is drawn as a category.</summary>
    private const int FewValues = 5;

    private static bool IsNumber(Column column) =>
        column is NumberColumn { IsFactor: false, IsLogical: false } numbers
        && numbers.Values.Where(double.IsFinite).Distinct().Skip(numbers.Labels is null ? FewValues : MostLevels).Any();

    /// <summary>
    /// Each row's level. Missing values are a level, and the rarest of many levels are gathered into one.
    /// </summary>
    private static (int[] OfRow, string[] Names) LevelsOf(Column column)
    {
        var levels = new Levels(column);
        int[] codes = levels.Codes(column);
        int[] found = [.. codes.CountBy(code => code).OrderByDescending(use => use.Value).Select(use => use.Key)];
        int[] kept = [.. found.Take(found.Length > MostLevels ? MostLevels - 1 : MostLevels).Order()];
        IEnumerable<string> names = kept.Select(code => code < 0 ? "(missing)" : levels.Labels[code]);
        string[] rest = kept.Length < found.Length ? [$"({Wording.Count(found.Length - kept.Length)} others)"] : [];
        int Place(int code) => Array.BinarySearch(kept, code) is >= 0 and int place ? place : kept.Length;
        return (Array.ConvertAll(codes, Place), [.. names, .. rest]);
    }

    private static Drawn Categories(string name, Column column, Shares[] both)
    {
        (int[] ofRow, string[] levels) = LevelsOf(column);
        double[] PerCent(double[] shares)
        {
            double[] sums = new double[levels.Length];
            for (int row = 0; row < shares.Length; row++)
            {
                sums[ofRow[row]] += 100 * shares[row];
            }

            return sums;
        }

        double[][][] sums = [.. both.Select(shares => Array.ConvertAll(shares.ByArm, PerCent))];
        Scale across = Scale.FromZero(sums.SelectMany(arms => arms).SelectMany(arm => arm));
        Scale rows = Scale.Of([.. levels.Select((level, row) => new Row(row, level))]);
        int arms = sums[0].Length;
        Layer Dots(double[] shares, int arm)
        {
            double shift = 0.5 * (arm - (arms - 1) / 2.0) / arms;
            return new(Ink.Dots, Look.Of(arm), [.. shares.Select((share, row) => new DataPoint(share, row + shift))]);
        }

        Panel PanelOf(Shares shares, double[][] byArm) =>
            new(across, rows, [.. byArm.Select(Dots)])
            {
                Title = shares.Title,
                Across = $"{name}: share of the arm (%)",
            };

        double Gap(int level) => sums[^1].Max(arm => arm[level]) - sums[^1].Min(arm => arm[level]);
        return new Drawn(name, [.. both.Zip(sums, PanelOf)], Enumerable.Range(0, levels.Length).Max(Gap) / 100);
    }

    private static Panel[] Cumulative(string name, double[] values, int[] order, Shares[] both)
    {
        (double least, double most) = (values[order[0]], values[order[^1]]);
        IEnumerable<DataPoint> Jumps(double[] shares)
        {
            double below = 0;
            for (int i = 0; i < order.Length; i++)
            {
                below += shares[order[i]];
                if (i + 1 == order.Length || values[order[i + 1]] != values[order[i]])
                {
                    yield return new DataPoint(values[order[i]], below);
                }
            }
        }

        Layer Line(double[] shares, int arm) =>
            new(Ink.Line, Look.Of(arm), Curves.Steps(new DataPoint(least, 0), Jumps(shares), most));

        Layer[][] lines = [.. both.Select(shares => shares.ByArm.Select(Line).ToArray())];
        Scale up = Scale.Over(lines.SelectMany(arms => arms).SelectMany(line => line.Points, (_, at) => at.Y));
        Panel PanelOf(Shares shares, Layer[] arms) =>
            new(Scale.Over([least, most]), up, arms)
            {
                Title = shares.Title,
                Across = name,
                Up = "Cumulative share",
            };

        return [.. both.Zip(lines, PanelOf)];
    }

    public Drawn Of(string name, Column column, Shares[] both)
    {
        compute.Cancellation.ThrowIfCancellationRequested();
        if (!IsNumber(column))
        {
            return Categories(name, column, both);
        }

        double[] all = ((NumberColumn)column).Values;
        int[] present = Vectors.Where(all.Length, row => double.IsFinite(all[row]));
        List<string> notes = [];
        if (present.Length < all.Length)
        {
            notes.Add($"{name} leaves out {Wording.Count(all.Length - present.Length, "row")} with no finite value.");
            both = Array.ConvertAll(both, shares => shares.Among(present));
        }

        double[] values = Vectors.Take(all, present);
        int[] order = Vectors.Order(values);
        double[] distances = Array.ConvertAll(both, shares => shares.Distance(values, order));
        Shares[] titled =
        [
            .. both.Zip(distances, (one, ks) => one with { Title = $"{one.Title} (KS {Digits.Fixed(ks, 3)})" }),
        ];
        if (isCumulative)
        {
            return new Drawn(name, Cumulative(name, values, order, titled), distances[^1]) { Notes = notes };
        }

        var bins = new Histogram(values, mayCut: true);
        if (bins.IsCut)
        {
            notes.Add($"The end bins of {name} also hold the values beyond them.");
        }

        return new Drawn(name, Shares.Histograms(bins, titled, name), distances[^1]) { Notes = notes };
    }
}

/// <summary>One covariate's panels, and how far apart its arms are after weighting.</summary>
internal sealed record Drawn(string Name, Panel[] Panels, double Distance)
{
    public IReadOnlyList<string> Notes { get; init; } = [];
}
