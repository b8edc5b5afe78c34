using System.Collections.Immutable;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>
/// Every column that was added or replaced, in order, so that a model's own rows can get those that came after it.
/// </summary>
internal sealed record ColumnHistory(ImmutableList<(string Name, Table Table)> Changes)
{
    public static ColumnHistory Empty { get; } = new([]);

    private ImmutableList<Labelling> Labellings { get; init; } = [];

    /// <summary>How the columns that <c>let</c> made came about.</summary>
    public Lineage Lineage { get; init; } = Lineage.Empty;

    private ImmutableDictionary<ModelPlan, string> Titles { get; init; } = [];

    /// <summary>The models that have no title, in the order of their statements.</summary>
    private ImmutableList<(string Name, string Method)> Untitled { get; init; } = [];

    public ColumnHistory WithModel(ModelPlan model) =>
        this with
        {
            Untitled = Untitled.RemoveAll(one => one.Name == model.Name).Add((model.Name, model.Method.Title(model))),
        };

    public ColumnHistory WithTitle(ModelPlan model, string text) =>
        this with
        {
            Titles = Titles.SetItem(model, text.Trim()),
            Untitled = Untitled.RemoveAll(one => one.Name == model.Name),
        };

    /// <summary>Its place among the untitled models of its method, from 1. Null if it is the only one.</summary>
    public int? NumberOf(ModelPlan model)
    {
        var alike = Untitled.FindAll(one => one.Method == model.Method.Title(model));
        return alike.Count > 1 && alike.FindIndex(one => one.Name == model.Name) is >= 0 and int place
            ? place + 1
            : null;
    }

    public string? TitleOf(ModelPlan model) => Titles.GetValueOrDefault(model) is [_, ..] title ? title : null;

    public ColumnHistory With(Table table, IEnumerable<string> changed) =>
        this with
        {
            Changes = Changes.AddRange(changed.Select(name => (name, table))),
        };

    public ColumnHistory WithLabel(Table table, string name, string text) =>
        this with
        {
            Labellings = Labellings.Add(new Labelling(table.Origin, name, Changes.Count, text)),
        };

    /// <summary>The label of a column as the rows have it, whenever that label was given.</summary>
    public string? LabelOf(Table rows, string name) =>
        rows.Find(name) is { } column ? LabelOf(rows.Origin, name, column, PositionOf(column, name)) : null;

    /// <summary>The labels of a column as the rows have it, and of each column that later took its name.</summary>
    public IEnumerable<string?> LabelsSince(Table rows, string name)
    {
        int first = -1;
        if (rows.Find(name) is { } own)
        {
            first = PositionOf(own, name);
            yield return LabelOf(rows.Origin, name, own, first);
        }

        for (int position = first + 1; position < Changes.Count; position++)
        {
            if (IsChangeOf(position, rows.Origin, name))
            {
                yield return LabelOf(rows.Origin, name, Changes[position].Table.Find(name)!, position);
            }
        }
    }

    /// <summary>
    /// The rows with the changes since <paramref name="position"/>. A row that was filtered out before a change is
    /// missing in that column.
    /// </summary>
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
                    ]),
                isCopy: true
            );
        }

        return rows;
    }

    private bool IsChangeOf(int position, object origin, string name) =>
        Changes[position].Name == name && Changes[position].Table.Origin == origin;

    /// <summary>The change that made a column, or −1 if it came with the data.</summary>
    private int PositionOf(Column column, string name) =>
        Changes.FindIndex(change => change.Name == name && change.Table.Find(name)!.Identity == column.Identity);

    /// <summary>
    /// The last label given before the column was replaced. As in Stata, its replacement keeps that label.
    /// </summary>
    private string? LabelOf(object origin, string name, Column column, int position)
    {
        int replaced = position + 1;
        while (replaced < Changes.Count && !IsChangeOf(replaced, origin, name))
        {
            replaced++;
        }

        Labelling? given = Labellings.FindLast(one =>
            one.Origin == origin && one.Name == name && one.Position <= replaced
        );
        string? text = given?.Text ?? column.Title;
        return string.IsNullOrWhiteSpace(text) ? null : text.Trim();
    }

    /// <summary>A <c>label</c> statement. Its position is the number of changes before it.</summary>
    private sealed record Labelling(object Origin, string Name, int Position, string Text);
}
