using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Imputation;

/// <summary>A column that an imputation names: its gaps, and whether it holds numbers or categories.</summary>
internal sealed class NamedColumn
{
    private const double MostMissing = 0.9;

    /// <summary>The squares of larger numbers could overflow when they are summed.</summary>
    private const double Largest = 1e100;

    public NamedColumn(Name name, Table table, bool isInFactor)
    {
        Name = name;
        Column = table.Use(name.Text, name.Location, asLabels: isInFactor);
        Observed = Vectors.Where(Column.Length, row => !Column.IsMissing(row));
        Gaps = Vectors.Where(Column.Length, Column.IsMissing);
        RequireObserved();
        RequireFinite(table);
        if (isInFactor || IsCategory(Column))
        {
            Levels = new Levels(Column);
            RequireRepeats(Levels);
        }
    }

    public Name Name { get; }

    public Column Column { get; }

    public int[] Observed { get; }

    public int[] Gaps { get; }

    /// <summary>Null for a number.</summary>
    public Levels? Levels { get; }

    /// <summary>Each row's number, or the place of its level. A gap is infinite, so that it sorts last.</summary>
    public double[] Values()
    {
        double[] values = Levels is null
            ? [.. ((NumberColumn)Column).Values]
            : Array.ConvertAll(Levels.Codes(Column), code => (double)code);
        Array.ForEach(Gaps, row => values[row] = double.PositiveInfinity);
        return values;
    }

    /// <summary>A number with a few labelled codes, such as a top-coded age, is still a number.</summary>
    private static bool IsCategory(Column column)
    {
        if (column is not NumberColumn { IsFactor: false } numbers)
        {
            return true;
        }

        IEnumerable<double> observed = numbers.Values.Where(value => !double.IsNaN(value));
        return observed.Distinct().Take(3).Count() <= 2
            || (numbers.Labels is { } labels && observed.All(labels.ContainsKey));
    }

    private void RequireObserved()
    {
        if (Gaps.Length > MostMissing * Column.Length)
        {
            throw new IpsException(
                $"{Name} is missing in {Wording.Count(Gaps.Length)} of {Wording.Count(Column.Length, "row")}, "
                    + "and a column that is over 90% missing is not imputed. "
                    + "Remove it from the terms, or keep only the rows where it was to be measured.",
                Name.Location
            );
        }
    }

    private void RequireFinite(Table table)
    {
        if (
            Column is NumberColumn numbers
            && Array.FindIndex(numbers.Values, value => Math.Abs(value) >= Largest) is >= 0 and int row
        )
        {
            throw new IpsException(
                $"{Name} is {(double.IsInfinity(numbers.Values[row]) ? "infinite" : "beyond 1e100")} "
                    + $"in row {Wording.Count(table.RowNumber(row))}. "
                    + "Make such values missing with let and ifelse, or leave those rows out with keep.",
                Name.Location
            );
        }
    }

    private void RequireRepeats(Levels levels)
    {
        if (levels.Count >= 20 && levels.Count > Observed.Length / 3)
        {
            throw new IpsException(
                $"{Name} has {Wording.Count(levels.Count)} different values in {Wording.Count(Observed.Length, "row")}, "
                    + $"such as {Wording.Quote(levels.Labels[0])}, so it looks like an identifier or a date, "
                    + $"not a category. Remove it from the terms, as in . - {Name}.",
                Name.Location
            );
        }
    }
}
