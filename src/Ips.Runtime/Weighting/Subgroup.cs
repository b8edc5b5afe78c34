using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Weighting;

/// <summary>One level of <c>by=</c>, or with no label all the rows.</summary>
internal sealed record Subgroup(string? Label, Func<int, bool> Has)
{
    public static Subgroup All { get; } = new(null, _ => true);

    /// <summary>For messages: " in group 'east'", or nothing.</summary>
    public string In => Label is null ? "" : $" in group {Wording.Quote(Label)}";
}

/// <summary>The levels of <c>by=</c>, and each row's.</summary>
internal sealed record Groups(int[] OfRow, IReadOnlyList<string> Labels)
{
    /// <summary>With no groups, the one group of all the rows.</summary>
    public static Subgroup[] Each(Groups? groups) =>
        groups is null
            ? [Subgroup.All]
            : [.. groups.Labels.Select((label, level) => new Subgroup(label, row => groups.OfRow[row] == level))];

    public Groups Take(int[] rows) => this with { OfRow = Vectors.Take(OfRow, rows) };
}
