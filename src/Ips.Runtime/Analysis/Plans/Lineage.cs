using System.Collections.Immutable;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>A <c>let</c>'s expression, and the table in which its names had their meanings.</summary>
internal sealed record Definition(Expression Formula, Table Table)
{
    /// <summary>The functions that bring in more than a row's own values. So does any with <c>by =</c>.</summary>
    private static readonly string[] BeyondTheRow =
    [
        "normal",
        "uniform",
        "row",
        "first",
        "lag",
        "lead",
        "cumsum",
        "cummax",
    ];

    public object[] Inputs => Columns(Formula.Names());

    /// <summary>The columns whose values in a row give it its own. None if more goes into it.</summary>
    public object[] RowInputs => IsOfItsRow ? Columns(Lineage.ValuesIn(Formula)) : [];

    public bool IsOfItsRow =>
        !Formula
            .Descendants()
            .Any(node =>
                node is NamedArgument { Name.Text: "by" } || (node is Call call && BeyondTheRow.Contains(call.Function))
            );

    private object[] Columns(IEnumerable<Name> names) =>
        [.. names.Select(name => Table.Find(name.Text)?.Identity).OfType<object>()];
}

/// <summary>What each column that a <c>let</c> made was made from. Columns go by their identities.</summary>
internal sealed record Lineage(ImmutableDictionary<object, Definition> Definitions)
{
    public static Lineage Empty { get; } = new([]);

    /// <summary>The columns whose values an expression reads. Whether one is missing is another matter.</summary>
    public static IEnumerable<Name> ValuesIn(Expression formula) =>
        formula switch
        {
            Call { Function: "missing" or "is.na" } => [],
            Name name => [name],
            _ => formula.Children.SelectMany(ValuesIn),
        };

    public Lineage With(Column made, Definition definition) => new(Definitions.SetItem(made.Identity, definition));

    public Definition? Of(Table rows, string name) =>
        rows.Find(name) is { } column ? Definitions.GetValueOrDefault(column.Identity) : null;

    /// <summary>
    /// Whether a column of some rows is another, or that other is among those that it was computed from.
    /// </summary>
    public bool DependsOn(Table rows, string name, string source)
    {
        bool Leads(object made) => made == rows.Find(source)?.Identity || InputsOf(made).Any(Leads);
        return rows.Find(name) is { } column && Leads(column.Identity);
    }

    /// <summary>
    /// Whether a column of some rows is another, or was computed from that other's value in its row alone.
    /// </summary>
    public bool IsMadeFrom(Table rows, string name, string source)
    {
        bool Leads(object made) =>
            made == rows.Find(source)?.Identity || (RowInputsOf(made) is [_, ..] inputs && inputs.All(Leads));
        return rows.Find(name) is { } column && Leads(column.Identity);
    }

    /// <summary>
    /// The measurements behind some columns: those that no <c>let</c> computed from the rest of their row.
    /// </summary>
    public HashSet<object> Roots(Table rows, params IEnumerable<Name> names)
    {
        HashSet<object> seen = [];
        var pending = new Stack<object>(names.Select(name => rows.Find(name.Text)?.Identity).OfType<object>());
        while (pending.TryPop(out object? column))
        {
            Array.ForEach(seen.Add(column) ? RowInputsOf(column) : [], pending.Push);
        }

        return [.. seen.Where(column => RowInputsOf(column).Length == 0)];
    }

    private object[] InputsOf(object made) => Definitions.GetValueOrDefault(made)?.Inputs ?? [];

    private object[] RowInputsOf(object made) => Definitions.GetValueOrDefault(made)?.RowInputs ?? [];
}
