using Ips.Lang.Diagnostics;
using Ips.Lang.Formulas;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>A design's numbers, and the schema that builds the same columns for other rows.</summary>
internal sealed record DesignMatrix(ModelMatrix Values, DesignSchema Schema)
{
    public IReadOnlyList<DesignColumn> Columns =>
        field ??= DesignColumn.ToldApart([
            .. Schema.Layout.Parts(Schema.Variables).Select(parts => new DesignColumn(parts)),
        ]);

    public IReadOnlyList<string> Names => field ??= [.. Columns.Select(column => column.Name)];

    private ILookup<string, DesignColumn> ByName => field ??= Columns.ToLookup(column => column.Name);

    public DesignColumn this[string name] => ByName[name].First();
}

/// <summary>
/// Terms resolved against a table's column names. It builds R's <c>model.matrix</c>, and is immutable.
/// </summary>
internal sealed class DesignPlan
{
    private readonly TermList terms;
    private readonly Expression formula;
    private readonly IReadOnlyCollection<string> reserved;

    /// <summary>A dot stands for the columns that are not <paramref name="reserved"/>.</summary>
    public DesignPlan(
        Expression formula,
        Scope scope,
        IReadOnlyCollection<string> reserved,
        bool alwaysIntercept = false
    )
    {
        string[] dotColumns = [.. scope.Table!.ColumnNames.Where(name => !reserved.Contains(name))];
        terms = TermExpander.Expand(formula, scope.Terms, dotColumns);
        terms = terms with { HasIntercept = terms.HasIntercept || alwaysIntercept };
        (this.formula, this.reserved) = (formula, reserved);
        Variables = [.. terms.Terms.SelectMany(term => term.Variables).Distinct()];
        Sources = [.. Variables.Select(variable => Covariate.Source(variable.Expression, scope))];
        foreach (Name name in terms.NamesUsed)
        {
            scope.RefuseClash(name, "terms");
        }

        foreach (string advice in terms.Idle.Distinct().Take(3))
        {
            scope.Warn("idle-term", advice);
        }

        // A removed term is never built, but a misspelt one must still be an error.
        IEnumerable<Name> removed = terms
            .Mentioned.Except(Variables)
            .SelectMany(variable => variable.Expression.Names());
        foreach (
            Name name in removed.Where(name =>
                scope.Table.Find(name.Text) is null && !scope.Models.ContainsKey(name.Text)
            )
        )
        {
            scope.Evaluate(name);
        }
    }

    public IReadOnlyList<Variable> Variables { get; }

    /// <summary>The expressions whose missing values decide which rows can be used.</summary>
    public IEnumerable<Expression> Sources { get; }

    /// <summary>
    /// The same terms on a filled table, with the indicators of the gaps that some <paramref name="rows"/> had.
    /// </summary>
    public DesignPlan WithIndicators(GapFilling filling, Table rows, Scope filled) =>
        new(
            filling.WithIndicators(formula, this, rows),
            filled with
            {
                Warn = (_, _) => { },
            },
            [.. reserved, .. filled.Table!.ColumnNames.Except(rows.ColumnNames)],
            terms.HasIntercept
        );

    /// <summary>The first use of a column in the terms, if there is one.</summary>
    public Name? Uses(string column) =>
        Sources.SelectMany(source => source.Names()).FirstOrDefault(name => name.Text == column);

    /// <summary>
    /// Learns levels and transforms from the scope's table, which must have no missing value in <see cref="Sources"/>.
    /// For the same columns on other rows, use the result's schema.
    /// </summary>
    public DesignMatrix Build(Scope scope)
    {
        Summaries summaries = Summaries.ToLearn();
        scope = scope with { Summaries = summaries, Random = null };
        Covariate[] covariates = [.. Variables.Select(variable => Covariate.Learn(variable.Expression, scope))];
        TermLayout layout = TermLayout.Of(terms, Variables, covariates);
        RequireWidth(layout.Width(covariates));
        ModelMatrix values = layout.Multiply(covariates, scope.Table!.RowCount);
        FlagTerms.Check(terms, Variables, covariates, values, scope.Warn);

        CodedVariable[] coded =
        [
            .. Variables.Select((variable, i) => new CodedVariable(variable.Expression, covariates[i].Coding)),
        ];
        var schema = new DesignSchema(
            SchemaInputs.Columns(coded, scope),
            SchemaInputs.Parameters(coded, scope),
            summaries.Known,
            [.. coded],
            layout
        );
        return new DesignMatrix(values, schema);
    }

    private void RequireWidth(double columns)
    {
        if (columns == 0)
        {
            throw new IpsException("The formula has no columns. Add a term.", formula.Location);
        }

        if (columns > ScriptLimits.Columns)
        {
            throw ScriptLimits.Exceeded(
                $"The formula makes {Wording.Number(columns)} columns, "
                    + $"and the limit is {Wording.Count(ScriptLimits.Columns)}. "
                    + "Interact fewer factors.",
                formula.Location
            );
        }
    }
}
