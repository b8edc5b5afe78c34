using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Imputation;

/// <summary>The copies of a stacked table, and the columns that are not the same in all of them.</summary>
internal sealed record SplitCopies(Table[] Copies, IReadOnlyList<string> Differing);

/// <summary>Imputed copies one under another, as mice's long form and Stata's flong style have them.</summary>
internal static class StackedCopies
{
    private const string CopyColumn = ".imp";

    /// <summary>Every copy has the order and the row numbers of the first. Copy 0, the original, is left out.</summary>
    public static SplitCopies Split(Table stacked, Name column)
    {
        int[][] rows = CopyRows.Find(stacked, column);
        Table others = stacked.WithOnly(stacked.Columns.Where(pair => pair.Key != column.Text));

        // A new origin, because a row number now stands for a row of every copy, which it did not for earlier models.
        Table first = others.Take(rows[0]).From(new object());
        Table[] copies = [.. rows.Select(_ => first)];
        List<string> differing = [];
        foreach ((string name, Column whole) in others.Columns)
        {
            if (rows.Skip(1).All(own => AreEqual(whole, rows[0], own)))
            {
                continue;
            }

            differing.Add(name);
            for (int copy = 0; copy < copies.Length; copy++)
            {
                copies[copy] = copies[copy].With(name, whole.Take(rows[copy]));
            }
        }

        return new SplitCopies(copies, differing);
    }

    /// <summary>
    /// The copies, which have the same columns, under a first column that numbers them from 1. It has mice's name,
    /// or the first like it that is free.
    /// </summary>
    public static Table Stack(IReadOnlyList<Table> copies)
    {
        Table first = copies[0];
        string number = CopyColumn;
        while (first.Find(number) is not null)
        {
            number += "_";
        }

        double rows = copies.Sum(copy => (double)copy.RowCount);
        MemoryBudget.Require(
            sizeof(double) * rows * (first.ColumnNames.Count + 1),
            $"Stacking {Wording.Count(copies.Count)} copies",
            "Use fewer copies or rows."
        );
        double[] numbers = [.. copies.SelectMany((copy, i) => Enumerable.Repeat(i + 1.0, copy.RowCount))];
        IEnumerable<KeyValuePair<string, Column>> columns = first.ColumnNames.Select(name =>
            KeyValuePair.Create(name, Join([.. copies.Select(copy => copy.Find(name)!)]))
        );
        return new Table(numbers.Length, columns.Prepend(new(number, new NumberColumn(numbers))));
    }

    private static bool AreEqual(Column column, int[] rows, int[] others)
    {
        bool IsSame(int row, int other) =>
            column is NumberColumn numbers
                ? numbers.Values[row].Equals(numbers.Values[other])
                    && numbers.Spellings?[row] == numbers.Spellings?[other]
                : column.Show(row) == column.Show(other);

        return rows.Zip(others, IsSame).All(same => same);
    }

    private static Column Join(Column[] parts)
    {
        string[]? order = parts[0].LevelOrder is null ? null : [.. parts.SelectMany(part => part.LevelOrder ?? [])];
        if (parts[0] is NumberColumn first && parts.All(part => HasCodingOf(first, part)))
        {
            NumberColumn[] numbers = [.. parts.Cast<NumberColumn>()];
            return first with
            {
                Values = [.. numbers.SelectMany(part => part.Values)],
                Spellings = numbers.Any(part => part.Spellings is not null)
                    ? [.. numbers.SelectMany(part => part.Spellings ?? new string?[part.Length])]
                    : null,
                LevelOrder = order,
            };
        }

        // Codes that mean different things in different copies are stacked as they are shown.
        string?[] shown = [.. parts.SelectMany(part => Enumerable.Range(0, part.Length).Select(part.Show))];
        TextColumn text = parts[0] as TextColumn ?? new TextColumn([]) { Title = parts[0].Title };
        return text with { Values = shown, LevelOrder = order };
    }

    private static bool HasCodingOf(NumberColumn first, Column other) =>
        other is NumberColumn numbers
        && numbers.Labels?.Count == first.Labels?.Count
        && (numbers.Labels?.All(pair => first.Labels!.GetValueOrDefault(pair.Key) == pair.Value) ?? true);
}
