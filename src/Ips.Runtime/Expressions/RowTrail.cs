using System.Collections.Immutable;
using Ips.Lang.Syntax;

namespace Ips.Runtime.Expressions;

/// <summary>Why a table has other rows than the one before it.</summary>
internal enum RowChange
{
    /// <summary>It is the first.</summary>
    Read,

    /// <summary>C# made it, from rows that are not known.</summary>
    MadeByCode,

    KeptByCode,

    /// <summary>A <c>keep</c>, or a model's <c>subset=</c>.</summary>
    Condition,

    Split,

    /// <summary>It is one of the copies that were stacked in the table before.</summary>
    Unstacked,

    /// <summary>The model's design has no use for the others.</summary>
    Design,

    ZeroWeight,
    Gaps,

    /// <summary>The others are of units that a difference in differences compares with none.</summary>
    InNoCell,
}

/// <summary>A table's size after a change.</summary>
internal sealed record RowStep(RowChange Change, int Rows)
{
    /// <summary>The column that names a panel's units, and their number. Null outside a panel.</summary>
    public (string Column, int Count)? Units { get; init; }

    /// <summary>What the rows that stayed met, and what its names meant then. That scope's table has no rows.</summary>
    public (Expression Written, Scope Names)? Condition { get; init; }
}

/// <summary>Each change to a table's rows since it was read. It holds counts, and keeps no rows alive.</summary>
internal sealed record RowTrail(object Origin, ImmutableList<RowStep> Steps)
{
    /// <summary>The trail of a scope's table. A table that came some other way starts a new one.</summary>
    public static RowTrail Of(Scope scope)
    {
        if (scope.Trail is not { Steps: [.., var last] } trail || !trail.EndsIn(scope.Table!))
        {
            return Start(RowChange.Read, scope);
        }

        // A panel may have been declared since.
        return scope.Panel is null || last.Units?.Column == scope.Panel.Unit
            ? trail
            : trail with
            {
                Steps = trail.Steps.SetItem(trail.Steps.Count - 1, last with { Units = UnitsOf(scope) }),
            };
    }

    public static RowTrail Start(RowChange change, Scope scope) =>
        new RowTrail(scope.Table!.Origin, []).Then(change, scope);

    /// <summary><paramref name="after"/> has the changed table.</summary>
    public RowTrail Then(RowChange change, Scope after, Expression? condition = null)
    {
        Table table = after.Table!;
        if (condition is null && EndsIn(table))
        {
            return this;
        }

        var step = new RowStep(change, table.RowCount)
        {
            Units = UnitsOf(after),
            Condition = condition is null ? null : (condition, NamesIn(condition, after)),
        };
        return new RowTrail(table.Origin, Steps.Add(step));
    }

    private static (string, int)? UnitsOf(Scope scope) =>
        scope is { Panel: { } panel, Table: { RowCount: > 0 } table } && panel.Covers(table)
            ? (panel.Unit, panel.Locate(table).UnitCount)
            : null;

    private static Scope NamesIn(Expression condition, Scope scope)
    {
        HashSet<string> names = [.. condition.Names().Select(name => name.Text)];
        return new Scope
        {
            Table = scope.Table!.WithOnly(scope.Table.Columns.Where(column => names.Contains(column.Key))).Take([]),
            Parameters = scope.Parameters,
        };
    }

    private bool EndsIn(Table table) =>
        Origin == table.Origin && Steps is [.., var last] && last.Rows == table.RowCount;
}
