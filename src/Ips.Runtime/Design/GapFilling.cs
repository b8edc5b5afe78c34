using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>
/// <c>missing=indicator</c>: a number's gaps get its median and a column that marks them, and a category's a level
/// of their own.
/// </summary>
internal sealed class GapFilling
{
    private const string Level = "(missing)";

    /// <summary>Each column that has gaps, with its median, or with none for a category.</summary>
    private readonly OrderedDictionary<string, double?> fills = [];

    /// <summary>The medians are those of the scope's rows.</summary>
    public GapFilling(IEnumerable<DesignPlan> plans, Scope scope)
    {
        Expression[] sources = [.. plans.SelectMany(plan => plan.Sources)];
        IEnumerable<Call> calls = sources.SelectMany(source => source.Descendants()).OfType<Call>();
        HashSet<string> factors =
        [
            .. calls
                .Where(call => call.Function is "factor" or "C" or "relevel")
                .Select(call => call.Arguments.FirstOrDefault())
                .OfType<Name>()
                .Select(name => name.Text),
        ];
        foreach (Name name in sources.SelectMany(source => source.Names()).DistinctBy(name => name.Text))
        {
            if (
                scope.Table!.Find(name.Text) is { Problem: null } column
                && Enumerable.Range(0, column.Length).Any(column.IsMissing)
            )
            {
                bool isNumber = column is NumberColumn { IsFactor: false } && !factors.Contains(name.Text);
                fills[name.Text] = isNumber ? Median((NumberColumn)column, name, scope.Table) : null;
            }
        }
    }

    public IEnumerable<string> Columns => fills.Keys;

    /// <summary>Any rows with those columns filled. One that they lack is left for the formula to miss.</summary>
    public Table Apply(Table rows)
    {
        foreach ((string name, double? median) in fills)
        {
            rows = (rows.Find(name), median) switch
            {
                (NumberColumn numbers, { } value) => rows.With(
                        name,
                        numbers with
                        {
                            Values = Array.ConvertAll(numbers.Values, x => double.IsNaN(x) ? value : x),
                            IsLogical = false,
                            Spellings = null,
                        }
                    )
                    .With(
                        Indicator(name),
                        new NumberColumn(Array.ConvertAll(numbers.Values, x => double.IsNaN(x) ? 1.0 : 0))
                    ),
                ({ } category, null) => rows.With(name, WithLevel(category)),
                _ => rows,
            };
        }

        return rows;
    }

    /// <summary>
    /// The terms with an indicator for each filled number among them. Columns with the same gaps share the first's.
    /// </summary>
    public Expression WithIndicators(Expression terms, DesignPlan plan, Table rows)
    {
        List<(string Name, int[] Gaps)> marked = [];
        foreach (string name in fills.Keys.Where(name => fills[name] is not null && plan.Uses(name) is not null))
        {
            int[] gaps = Vectors.Where(rows.RowCount, rows.Find(name)!.IsMissing);
            if (!marked.Exists(earlier => earlier.Gaps.SequenceEqual(gaps)))
            {
                marked.Add((name, gaps));
            }
        }

        var plus = new Operator(terms.Location, "+");
        return marked is []
            ? terms
            : new Chain(
                new Group(terms.Location, terms),
                [.. marked.Select(one => new ChainLink(plus, new Name(terms.Location, Indicator(one.Name))))]
            );
    }

    private static string Indicator(string name) => $"{name}_missing";

    private static double Median(NumberColumn column, Name name, Table rows)
    {
        double[] known = [.. column.Values.Where(value => !double.IsNaN(value)).Order()];
        if (known is [] || rows.Find(Indicator(name.Text)) is not null)
        {
            throw Evaluator.Mistake(
                known is []
                    ? $"{name} is missing in every row, so it has no median. Remove it from the terms."
                    : $"missing=indicator adds a column {Indicator(name.Text)}, and the table has one already. "
                        + "Give yours another name.",
                name
            );
        }

        return Descriptive.Quantile(known, 0.5);
    }

    private static TextColumn WithLevel(Column column)
    {
        var levels = new Levels(column);
        return new TextColumn(
            Array.ConvertAll(levels.Codes(column), string? (code) => code < 0 ? Level : levels.Labels[code])
        )
        {
            LevelOrder = [.. levels.Labels.Append(Level).Distinct()],
            Title = column.Title,
        };
    }
}
