using System.Collections.Immutable;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Results.Plans;

/// <summary>Every column that was added or replaced, in order, so that a model's own rows can get those that came after it.</summary>
internal sealed record ColumnHistory(ImmutableList<(string Name, Table Table)> Changes)
{
    public static ColumnHistory Empty { get; } = new([]);

    public ColumnHistory With(Table table, IEnumerable<string> changed) =>
        new(Changes.AddRange(changed.Select(name => (name, table))));

    /// <summary>The rows with the changes since <paramref name="position"/>. A row that was filtered out before a change is missing in that column.</summary>
    public Table Refresh(Table rows, int position)
    {
        foreach (
            (string name, Table source) in Changes
                .Skip(position)
                .Where(change => change.Table.Origin == rows.Origin)
                .GroupBy(change => change.Name)
                .Select(group => group.Last())
        )
        {
            int[] numbers = Array.ConvertAll(Vectors.Indices(source.RowCount), source.RowNumber);
            rows = rows.With(
                name,
                source
                    .Find(name)!
                    .Take([
                        .. Enumerable
                            .Range(0, rows.RowCount)
                            .Select(row => Math.Max(-1, Array.BinarySearch(numbers, rows.RowNumber(row)))),
                    ])
            );
        }

        return rows;
    }
}
