using Ips.Lang.Diagnostics;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Weighting;

/// <summary>One level of <c>by=</c>, or with no label all the rows.</summary>
internal sealed record Subgroup(string? Label, Func<int, bool> Has)
{
    public static Subgroup All { get; } = new(null, _ => true);

    /// <summary>It cannot be replaced in a copy, which would keep the listed rows.</summary>
    public Func<int, bool> Has { get; } = Has;

    /// <summary>The rows that it has, if they are listed.</summary>
    public int[]? Rows { get; init; }

    /// <summary>For messages: " in group 'east'", or nothing.</summary>
    public string In => Label is null ? "" : $" in group {Wording.Quote(Label)}";

    /// <summary>Those of its rows that meet a condition, in a sample of so many.</summary>
    public int[] Where(int sampleRows, Func<int, bool> condition) =>
        Rows is not null
            ? Array.FindAll(Rows, condition.Invoke)
            : Vectors.Where(sampleRows, this == All ? condition : row => Has(row) && condition(row));

    /// <summary>A variable on its listed rows, or else zero outside it.</summary>
    public RowVariable Of(RowVariable x) => Rows is not null || this == All ? x.On(Rows) : x.Where(Has);
}

/// <summary>The levels of <c>by=</c>, and each row's.</summary>
internal sealed record Groups(int[] OfRow, IReadOnlyList<string> Labels)
{
    /// <summary>With no groups, the one group of all the rows.</summary>
    public static Subgroup[] Each(Groups? groups) =>
        groups is null
            ? [Subgroup.All]
            :
            [
                .. Vectors
                    .RowsOfEach(groups.OfRow, groups.Labels.Count)
                    .Select(
                        (rows, level) =>
                            new Subgroup(groups.Labels[level], row => groups.OfRow[row] == level) { Rows = rows }
                    ),
            ];

    public Groups Take(int[] rows) => this with { OfRow = Vectors.Take(OfRow, rows) };
}
