using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Formulas;
using Ips.Lang.Syntax;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>
/// One variable of a term, by its place among the variables. A factor's contrasts start at its column 1.
/// </summary>
internal sealed record TermPart(int Variable, int FirstColumn);

/// <summary>Which columns of which variables each term multiplies.</summary>
internal sealed record TermLayout(bool HasIntercept, ImmutableArray<ImmutableArray<TermPart>> Terms)
{
    /// <summary>
    /// R's rule: a factor loses its first level when the rest of its term is already in the model. With no intercept,
    /// the first factor keeps it.
    /// </summary>
    public static TermLayout Of(TermList terms, IReadOnlyList<Variable> variables, IReadOnlyList<Covariate> covariates)
    {
        Dictionary<Variable, int> places = variables.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        HashSet<Term> earlier = [];
        bool spansConstant = terms.HasIntercept;
        List<ImmutableArray<TermPart>> layout = [];
        foreach (Term term in terms.Terms)
        {
            List<TermPart> parts = [];
            foreach (Variable variable in term.Variables)
            {
                bool isFactor = covariates[places[variable]].IsFactor;
                bool losesFirst =
                    isFactor && spansConstant && IsWithin(new Term(term.Variables.Remove(variable)), earlier);
                parts.Add(new TermPart(places[variable], losesFirst ? 1 : 0));
                spansConstant |= isFactor;
            }

            layout.Add([.. parts]);
            earlier.Add(term);
        }

        return new TermLayout(terms.HasIntercept, [.. layout]);
    }

    /// <summary>The number of columns, which can be beyond any integer's range.</summary>
    public double Width(IReadOnlyList<Covariate> covariates) =>
        (HasIntercept ? 1 : 0) + Terms.Sum(term => Width(term, covariates));

    public Matrix Multiply(IReadOnlyList<Covariate> covariates, int rows)
    {
        int width = (int)Width(covariates);

        // The design, as much again for its influence functions and kernel, and the columns that a fit and an effect make.
        MemoryBudget.Require(
            8.0 * rows * ((2.0 * width) + 16),
            $"A model of {Wording.Count(rows, "row")} and {Wording.Count(width, "column")}",
            "Use fewer terms or rows."
        );
        Matrix values = Matrix.Uninitialized(rows, width);
        int next = 0;
        if (HasIntercept)
        {
            values.Column(next++).Fill(1);
        }

        foreach ((string name, double[] column) in Terms.SelectMany(term => Products(term, covariates)))
        {
            if (Array.Exists(column, value => !(Math.Abs(value) < 1e100)))
            {
                throw new IpsException(
                    $"{name} has values beyond 1e100, too large to compute with. "
                        + "Rescale it, or read a code for missing with missing=."
                );
            }

            column.CopyTo(values.Column(next++));
        }

        return values;
    }

    /// <summary>What each column is made of, in the order of <see cref="Multiply"/>.</summary>
    public IEnumerable<ColumnPart[]> Parts(IReadOnlyList<CodedVariable> variables)
    {
        List<ColumnPart[]> columns = HasIntercept
            ?
            [
                [],
            ]
            : [];
        foreach (ImmutableArray<TermPart> term in Terms)
        {
            ColumnPart[][] products =
            [
                [],
            ];
            foreach ((int variable, int first) in term)
            {
                (Expression expression, Coding coding) = variables[variable];
                IEnumerable<ColumnPart> parts = coding
                    .Suffixes()
                    .Skip(first)
                    .Select(suffix => new ColumnPart(expression, suffix, coding is FactorCoding));
                products = [.. parts.SelectMany(part => products.Select(earlier => (ColumnPart[])[.. earlier, part]))];
            }

            columns.AddRange(products);
        }

        return columns;
    }

    private static bool IsWithin(Term rest, HashSet<Term> earlier) =>
        rest.Variables.IsEmpty
        || earlier.Contains(rest)
        || earlier.Any(other => rest.Variables.All(other.Variables.Contains));

    private static double Width(ImmutableArray<TermPart> term, IReadOnlyList<Covariate> covariates) =>
        term.Aggregate(1.0, (product, part) => product * (covariates[part.Variable].Names.Count - part.FirstColumn));

    /// <summary>Every product of the parts' columns, the first part varying fastest.</summary>
    private static IEnumerable<(string Name, double[] Column)> Products(
        ImmutableArray<TermPart> term,
        IReadOnlyList<Covariate> covariates
    )
    {
        int count = (int)Width(term, covariates);
        for (int combination = 0; combination < count; combination++)
        {
            List<string> names = [];
            double[]? product = null;
            int rest = combination;
            foreach ((int variable, int first) in term)
            {
                Covariate covariate = covariates[variable];
                (rest, int level) = Math.DivRem(rest, covariate.Names.Count - first);
                double[] column = covariate.Column(first + level);
                names.Add(covariate.Names[first + level]);
                product = product is null ? column : Vectors.Times(product, column);
            }

            yield return (string.Join(':', names), product!);
        }
    }
}
