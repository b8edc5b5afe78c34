using Ips.Runtime.Numerics;

namespace Ips.Trees;

/// <summary>The terms as ranks from 0 to 254, since trees use only the order of a column.</summary>
internal sealed class BinnedRows
{
    public const int MostBins = 255;

    private readonly byte[] bins;
    private readonly int[] counts;

    public BinnedRows(Matrix design, Compute compute)
    {
        Columns = design.Columns;
        bins = new byte[design.Rows * Columns];
        counts = new int[Columns];
        compute.Columns(design, column =>
        {
            double[] tops = Tops(design.Column(column).ToArray());
            counts[column] = tops.Length;
            for (int row = 0; row < design.Rows; row++)
            {
                int found = Array.BinarySearch(tops, design[row, column]);
                bins[row * Columns + column] = (byte)(found >= 0 ? found : ~found);
            }
        });
    }

    public int Columns { get; }

    public ReadOnlySpan<byte> this[int row] => bins.AsSpan(row * Columns, Columns);

    public int CountOf(int column) => counts[column];

    /// <summary>The largest value of each bin. A value that many rows share has a bin to itself.</summary>
    private static double[] Tops(double[] values)
    {
        Array.Sort(values);
        int[] ends = Vectors.Where(values.Length, i => i == values.Length - 1 || values[i] != values[i + 1]);
        if (ends.Length <= MostBins)
        {
            return Vectors.Take(values, ends);
        }

        List<double> tops = [];
        int binned = 0;
        foreach ((int index, int end) in ends.Index())
        {
            int binsLeft = MostBins - tops.Count;
            double share = (double)(values.Length - binned) / binsLeft;
            bool isFull = end + 1 - binned >= share;
            bool nextFillsOne = index + 1 < ends.Length && ends[index + 1] - end >= share;
            if (isFull || (nextFillsOne && binsLeft > 1))
            {
                tops.Add(values[end]);
                binned = end + 1;
            }
        }

        return [.. tops];
    }
}
