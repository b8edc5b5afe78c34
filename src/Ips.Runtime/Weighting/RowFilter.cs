using Ips.Runtime.Numerics;

namespace Ips.Runtime.Weighting;

/// <summary>Which rows get weight, whatever their arm and group.</summary>
/// <param name="Trim">A row is kept when every arm's probability is at least this.</param>
/// <param name="Observed">Null when no outcome may be missing.</param>
internal sealed record RowFilter(double Trim = 0, Observation? Observed = null)
{
    /// <summary>The quantile of each arm's weights at which they are cut.</summary>
    public double? Cap { get; init; }

    /// <summary>The rows of a regression's <c>subset=</c>. Null means all.</summary>
    public bool[]? Chosen { get; init; }

    /// <summary>Its data, for ordering rows.</summary>
    public Matrix[] Columns => Observed is null ? [] : [.. Observed.Design.SortKeys, Matrix.Over(Observed.Present)];

    public bool IsChosen(int row) => Chosen is null || Chosen[row];

    public bool IsPresent(int row) => Observed is null || Observed.Present[row] == 1;

    public RowFilter Take(int[] rows) =>
        this with
        {
            Observed = Observed?.Take(rows),
            Chosen = Chosen is null ? null : Vectors.Take(Chosen, rows),
        };
}
