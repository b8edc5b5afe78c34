using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Data.Cells;

/// <summary>
/// NA, NaN and a dot. In a column of text they are gaps until <c>missing=</c> is given, and then labels.
/// </summary>
internal static class GapWords
{
    public static bool Has(ReadOnlySpan<char> cell) => cell is "NA" or "NaN" or ".";

    /// <summary>
    /// Someone who adds a code such as -99 seldom means to make a category of NA. <c>text=</c> says that they do.
    /// </summary>
    public static void WarnOfLabels(IEnumerable<(string Name, Column Column)> columns, ReadRequest request)
    {
        if (request.Options.Missing is not { } listed)
        {
            return;
        }

        var kept = (
            from named in columns
            where named.Column is TextColumn && !request.Options.Text.Contains(named.Name)
            let word = Array.Find(((TextColumn)named.Column).Values, cell => Has(cell) && !listed.Contains(cell))
            where word is not null
            select (named.Name, Word: word)
        ).ToArray();
        if (kept is [var (_, first), ..])
        {
            request.Warn(
                "gap-as-label",
                $"Since missing= does not list it, {Wording.Quote(first)} is a label and not a gap in "
                    + $"{Wording.List(kept.Where(one => one.Word == first).Select(one => Wording.Shorten(one.Name)))}. "
                    + $"Add \"{first}\" to missing= or, if it is a label, list the column in text=."
            );
        }
    }
}
