using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>
/// The rows on which some expression is missing because a column that it uses is, or a value is outside the levels of
/// <c>cut</c> or <c>factor</c>, or a model has no score or weight there. So
/// <c>ifelse(missing(x), 0, x)</c> loses no row, and <c>log(-1)</c> is left to be an error.
/// </summary>
internal sealed class MissingRows
{
    private readonly bool[] lost;
    private readonly OrderedDictionary<string, HashSet<int>> byColumn = [];
    private readonly Dictionary<string, Expression> causes = [];

    public MissingRows(IEnumerable<Expression> expressions, Scope scope)
    {
        Table table = scope.Table!;
        lost = new bool[table.RowCount];
        scope = scope with { Warn = (_, _) => { } };
        foreach (Expression expression in expressions)
        {
            IEnumerable<string> names = expression.Names().Select(name => name.Text).Distinct();
            string[] gappy = [.. names.Where(name => table.Find(name) is { } column && HasGaps(column))];
            Call[] calls = [.. expression.Descendants().OfType<Call>().Where(call => Functions.MakesGaps(call, scope))];
            if (gappy.Length == 0 && calls.Length == 0)
            {
                continue;
            }

            Column result = scope.Rows(expression, asLabels: true);
            foreach (string name in gappy)
            {
                Column column = table.Find(name)!;
                causes.TryAdd(name, new Name(expression.Location, name));
                Lose(name, Deparser.QuoteName(name), row => result.IsMissing(row) && column.IsMissing(row));
            }

            // A summary has no rows, and on new rows lacks the columns inside it.
            foreach (Call call in calls.Where(call => !IsSummarised(call, expression, scope)))
            {
                Column made = scope.Rows(call);
                Column? input = call.Function is "score" or "weight"
                    ? null
                    : scope.Rows(call.Arguments[0], asLabels: true);
                bool IsOwnGap(int row) => made.IsMissing(row) && input?.IsMissing(row) != true;
                causes.TryAdd(call.ToString(), call);
                Lose(call.ToString(), call.ToString(), row => result.IsMissing(row) && IsOwnGap(row));
            }
        }

        Complete = byColumn.Count == 0 ? Vectors.Indices(lost.Length) : Vectors.Where(lost.Length, row => !lost[row]);
    }

    public int[] Complete { get; }

    public int Count => lost.Length - Complete.Length;

    /// <summary>The first column or call that loses rows, as a script would write it.</summary>
    public string? FirstCause { get; private set; }

    /// <summary>Each column or call that loses rows, and how many.</summary>
    public (Expression Cause, int Rows)[] Causes => [.. byColumn.Select(pair => (causes[pair.Key], pair.Value.Count))];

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
                    + $"To drop them yourself, use keep !missing({FirstCause})."
            );
        }

        return scope.Table!.Take(Complete);
    }

    private static bool IsSummarised(Call call, Expression whole, Scope scope) =>
        whole
            .Descendants()
            .OfType<Call>()
            .Any(outer => Summarisers.IsSummary(outer, scope) && outer.Descendants().Contains(call));

    private void Lose(string cause, string written, Func<int, bool> isLost)
    {
        foreach (int row in Vectors.Where(lost.Length, isLost))
        {
            lost[row] = true;
            FirstCause ??= written;
            byColumn.TryAdd(cause, []);
            byColumn[cause].Add(row);
        }
    }

    private static bool HasGaps(Column column) =>
        column is NumberColumn numbers
            ? double.IsNaN(Vectors.Largest(numbers.Values))
            : Array.IndexOf(((TextColumn)column).Values, null) >= 0;
}
