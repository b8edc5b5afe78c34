namespace Ips.Runtime.Numerics;

/// <summary>
/// An order of rows that depends on their values alone, so that random draws by row do not depend on how a file was
/// sorted.
/// </summary>
internal static class RowOrder
{
    /// <summary>
    /// Sorts rows by the first column, then the second, and so on. Also says which rows equal the one before them in
    /// that order.
    /// </summary>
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

    /// <summary>Many keys are first dealt into ranges, which then sort in cache and with fewer comparisons.</summary>
    private static void Sort(double[] keys, int[] order, int first, int count)
    {
        const int Ranges = 4096;
        if (count < 12 * Ranges)
        {
            Array.Sort(keys, order, first, count);
            return;
        }

        (double[] values, int[] rows) = (keys[first..(first + count)], order[first..(first + count)]);
        double[] limits = Vectors.Build(Ranges, i => values[i * (count / Ranges)]);
        Array.Sort(limits);
        (int[] rangeOf, int[] next) = (new int[count], new int[Ranges + 2]);
        for (int start = 0; start < count; start += Blocks.Rows)
        {
            Ranks.Below(values.AsSpan(start, Math.Min(Blocks.Rows, count - start)), limits, rangeOf.AsSpan(start));
        }

        foreach (int range in rangeOf)
        {
            next[range + 1]++;
        }

        next[0] = first;
        for (int range = 1; range < next.Length; range++)
        {
            next[range] += next[range - 1];
        }

        int[] starts = [.. next];
        for (int i = 0; i < count; i++)
        {
            int place = next[rangeOf[i]]++;
            (keys[place], order[place]) = (values[i], rows[i]);
        }

        for (int range = 0; range <= Ranges; range++)
        {
            Array.Sort(keys, order, starts[range], starts[range + 1] - starts[range]);
        }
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

            Sort(keys, order, first, count);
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
