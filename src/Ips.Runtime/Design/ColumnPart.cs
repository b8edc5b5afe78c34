using Ips.Lang.Syntax;

namespace Ips.Runtime.Design;

/// <summary>One of the variables whose product is a column of a design.</summary>
/// <param name="Variable">The column or transform, as the formula has it.</param>
/// <param name="Suffix">A factor's level, the number of a polynomial's or spline's column, or nothing.</param>
/// <param name="IsLevel">Whether the variable is a factor, so that the suffix is a level.</param>
internal sealed record ColumnPart(Expression Variable, string Suffix, bool IsLevel)
{
    public string Name => Variable + Suffix;

    /// <summary>A name that no other part has.</summary>
    public string FullName => IsLevel ? $"{Variable}[{Suffix}]" : Name;
}

/// <summary>A column of a design, known by the variables that it multiplies. The intercept has none.</summary>
internal sealed record DesignColumn(IReadOnlyList<ColumnPart> Parts)
{
    public bool IsIntercept => Parts.Count == 0;

    /// <summary>As R's <c>model.matrix</c> names it, unless <see cref="ToldApart"/> had to change that.</summary>
    public string Name { get; private init; } =
        Parts.Count == 0 ? "(Intercept)" : string.Join(':', Parts.Select(part => part.Name));

    /// <summary>The same for the same parts in any order, and for no others.</summary>
    public string Identity => string.Join(':', Parts.Select(part => part.FullName).Order(StringComparer.Ordinal));

    /// <summary>Level b of g and a column gb would print alike. The level is then g[b].</summary>
    public static DesignColumn[] ToldApart(IReadOnlyList<DesignColumn> columns)
    {
        HashSet<string> shared =
        [
            .. columns.CountBy(one => one.Name).Where(use => use.Value > 1).Select(use => use.Key),
        ];
        return
        [
            .. columns.Select(one =>
                shared.Contains(one.Name)
                    ? one with
                    {
                        Name = string.Join(':', one.Parts.Select(part => part.FullName)),
                    }
                    : one
            ),
        ];
    }

    public bool Uses(IEnumerable<string> names) =>
        Parts.SelectMany(part => part.Variable.Names(), (_, name) => name.Text).Intersect(names).Any();
}
