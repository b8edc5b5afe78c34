using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>A column's distinct values: numbers in increasing order, text in ordinal order.</summary>
internal sealed class Levels
{
    private readonly Dictionary<double, int>? numbers;
    private readonly Dictionary<string, int>? texts;

    public Levels(Column column)
    {
        if (column is NumberColumn source)
        {
            double[] values = [.. source.Values.Where(value => !double.IsNaN(value)).Distinct().Order()];
            numbers = values.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
            Labels = [.. values.Select(source.Label)];
        }
        else
        {
            Labels = [.. ((TextColumn)column).Values.OfType<string>().Distinct().Order(StringComparer.Ordinal)];
            texts = Labels.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        }
    }

    public IReadOnlyList<string> Labels { get; }

    public int Count => Labels.Count;

    /// <summary>Each row's level, or −1 where it is missing or none of these.</summary>
    public int[] Codes(Column column) =>
        column is NumberColumn source
            ? Array.ConvertAll(source.Values, value => numbers?.GetValueOrDefault(value, -1) ?? -1)
            : Array.ConvertAll(((TextColumn)column).Values, value =>
                value is null ? -1 : texts?.GetValueOrDefault(value, -1) ?? -1
            );

    /// <summary>A warning's text, if some labels differ only in case or spaces.</summary>
    public string? NearDuplicates(string name) =>
        texts
            ?.Keys.GroupBy(
                label => string.Concat(label.Where(c => !char.IsWhiteSpace(c))),
                StringComparer.OrdinalIgnoreCase
            )
            .FirstOrDefault(group => group.Count() > 1)
            is { } alike
            ? $"{name} has the labels {Wording.List(alike.Select(Wording.Quote))}, which differ only in case or spaces and count as different. "
                + "If they mean the same, correct the file or merge them with let and ifelse."
            : null;
}
