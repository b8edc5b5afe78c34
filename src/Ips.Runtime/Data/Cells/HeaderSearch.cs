using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>Finds the header among the first rows of a grid, below any titles and notes.</summary>
internal static class HeaderSearch
{
    /// <summary>The rows to look at, not counting empty ones.</summary>
    public const int Rows = 200;

    /// <summary>The number of cells that most rows have.</summary>
    public static int UsualWidth(IReadOnlyList<string[]> rows) =>
        rows.CountBy(row => row.Length).MaxBy(pair => (pair.Value, pair.Key)).Key;

    /// <summary>The index of the header. The rows are trimmed, and none is empty.</summary>
    public static int Find(IReadOnlyList<string[]> rows)
    {
        int width = UsualWidth(rows);
        int used = Enumerable.Range(0, width).Count(j => rows.Any(row => row.Length == width && row[j].Length > 0));
        int header = 0;
        while (header + 1 < rows.Count && IsTitle(rows, header, width, used))
        {
            header++;
        }

        string[] names = rows[header];
        if (Numbers(names) == Filled(names) || (header > 0 && 2 * Numbers(names) > Filled(names)))
        {
            throw new IpsException(
                $"No header row was found: the likeliest holds numbers ({Wording.Shorten(string.Join(", ", names))}). "
                    + "Add a row of column names, or say how many lines stand above it with skip=."
            );
        }

        return header;
    }

    private static bool IsTitle(IReadOnlyList<string[]> rows, int index, int width, int used)
    {
        string[] row = rows[index];
        bool complete =
            row.Length <= width + 1 && Filled(row) >= used - (row[0].Length == 0 ? 1 : 0) && Filled(row) <= used;
        if (complete && !(row[0].StartsWith("# ", StringComparison.Ordinal) && IsFullHeader(rows[index + 1], used)))
        {
            return false;
        }

        // An incomplete row is a title only if a better header follows. Otherwise it is the header, with unnamed
        // columns or the wrong length.
        string[]? better = rows.Skip(index + 1)
            .FirstOrDefault(later =>
                2 * Filled(later) > used && later.Length >= used && Filled(later) > Math.Min(Filled(row), used - 1)
            );
        bool sparse = Filled(row) == 1 && used > 1 && (row[0].Length > 0 || used > 2);
        return sparse
            || (
                better is not null
                && Numbers(better) == 0
                && (2 * Filled(row) <= used || rows.Skip(index + 2).Any(later => Numbers(later) > 0))
            );
    }

    private static bool IsFullHeader(string[] row, int used) => Filled(row) == used && Numbers(row) == 0;

    private static int Filled(string[] row) => row.Count(cell => cell.Length > 0);

    private static int Numbers(string[] row) => row.Count(cell => NumberSyntax.Read(cell) != Spelling.Text);
}
