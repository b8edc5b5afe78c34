namespace Ips.Runtime.Numerics;

/// <summary>
/// Adjacent indicator columns of which a row has at most one, as a factor's are. Only each row's level is stored.
/// </summary>
/// <param name="First">The place of the first among all the columns.</param>
/// <param name="Count">How many there are.</param>
/// <param name="OfRow">Each row's, from 0, or −1 if it has none, as for the base level.</param>
internal sealed record LevelColumns(int First, int Count, int[] OfRow)
{
    /// <summary>With fewer, plain columns are as quick.</summary>
    public const int Least = 32;

    private readonly Lazy<int[][]> rows = new(() => Vectors.RowsOfEach(OfRow, Count));

    public int[] RowsOf(int level) => rows.Value[level];

    /// <summary>The sum of the values within each level.</summary>
    public double[] Sums(ReadOnlySpan<double> values)
    {
        double[] sums = new double[Count];
        int[] levels = OfRow;
        for (int row = 0; row < levels.Length; row++)
        {
            if (levels[row] >= 0)
            {
                sums[levels[row]] += values[row];
            }
        }

        return sums;
    }

    /// <summary>Adds its level's number to each of some consecutive rows.</summary>
    public void AddTo(Span<double> target, ReadOnlySpan<double> ofLevel, int firstRow = 0)
    {
        ReadOnlySpan<int> levels = OfRow.AsSpan(firstRow, target.Length);
        for (int i = 0; i < levels.Length; i++)
        {
            target[i] += levels[i] < 0 ? 0 : ofLevel[levels[i]];
        }
    }
}
