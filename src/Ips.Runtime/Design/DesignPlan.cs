using Ips.Lang.Diagnostics;
using Ips.Lang.Formulas;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

internal sealed record DesignMatrix(Matrix Values, IReadOnlyList<string> Names);

/// <summary>Terms resolved against a table. It builds R's <c>model.matrix</c>, and remembers the levels and transforms of its first build.</summary>
internal sealed class DesignPlan
{
    private readonly TermList terms;
    private readonly Dictionary<Expression, object> memory = [];

    /// <summary>A dot stands for the columns that are not <paramref name="reserved"/>.</summary>
    public DesignPlan(
        Expression formula,
        Scope scope,
        IReadOnlyCollection<string> reserved,
        bool alwaysIntercept = false
    )
    {
        terms = TermExpander.Expand(
            formula,
            scope.Terms,
            [.. scope.Table!.ColumnNames.Where(name => !reserved.Contains(name))]
        );
        terms = terms with { HasIntercept = terms.HasIntercept || alwaysIntercept };
        Location = formula.Location;
        foreach (Name name in terms.NamesUsed)
        {
            scope.RefuseClash(name, "terms");
        }

        foreach (string advice in terms.Idle.Distinct().Take(3))
        {
            scope.Warn("idle-term", advice);
        }

        Variables = [.. terms.Terms.SelectMany(term => term.Variables).Distinct()];
        foreach (
            Name removed in terms
                .Mentioned.Except(Variables)
                .SelectMany(variable => variable.Expression.Names())
                .Where(name => scope.Table.Find(name.Text) is null)
        )
        {
            scope.Evaluate(removed);
        }
    }

    public IReadOnlyList<Variable> Variables { get; }

    /// <summary>The expressions whose missing values decide which rows can be used.</summary>
    public IEnumerable<Expression> Sources => Variables.Select(Covariate.Source);

    private Location Location { get; }

    /// <summary>The first use of a column in the terms, if there is one.</summary>
    public Name? Uses(string column) =>
        Sources.SelectMany(source => source.Names()).FirstOrDefault(name => name.Text == column);

    /// <summary>The scope's table must have no missing value in <see cref="Sources"/>.</summary>
    public DesignMatrix Build(Scope scope)
    {
        scope = scope with { Memory = memory, Random = null };
        int rows = scope.Table!.RowCount;
        Dictionary<Variable, Covariate> covariates = Variables.ToDictionary(
            variable => variable,
            variable => Covariate.Of(variable, scope)
        );
        List<(Covariate Covariate, int First)[]> coded = Code(covariates);
        double count =
            coded.Sum(parts =>
                parts.Aggregate(1.0, (product, part) => product * (part.Covariate.Names.Count - part.First))
            ) + (terms.HasIntercept ? 1 : 0);
        if (count is 0 or > ScriptLimits.Columns)
        {
            throw new IpsException(
                count == 0
                    ? "The formula has no columns. Add a term."
                    : $"The formula makes {Wording.Number(count)} columns, and the limit is {Wording.Count(ScriptLimits.Columns)}. "
                        + "Interact fewer factors.",
                Location
            );
        }

        MemoryBudget.Require(
            8.0 * 8 * rows * count,
            $"A model of {Wording.Count(rows, "row")} and {Wording.Count((long)count, "column")}",
            "Use fewer terms or rows."
        );
        Matrix values = Matrix.Uninitialized(rows, (int)count);
        List<string> names = [];
        if (terms.HasIntercept)
        {
            values.Column(0).Fill(1);
            names.Add("(Intercept)");
        }

        coded.ForEach(parts => AddColumns(parts, values, names));
        return new DesignMatrix(values, names);
    }

    /// <summary>Every product of the parts' columns, the first part varying fastest.</summary>
    private static void AddColumns((Covariate Covariate, int First)[] parts, Matrix values, List<string> names)
    {
        int count = parts.Aggregate(1, (product, part) => product * (part.Covariate.Names.Count - part.First));
        for (int combination = 0; combination < count; combination++)
        {
            List<string> name = [];
            double[]? product = null;
            int rest = combination;
            foreach ((Covariate covariate, int first) in parts)
            {
                (rest, int level) = Math.DivRem(rest, covariate.Names.Count - first);
                name.Add(covariate.Names[first + level]);
                product = product is null
                    ? covariate.Column(first + level)
                    : Vectors.Times(product, covariate.Column(first + level));
            }

            names.Add(string.Join(':', name));
            if (Array.Exists(product!, value => !(Math.Abs(value) < 1e100)))
            {
                throw new IpsException(
                    $"{names[^1]} has values beyond 1e100, too large to compute with. Rescale it, or read a code for missing with missing=."
                );
            }

            product.CopyTo(values.Column(names.Count - 1));
        }
    }

    /// <summary>
    /// R's rule: a factor loses its first level when the rest of its term is already in the model. With no intercept, the first factor keeps it.
    /// </summary>
    private List<(Covariate Covariate, int First)[]> Code(Dictionary<Variable, Covariate> covariates)
    {
        HashSet<Term> earlier = [];
        bool spanned = terms.HasIntercept;
        List<(Covariate, int)[]> coded = [];
        foreach (Term term in terms.Terms)
        {
            int First(Variable variable)
            {
                if (!covariates[variable].IsFactor || !spanned)
                {
                    spanned |= covariates[variable].IsFactor;
                    return 0;
                }

                var rest = new Term(term.Variables.Remove(variable));
                return
                    rest.Variables.IsEmpty
                    || earlier.Contains(rest)
                    || earlier.Any(other => rest.Variables.All(other.Variables.Contains))
                    ? 1
                    : 0;
            }

            coded.Add([.. term.Variables.Select(variable => (covariates[variable], First(variable)))]);
            earlier.Add(term);
        }

        return coded;
    }
}
