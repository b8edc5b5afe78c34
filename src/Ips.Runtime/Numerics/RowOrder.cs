namespace Ips.Runtime.Numerics;

/// <summary>An order of rows that depends on their values alone, so that random draws by row do not depend on how a file was sorted.</summary>
internal static class RowOrder
{
    /// <summary>Sorts rows by the first column, then the second, and so on. Also says which rows equal the one before them in that order.</summary>
    public static (int[] Order, bool[] Repeats) Lexicographic(params IReadOnlyList<Matrix> parts)
    {
        int count = parts[0].Rows;
        int[] order = Vectors.Indices(count);
        double[] keys = new double[count];
        List<(int First, int Count)> ties = count > 1 ? [(0, count)] : [];
        foreach (Matrix part in parts)
        {
            for (int j = 0; j < part.Columns && ties.Count > 0; j++)
            {
                ties = Split(ties, part.Column(j), order, keys);
            }
        }

        bool[] repeats = new bool[count];
        ties.ForEach(tie => repeats.AsSpan(tie.First + 1, tie.Count - 1).Fill(true));
        return (order, repeats);
    }

    private static List<(int First, int Count)> Split(
        List<(int First, int Count)> ties,
        ReadOnlySpan<double> column,
        int[] order,
        double[] keys
    )
    {
        List<(int First, int Count)> still = [];
        foreach ((int first, int count) in ties)
        {
            int end = first + count;
            for (int i = first; i < end; i++)
            {
                keys[i] = column[order[i]];
            }

            Array.Sort(keys, order, first, count);
            for (int start = first, i = first + 1; i <= end; i++)
            {
                if (i == end || keys[i] != keys[start])
                {
                    if (i - start > 1)
                    {
                        still.Add((start, i - start));
                    }

                    start = i;
                }
            }
        }

        return still;
    }
}
