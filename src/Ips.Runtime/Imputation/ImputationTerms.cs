using System.Collections.Immutable;
using Ips.Lang.Formulas;
using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Imputation;

/// <summary>
/// The terms of an imputation, coded. A transform of a column with gaps is computed on its observed rows:
/// a gap is always filled with an observed row's value, so it can take that row's transform too.
/// </summary>
internal sealed class ImputationTerms
{
    private const int Complete = -1;

    private readonly TermLayout layout;
    private readonly Covariate[] covariates;

    /// <summary>For each variable, the place in <see cref="Incomplete"/> of the column that it follows.</summary>
    private readonly int[] follows;

    public ImputationTerms(Expression formula, Scope scope)
    {
        Table table = scope.Table!;

        // The checks of any formula: misspelt names, clashes and idle terms.
        _ = new DesignPlan(formula, scope, reserved: []);
        TermList terms = TermExpander.Expand(formula, scope.Terms, table.ColumnNames) with { HasIntercept = true };
        Variable[] variables = [.. terms.Terms.SelectMany(term => term.Variables).Distinct()];
        Expression[] written = Array.ConvertAll(variables, variable => variable.Expression);

        HashSet<string> inFactor = [.. written.SelectMany(variable => InFactor(variable, scope))];
        Named =
        [
            .. written
                .SelectMany(variable => ColumnsOf(variable, table))
                .DistinctBy(name => name.Text)
                .Select(name => new NamedColumn(name, table, inFactor.Contains(name.Text))),
        ];
        Incomplete = [.. Named.Where(column => column.Gaps.Length > 0)];

        follows = Array.ConvertAll(written, variable => Followed(variable, scope));
        covariates = [.. written.Select((variable, i) => Learn(variable, follows[i], scope))];
        layout = TermLayout.Of(terms, variables, covariates);
    }

    public NamedColumn[] Named { get; }

    public NamedColumn[] Incomplete { get; }

    /// <summary>The number of predictors, with the intercept.</summary>
    public double Width => layout.Width(covariates);

    /// <summary>The number of those that do not use one of the incomplete columns, and so can predict it.</summary>
    public double WidthFor(int column)
    {
        bool IsOfOthers(ImmutableArray<TermPart> term) => term.All(part => follows[part.Variable] != column);
        return (layout with { Terms = [.. layout.Terms.Where(IsOfOthers)] }).Width(covariates);
    }

    /// <summary>The intercept, then the columns of each term, on the table's rows in the given order.</summary>
    public Predictor[] Predictors(int[] order)
    {
        Multiplicand[][] coded = [.. covariates.Select((_, variable) => Code(variable, order))];
        List<Predictor> predictors = [new([])];
        foreach (ImmutableArray<TermPart> term in layout.Terms)
        {
            Predictor[] products = [new([])];
            foreach ((int variable, int first) in term)
            {
                products = [.. coded[variable][first..].SelectMany(next => products.Select(one => one.Times(next)))];
            }

            predictors.AddRange(products);
        }

        return [.. predictors];
    }

    private static IEnumerable<Name> ColumnsOf(Expression variable, Table table) =>
        variable.Names().Where(name => table.Find(name.Text) is not null).DistinctBy(name => name.Text);

    private static IEnumerable<Call> Calls(Expression variable, Scope scope) =>
        variable.Descendants().OfType<Call>().Where(scope.IsBuiltIn);

    private static IEnumerable<string> InFactor(Expression variable, Scope scope) =>
        Calls(variable, scope)
            .Where(call => call.Function is "factor" or "C" or "relevel")
            .SelectMany(call => call.Arguments.Take(1).OfType<Name>())
            .Select(name => name.Text);

    private int Followed(Expression variable, Scope scope)
    {
        string[] names = [.. ColumnsOf(variable, scope.Table!).Select(name => name.Text)];
        int place = Array.FindIndex(Incomplete, column => names.Contains(column.Name.Text));
        if (place < 0)
        {
            return Complete;
        }

        bool Has(params string[] functions) => Calls(variable, scope).Any(call => functions.Contains(call.Function));
        string? reason =
            Has("missing") ? "asks where its gaps are"
            : Has("lag", "lead", "cumsum", "cummax") ? "reads it in other rows"
            : names.Length > 1 ? "mixes it with another column"
            : null;
        return reason is null
            ? place
            : throw Evaluator.Mistake(
                $"{Incomplete[place].Name} has gaps, and {variable} {reason}, so that term cannot be kept up to date "
                    + "as they are filled. Name the columns themselves here (a:b is their product), "
                    + "and use the term in the model.",
                variable
            );
    }

    private Covariate Learn(Expression variable, int followed, Scope scope)
    {
        scope = scope with { Summaries = Summaries.ToLearn(), Random = null };
        if (followed != Complete)
        {
            NamedColumn column = Incomplete[followed];
            Table alone = scope.Table!.WithOnly([new(column.Name.Text, column.Column)]);
            scope = scope with { Table = alone.Take(column.Observed) };
        }

        // Labelled codes are numbers to a formula, but here they predict as the categories that they are drawn as.
        bool isCategory =
            variable is Name name && Named.Any(column => column.Name.Text == name.Text && column.Levels?.Count > 2);
        return isCategory
            ? FactorCoding.Learn(variable, scope.Rows(variable), scope.Warn)
            : Covariate.Learn(variable, scope);
    }

    private Multiplicand[] Code(int variable, int[] order)
    {
        int followed = follows[variable];
        Multiplicand Column(int index)
        {
            double[] values = covariates[variable].Column(index);
            return followed == Complete
                ? new(Vectors.Take(values, order), null)
                : new(
                    Vectors.Take(Vectors.Spread(values, Incomplete[followed].Observed, order.Length), order),
                    followed
                );
        }

        return [.. Enumerable.Range(0, covariates[variable].Names.Count).Select(Column)];
    }
}
