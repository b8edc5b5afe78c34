using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>An immutable column. Its array is never written after construction.</summary>
internal abstract record Column
{
    /// <summary>
    /// Why the column cannot be trusted, with the fix. The file still loads; using the column is this error.
    /// </summary>
    public string? Problem { get; init; }

    /// <summary>Whether it only stands under a name that the file repeats, to raise its problem.</summary>
    public bool IsAmbiguous { get; init; }

    /// <summary>Shared by a column and its filtered copies, and by nothing else in their tables.</summary>
    public object Identity { get; init; } = new();

    /// <summary>What people call the column: its variable label in Stata, SAS or SPSS.</summary>
    public string? Title { get; init; }

    /// <summary>The levels as they are shown, in the order that a script gave them. Some may be on no row.</summary>
    public IReadOnlyList<string>? LevelOrder
    {
        get;
        init => field = value is null ? null : [.. value.Select(NormalForm.Of).Distinct()];
    }

    /// <summary>Whether that order came with a factor from R or Python, where it is often just the alphabet's.</summary>
    public bool IsOrderImported { get; init; }

    public abstract int Length { get; }

    public abstract bool IsMissing(int row);

    /// <summary>The cell as people read it, or null when it is missing.</summary>
    public abstract string? Show(int row);

    /// <summary>The given rows, in that order. Row -1 gives a missing cell.</summary>
    public abstract Column Take(int[] rows);
}

/// <summary>Numbers, with NaN for missing.</summary>
internal sealed record NumberColumn(double[] Values) : Column
{
    private readonly HashSet<string>? sharedLabels;

    /// <summary>Whether 1 and 0 stand for true and false.</summary>
    public bool IsLogical { get; init; }

    /// <summary>Whether a formula treats the numbers as categories.</summary>
    public bool IsFactor { get; init; }

    /// <summary>
    /// Value labels, as from Stata or SPSS. The codes are the values; the labels name a factor's levels.
    /// </summary>
    public IReadOnlyDictionary<double, string>? Labels
    {
        get;
        init
        {
            field = value?.ToDictionary(pair => pair.Key, pair => NormalForm.Of(pair.Value));
            sharedLabels = field
                ?.Values.CountBy(label => label)
                .Where(use => use.Value > 1)
                .Select(use => use.Key)
                .ToHashSet();
        }
    }

    /// <summary>
    /// For a column of codes, each row as the file spells it, such as 0042; null in a row that is spelled as it prints.
    /// It goes with <see cref="Values"/>: a copy with other values must drop it.
    /// </summary>
    public string?[]? Spellings { get; init; }

    public override int Length => Values.Length;

    public override bool IsMissing(int row) => double.IsNaN(Values[row]);

    public override string? Show(int row) => IsMissing(row) ? null : Spellings?[row] ?? Label(Values[row]);

    /// <summary>A value's name. A label that two codes share gets the code after it.</summary>
    public string Label(double value)
    {
        if (IsLogical)
        {
            return value == 0 ? "FALSE" : "TRUE";
        }

        if (Labels?.GetValueOrDefault(value) is not { } label)
        {
            return Wording.Number(value);
        }

        return sharedLabels!.Contains(label) ? $"{label} ({Wording.Number(value)})" : label;
    }

    /// <summary>Whether a row goes by the name: as it is shown, or by a label that it shares with other codes.</summary>
    public bool IsNamed(int row, string name) => Show(row) == name || Labels?.GetValueOrDefault(Values[row]) == name;

    public override Column Take(int[] rows)
    {
        var taken = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            taken[i] = rows[i] < 0 ? double.NaN : Values[rows[i]];
        }

        return this with
        {
            Values = taken,
            Spellings = Spellings is { } all ? Array.ConvertAll(rows, row => row < 0 ? null : all[row]) : null,
        };
    }
}

/// <summary>Text, with null for missing. Dates are text in ISO form.</summary>
internal sealed record TextColumn(string?[] Values) : Column
{
    /// <summary>The constructor puts them in normal form, so that labels which look the same are the same.</summary>
    public string?[] Values { get; init; } = NormalForm.Of(Values);

    /// <summary>Whether the only problem is that some cells look like numbers, which does not matter to labels.</summary>
    public bool IsMixed { get; init; }

    /// <summary>
    /// Whether the file has cells that could not be read, for the reason in the problem. They stand as missing.
    /// </summary>
    public bool IsUnread { get; init; }

    public override int Length => Values.Length;

    public override bool IsMissing(int row) => Values[row] is null;

    public override string? Show(int row) => Values[row];

    public override Column Take(int[] rows) =>
        this with
        {
            Values = Array.ConvertAll(rows, row => row < 0 ? null : Values[row]),
        };
}
