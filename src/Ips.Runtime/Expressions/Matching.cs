using Ips.Lang.Diagnostics;
using Ips.Runtime.Data;

namespace Ips.Runtime.Expressions;

/// <summary>Finds a column's values in a list, as R's <c>match</c> does.</summary>
internal static class Matching
{
    /// <summary>
    /// Each row's first place in the list, or −1. Text finds a number by its label or spelling, or failing that by
    /// its code. Missing finds missing.
    /// </summary>
    public static int[] Places(Column column, Column list)
    {
        if (column is NumberColumn numbers && list is NumberColumn wanted)
        {
            Dictionary<double, int> byValue = FirstPlaces(wanted.Values);
            return Array.ConvertAll(numbers.Values, value => byValue.GetValueOrDefault(value, -1));
        }

        (bool, string?)[] items = [.. Enumerable.Range(0, list.Length).Select(i => Key(list.Show(i)))];
        Dictionary<(bool, string?), int> byName = FirstPlaces(items);
        int? Find(string? name) => byName.TryGetValue(Key(name), out int place) ? place : null;

        int? ByCode(int row) =>
            column is NumberColumn { Labels: { } labels } codes
            && labels.TryGetValue(codes.Values[row], out string? label)
                ? Find(label) ?? FindCode(Wording.Number(codes.Values[row]), labels)
                : null;

        // A code that is also another's label means that other.
        int? FindCode(string code, IReadOnlyDictionary<double, string> labels) =>
            Find(code) is { } place && !labels.Values.Contains(code) ? place : null;

        return [.. Enumerable.Range(0, column.Length).Select(row => Find(column.Show(row)) ?? ByCode(row) ?? -1)];
    }

    /// <summary>A dictionary takes no null key.</summary>
    private static (bool IsMissing, string? Name) Key(string? name) => (name is null, name);

    private static Dictionary<T, int> FirstPlaces<T>(T[] items)
        where T : notnull =>
        items.Index().DistinctBy(pair => pair.Item).ToDictionary(pair => pair.Item, pair => pair.Index);
}
