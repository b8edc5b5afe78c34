using System.Globalization;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Data;

/// <summary>
/// A column's distinct values: in its own order if it has one, and otherwise numbers in increasing order and text in
/// ordinal order. Codes that are the same number but are spelled differently, such as 042 and 0042, are different levels.
/// </summary>
internal sealed class Levels
{
    private readonly Dictionary<double, int>? numbers;
    private readonly Dictionary<(double Value, string? Spelling), int>? spelled;
    private readonly Dictionary<string, int>? texts;

    public Levels(Column column)
    {
        Dictionary<string, int>? ranks = column.LevelOrder is { } order ? Positions(order) : null;
        IEnumerable<T> InOwnOrder<T>(IEnumerable<T> sorted, Func<T, string> name) =>
            ranks is null ? sorted : sorted.OrderBy(level => ranks.GetValueOrDefault(name(level), ranks.Count));

        if (column is NumberColumn { Spellings: { } spellings } codes)
        {
            (double Value, string? Spelling)[] levels =
            [
                .. codes
                    .Values.Zip(spellings)
                    .Where(code => !double.IsNaN(code.First))
                    .Distinct()
                    .OrderBy(code => code.First)
                    .ThenBy(code => code.Second ?? codes.Label(code.First), StringComparer.Ordinal),
            ];
            levels = [.. InOwnOrder(levels, level => level.Spelling ?? codes.Label(level.Value))];
            spelled = Positions(levels);

            // A bare number, such as that of treated=1, finds a level if only one has its value.
            numbers = spelled
                .GroupBy(level => level.Key.Value)
                .Where(same => same.Count() == 1)
                .ToDictionary(same => same.Key, same => same.First().Value);
            Labels = [.. levels.Select(level => level.Spelling ?? codes.Label(level.Value))];
        }
        else if (column is NumberColumn source)
        {
            double[] values = IsBinary(source.Values)
                ? [0, 1]
                : [.. source.Values.Where(value => !double.IsNaN(value)).Distinct().Order()];
            values = [.. InOwnOrder(values, source.Label)];
            numbers = Positions(values);
            Labels = Names(values, source);
        }
        else
        {
            IEnumerable<string> labels = ((TextColumn)column).Values.OfType<string>().Distinct();
            Labels = [.. InOwnOrder(labels.Order(StringComparer.Ordinal), label => label)];
            texts = Positions(Labels);
        }
    }

    public IReadOnlyList<string> Labels { get; }

    public int Count => Labels.Count;

    /// <summary>For each level, the first row that has it.</summary>
    public static int[] FirstRows(int[] codes, int count)
    {
        var rows = new int[count];
        for (int row = codes.Length - 1; row >= 0; row--)
        {
            if (codes[row] >= 0)
            {
                rows[codes[row]] = row;
            }
        }

        return rows;
    }

    /// <summary>Each row's level, or −1 where it is missing or none of these.</summary>
    public int[] Codes(Column column) =>
        column switch
        {
            NumberColumn { Spellings: { } spellings } codes when spelled is not null =>
            [
                .. codes.Values.Zip(spellings).Select(code => spelled.GetValueOrDefault(code, -1)),
            ],
            NumberColumn source when IsBinary(source.Values) => Vectors.Take(
                [LevelOf(0), LevelOf(1)],
                Array.ConvertAll(source.Values, value => (int)value)
            ),
            NumberColumn source => Array.ConvertAll(source.Values, LevelOf),
            _ => Array.ConvertAll(((TextColumn)column).Values, value =>
                value is null ? -1 : texts?.GetValueOrDefault(value, -1) ?? -1
            ),
        };

    /// <summary>A warning's text, if some labels differ only in case or spaces.</summary>
    public string? NearDuplicates(string name) =>
        texts
            ?.Keys.GroupBy(
                label => string.Concat(label.Where(c => !char.IsWhiteSpace(c))),
                StringComparer.OrdinalIgnoreCase
            )
            .FirstOrDefault(group => group.Count() > 1)
            is { } alike
            ? $"{name} has the labels {Wording.List(alike.Select(Wording.Quote))}, which differ only in case or "
                + "spaces and count as different. "
                + "If they mean the same, correct the file or merge them with let and ifelse."
            : null;

    /// <summary>Whether the values are 0 and 1, as most treatments are. They then need no hashing.</summary>
    private static bool IsBinary(double[] values)
    {
        (long zero, long one) = (0, BitConverter.DoubleToInt64Bits(1));
        ReadOnlySpan<long> bits = System.Runtime.InteropServices.MemoryMarshal.Cast<double, long>(values);
        return !bits.ContainsAnyExcept(zero, one) && bits.Contains(zero) && bits.Contains(one);
    }

    private static Dictionary<T, int> Positions<T>(IEnumerable<T> levels)
        where T : notnull => levels.Index().ToDictionary(pair => pair.Item, pair => pair.Index);

    /// <summary>Distinct names. A label can look like another code, and two numbers can agree to 15 digits.</summary>
    private static string[] Names(double[] values, NumberColumn source)
    {
        string[] names = Array.ConvertAll(values, source.Label);
        HashSet<string> repeated = [.. names.CountBy(name => name).Where(use => use.Value > 1).Select(use => use.Key)];
        for (int i = 0; i < names.Length && repeated.Count > 0; i++)
        {
            string exact = values[i].ToString("R", CultureInfo.InvariantCulture);
            if (repeated.Contains(names[i]) && names[i] != exact)
            {
                names[i] += $" ({exact})";
            }
        }

        return names;
    }

    private int LevelOf(double value) =>
        spelled is not null && spelled.TryGetValue((value, null), out int level)
            ? level
            : numbers?.GetValueOrDefault(value, -1) ?? -1;
}
