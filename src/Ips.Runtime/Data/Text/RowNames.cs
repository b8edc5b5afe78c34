namespace Ips.Runtime.Data;

/// <summary>R's write.table starts each row with the row's name, and gives that column no cell in the header.</summary>
internal static class RowNames
{
    /// <summary>
    /// The header's index, if it is short for that reason. A header that has lost its last name looks the same unless
    /// the names are quoted as R quotes them, so only then is the reading sure.
    /// </summary>
    public static (int Header, bool IsSure)? Find(List<TextRow> rows, char delimiter)
    {
        int width = HeaderSearch.UsualWidth([.. rows.Select(row => row.Cells)]);
        int first = rows.FindIndex(row => row.Cells.Length == width);
        if (first < 1 || rows[first - 1].Cells.Length != width - 1 || rows[first - 1].Cells.Contains(""))
        {
            return null;
        }

        List<TextRow> body = rows[first..].FindAll(row => row.Cells.Length == width);
        string[] names = [.. body.Select(row => row.Cells[0])];
        if (names.Contains("") || names.Distinct().Count() < names.Length)
        {
            return null;
        }

        // A short line above a row of words may be a title above the header.
        bool startsWithData = body[0].Cells.Any(cell => NumberSyntax.Read(cell) != Spelling.Text);
        bool isQuoted = rows[first - 1].IsAllQuoted && body.TrueForAll(row => row.Quoted[0]);
        if (!startsWithData && !(isQuoted && width > 2))
        {
            return null;
        }

        // An empty last column may be a delimiter at the end of each row.
        bool isFull = body.Exists(row => row.Cells[^1].Length > 0);
        if (isQuoted && isFull)
        {
            return (first - 1, true);
        }

        bool hasNames = rows[first - 1].Cells.All(cell => NumberSyntax.Read(cell) == Spelling.Text);
        return delimiter is ' ' or '\t' && hasNames && (isQuoted || isFull) ? (first - 1, false) : null;
    }
}
