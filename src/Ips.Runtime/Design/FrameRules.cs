using Ips.Runtime.Expressions;

namespace Ips.Runtime.Design;

/// <summary>How a kind of study departs from the plain reading of a model's rows.</summary>
internal sealed record FrameRules
{
    /// <summary>Leaves out more rows, after <c>subset=</c>.</summary>
    public Func<Table, Table> Narrow { get; init; } = rows => rows;

    /// <summary>Reads the left side, in place of taking its values as arms.</summary>
    public Func<Scope, Arms>? Treatment { get; init; }

    /// <summary>Whether a gap in the left side has a meaning, so that its row stays.</summary>
    public bool LeftMayBeMissing { get; init; }

    /// <summary>Gives the error for rows with gaps, where they cannot be dropped.</summary>
    public Func<MissingRows, Table, IpsException>? RefuseGaps { get; init; }

    /// <summary>More columns for a dot to leave out.</summary>
    public IReadOnlyList<string> Reserved { get; init; } = [];
}
