using System.Collections.Immutable;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Design;

/// <summary>
/// All that a formula learnt from the rows of its fit, and none of those rows. With it, a new row gets the same
/// columns, whatever rows come with it. It is immutable.
/// </summary>
/// <param name="Columns">The columns that new rows must have.</param>
/// <param name="Parameters">The params that the variables use.</param>
/// <param name="Summaries">Numbers such as <c>mean(x)</c>, each under its exact text.</param>
/// <param name="Variables">The columns and transforms that the terms multiply.</param>
/// <param name="Layout">The terms.</param>
internal sealed record DesignSchema(
    ImmutableArray<SourceColumn> Columns,
    ImmutableDictionary<string, Value> Parameters,
    ImmutableDictionary<string, double> Summaries,
    ImmutableArray<CodedVariable> Variables,
    TermLayout Layout
)
{
    /// <summary>The design of the rows that have no missing covariate, and which rows those are.</summary>
    /// <exception cref="IpsException">
    /// A column is absent or has an unusable type, a level is new, or a term depends on other rows.
    /// </exception>
    public (DesignMatrix Design, int[] Complete) Build(
        Table rows,
        IReadOnlyDictionary<string, Func<double[], double>> hostFunctions,
        Warn? warn = null
    )
    {
        Table asFitted = rows.WithOnly(Columns.Select(column => KeyValuePair.Create(column.Name, column.From(rows))));
        var scope = new Scope
        {
            Table = asFitted,
            Parameters = Parameters,
            HostFunctions = hostFunctions,
            Summaries = Expressions.Summaries.Frozen(Summaries),
        };
        IEnumerable<Expression> sources = Variables.Select(variable => Covariate.Source(variable.Expression, scope));
        int[] complete = new MissingRows(sources, scope).Complete;
        if (warn is not null && complete.Length < rows.RowCount)
        {
            // A value outside the fit's cut or factor loses its row although nothing is missing, and says so when
            // evaluated.
            sources.ToList().ForEach(source => (scope with { Warn = warn }).Rows(source));
        }

        scope = scope with { Table = asFitted.Take(complete) };

        Covariate[] covariates = [.. Variables.Select(variable => Covariate.Of(variable, scope))];
        return (new DesignMatrix(Layout.Multiply(covariates, complete.Length), this), complete);
    }
}

/// <summary>
/// A variable of a formula, and how its values become columns. <see cref="Deparser.PrintExactly"/> gives text that
/// parses back.
/// </summary>
internal sealed record CodedVariable(Expression Expression, Coding Coding);
