using System.Globalization;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;

namespace Ips.Runtime.Imputation;

/// <summary>Finds which rows of a stacked table make each copy.</summary>
internal static class CopyRows
{
    /// <summary>What mice and Stata call the column that says which original row a row is.</summary>
    private static readonly string[] IdColumns = [".id", "_mi_id"];

    /// <summary>The rows of each copy but the original, lined up with those of the first.</summary>
    public static int[][] Find(Table stacked, Name column)
    {
        Column numbers = stacked.Use(column.Text, column.Location);
        Copy[] all =
        [
            .. Enumerable
                .Range(0, stacked.RowCount)
                .GroupBy(row => CopyNumber(numbers, row, stacked, column))
                .OrderBy(rows => rows.Key)
                .Select(rows => new Copy(rows.Key, [.. rows])),
        ];
        Copy[] copies = [.. all.Where(copy => copy.Number > 0)];
        if (copies.Length < 2)
        {
            throw new IpsException(
                $"{column} marks {(copies.Length == 0 ? "no imputed copy" : "only one imputed copy")}, "
                    + "and pooling takes at least two. Name the column that numbers the copies, "
                    + "which is .imp from mice and _mi_m from Stata.",
                column.Location
            );
        }

        RequireOneSize(all[0], copies, column);
        string? id = IdColumns.FirstOrDefault(name => name != column.Text && stacked.Find(name) is not null);
        if (id is null)
        {
            return Array.ConvertAll(copies, copy => copy.Rows);
        }

        Column ids = stacked.Find(id)!;
        int[] codes = new Levels(ids).Codes(ids);
        return Array.ConvertAll(copies, copy =>
            LineUp(copy.Rows, copies[0].Rows, codes)
            ?? throw new IpsException(
                $"By {id}, copy {copy.Number} does not have the rows of copy {copies[0].Number}, once each. "
                    + "Export the copies again, with every row in every copy.",
                column.Location
            )
        );
    }

    private static int CopyNumber(Column numbers, int row, Table stacked, Name column)
    {
        // Some versions of mice make the copy number a factor, which can arrive as text.
        double number =
            numbers is NumberColumn values ? values.Values[row]
            : int.TryParse(numbers.Show(row), CultureInfo.InvariantCulture, out int parsed) ? parsed
            : double.NaN;
        if (double.IsInteger(number) && number is >= 0 and <= int.MaxValue)
        {
            return (int)number;
        }

        string found = numbers.Show(row) is { } shown ? Wording.Quote(shown) : "missing";
        throw new IpsException(
            $"{column} is {found} in row {Wording.Count(stacked.RowNumber(row))}. "
                + "Give every row its copy's number: 1, 2 and so on, or 0 for the original.",
            column.Location
        );
    }

    /// <summary>In Stata's mlong style the copies are of one size, and only the original is larger.</summary>
    private static void RequireOneSize(Copy lowest, Copy[] copies, Name column)
    {
        Copy full = lowest.Rows.Length > copies[0].Rows.Length ? lowest : copies[0];
        if (copies.FirstOrDefault(copy => copy.Rows.Length != full.Rows.Length) is { } other)
        {
            throw new IpsException(
                $"Copy {full.Number} has {Wording.Count(full.Rows.Length, "row")}, "
                    + $"and copy {other.Number} has {Wording.Count(other.Rows.Length)}. Every copy must have every row. "
                    + "In Stata, run mi convert flong before saving. In a script, put keep after copies.",
                column.Location
            );
        }
    }

    /// <summary>The rows in the order of the first copy's ids. Null if the ids do not pair them off.</summary>
    private static int[]? LineUp(int[] rows, int[] first, int[] ids)
    {
        if (rows.Select(row => ids[row]).SequenceEqual(first.Select(row => ids[row])))
        {
            return rows;
        }

        Dictionary<int, int> rowOfId = [];
        if (!rows.All(row => rowOfId.TryAdd(ids[row], row)))
        {
            return null;
        }

        int[] lined = Array.ConvertAll(first, row => rowOfId.Remove(ids[row], out int own) ? own : -1);
        return lined.Contains(-1) ? null : lined;
    }

    private sealed record Copy(int Number, int[] Rows);
}
