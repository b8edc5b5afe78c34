namespace Ips.Trees;

/// <summary>The totals of some rows.</summary>
/// <param name="Pull">Their weighted residuals.</param>
/// <param name="Weight">Their weights.</param>
/// <param name="Count">Their number.</param>
internal readonly record struct Totals(double Pull, double Weight, int Count)
{
    /// <summary>How much of the sum of squares their mean explains.</summary>
    public double Explained => Pull * Pull / Weight;

    public static Totals operator +(Totals a, Totals b) => new(a.Pull + b.Pull, a.Weight + b.Weight, a.Count + b.Count);

    public static Totals operator -(Totals a, Totals b) => new(a.Pull - b.Pull, a.Weight - b.Weight, a.Count - b.Count);
}

/// <summary>A cut of a leaf, which sends the bins up to <paramref name="Top"/> left.</summary>
internal readonly record struct Split(int Column, int Top, Totals Left, double Gain);

/// <summary>A leaf's totals in each bin of some columns. It is used again for tree after tree.</summary>
internal sealed class Histogram(BinnedRows bins)
{
    /// <summary>Gains within this factor are a tie, which rounding must not settle.</summary>
    private const double Better = 1 + 1e-9;

    private readonly Totals[][] cells =
    [
        .. Enumerable.Range(0, bins.Columns).Select(column => new Totals[bins.CountOf(column)]),
    ];

    public static bool Beats(double gain, double best) => gain > Better * best;

    public void Fill(int[] columns, ReadOnlySpan<Example> examples)
    {
        Array.ForEach(columns, column => Array.Clear(cells[column]));
        foreach (Example example in examples)
        {
            ReadOnlySpan<byte> row = bins[example.Row];
            Totals totals = example.Totals;
            foreach (int column in columns)
            {
                cells[column][row[column]] += totals;
            }
        }
    }

    public void Subtract(int[] columns, Histogram part)
    {
        foreach (int column in columns)
        {
            (Totals[] own, Totals[] other) = (cells[column], part.cells[column]);
            for (int bin = 0; bin < own.Length; bin++)
            {
                own[bin] -= other[bin];
            }
        }
    }

    /// <summary>The cut that lowers the sum of squares most. Its gain is 0 if there is none.</summary>
    public Split BestSplit(int[] columns, Totals all, int leastLeaf)
    {
        Split best = default;
        double uncut = all.Explained;
        foreach (int column in columns)
        {
            Totals[] own = cells[column];
            Totals left = default;
            for (int bin = 0; bin < own.Length && all.Count - left.Count > leastLeaf; bin++)
            {
                if (own[bin].Count == 0)
                {
                    continue;
                }

                left += own[bin];
                Totals right = all - left;
                double gain = left.Explained + right.Explained - uncut;
                if (Math.Min(left.Count, right.Count) >= leastLeaf && Beats(gain, best.Gain))
                {
                    best = new Split(column, bin, left, gain);
                }
            }
        }

        return best;
    }
}
