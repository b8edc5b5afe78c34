using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>
/// The rows on which some expression is missing because a column that it uses is. So
/// <c>ifelse(missing(x), 0, x)</c> loses no row, and <c>log(-1)</c> is left to be an error.
/// </summary>
internal sealed class MissingRows
{
    private readonly bool[] lost;
    private readonly OrderedDictionary<string, HashSet<int>> byColumn = [];

    public MissingRows(IEnumerable<Expression> expressions, Scope scope)
    {
        Table table = scope.Table!;
        lost = new bool[table.RowCount];
        scope = scope with { Warn = (_, _) => { } };
        foreach (Expression expression in expressions)
        {
            IEnumerable<string> names = expression.Names().Select(name => name.Text).Distinct();
            string[] gappy = [.. names.Where(name => table.Find(name) is { } column && HasGaps(column))];
            if (gappy.Length == 0)
            {
                continue;
            }

            Column result = scope.Rows(expression, asLabels: true);
            foreach (string name in gappy)
            {
                Column column = table.Find(name)!;
                foreach (int row in Vectors.Where(lost.Length, i => result.IsMissing(i) && column.IsMissing(i)))
                {
                    lost[row] = true;
                    byColumn.TryAdd(name, []);
                    byColumn[name].Add(row);
                }
            }
        }

        Complete = Vectors.Where(lost.Length, row => !lost[row]);
    }

    public int[] Complete { get; }

    public int Count => lost.Length - Complete.Length;

    public IEnumerable<string> Columns => byColumn.Keys;

    /// <summary>Such as "3 in x1 and 2 in x2".</summary>
    public string ByColumn =>
        Wording.List(byColumn.Select(pair => $"{Wording.Count(pair.Value.Count)} in {pair.Key}"), most: 20);

    /// <summary>The complete rows, with a warning that counts the others.</summary>
    public Table Drop(Scope scope)
    {
        if (Complete.Length == 0)
        {
            throw new IpsException(
                Count == 0
                    ? "The table has no rows."
                    : $"Every row has a missing value: {ByColumn}. Leave out the column that is mostly missing."
            );
        }

        if (Count > 0)
        {
            scope.Warn(
                "rows-dropped",
                $"{Wording.Count(Count)} of {Wording.Count(lost.Length)} rows were dropped "
                    + $"for missing values: {ByColumn}. "
                    + $"To drop them yourself, use keep !missing({Deparser.QuoteName(Columns.First())})."
            );
        }

        return scope.Table!.Take(Complete);
    }

    private static bool HasGaps(Column column) =>
        column is NumberColumn numbers
            ? Array.Exists(numbers.Values, double.IsNaN)
            : Array.IndexOf(((TextColumn)column).Values, null) >= 0;
}
