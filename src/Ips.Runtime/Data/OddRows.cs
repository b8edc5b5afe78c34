using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>Warns of a first or last row that seems to be no observation.</summary>
internal static class OddRows
{
    /// <summary>A text is a unit if this many cells below it are numbers or gaps.</summary>
    private const int RowsBelow = 200;

    private static readonly string[] TotalWords =
    [
        "total",
        "totals",
        "grand total",
        "sum",
        "mean",
        "average",
        "totale",
        "totaal",
        "gesamt",
        "summe",
    ];

    public static void Warn(IReadOnlyCollection<Column> columns, int rows, ReadRequest request)
    {
        if (rows <= 2)
        {
            return;
        }

        // One text among the numbers of a row is a slip, which its column reports when it is used.
        string[] units = [.. columns.OfType<TextColumn>().Where(StartsWithUnit).Select(column => column.Values[0]!)];
        if (units.Length > columns.Count(column => column is NumberColumn && !column.IsMissing(0)))
        {
            request.Warn(
                "units-row",
                $"The first row has {Wording.List(units.Select(Wording.Quote), most: 4)} above numbers, and was read "
                    + "as an observation. If it holds units or descriptions, delete it from the file."
            );
        }

        if (columns.OfType<TextColumn>().FirstOrDefault(EndsInTotal) is { } labels)
        {
            request.Warn(
                "totals-row",
                $"The last row is labelled {Wording.Quote(labels.Values[^1]!)}. "
                    + $"If it is a summary and not an observation, leave it out with rows={rows - 1}."
            );
        }
    }

    private static bool StartsWithUnit(TextColumn column) =>
        column is { IsMixed: true, IsAmbiguous: false, Values: [{ } first, ..] }
        && !IsValue(first)
        && column.Values.Skip(1).Take(RowsBelow).OfType<string>().All(IsValue);

    private static bool IsValue(string cell) =>
        NumberSyntax.Read(Amount.Of(cell)?.Digits ?? cell) != Spelling.Text || bool.TryParse(cell, out _);

    private static bool EndsInTotal(TextColumn column) =>
        column.Values[^1] is { } last
        && TotalWords.Contains(last.TrimEnd(':'), StringComparer.OrdinalIgnoreCase)
        && Array.IndexOf(column.Values, last) == column.Length - 1;
}
