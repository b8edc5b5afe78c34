using System.Collections.Immutable;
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

    public ModelMatrix Multiply(IReadOnlyList<Covariate> covariates, int rows)
    {
        int largest = LargestFactor(covariates);
        LevelColumns? levels = largest < 0 ? null : LevelsOf(largest, covariates, rows);
        int width = (int)Width(covariates) - (levels?.Count ?? 0);
        ModelMatrix.RequireMemory(rows, width, "Use fewer terms or rows.");
        Matrix values = Matrix.Uninitialized(rows, width);
        int next = 0;
        if (HasIntercept)
        {
            values.Column(next++).Fill(1);
        }

        IEnumerable<ImmutableArray<TermPart>> others = Terms.Where((_, place) => place != largest);
        foreach ((string name, double[] column) in others.SelectMany(term => Products(term, covariates)))
        {
            if (!(Vectors.Largest(column) < 1e100))
            {
                throw new IpsException(
                    $"{name} has values beyond 1e100, too large to compute with. "
                        + "Rescale it, or read a code for missing with missing=."
                );
            }

            column.CopyTo(values.Column(next++));
        }

        return new ModelMatrix(values, levels);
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

    /// <summary>The place of the widest term that has factors alone, or −1 if none has many columns.</summary>
    private int LargestFactor(IReadOnlyList<Covariate> covariates)
    {
        bool HasFactorsAlone(ImmutableArray<TermPart> term) =>
            term.All(part => covariates[part.Variable].Codes is not null);
        double[] widths = Vectors.Build(Terms.Length, place =>
            HasFactorsAlone(Terms[place]) ? Width(Terms[place], covariates) : 0
        );
        double widest = Vectors.Largest(widths);
        return widest < LevelColumns.Least ? -1 : Array.IndexOf(widths, widest);
    }

    /// <summary>Which column of a term of factors each row has, in the order of <see cref="Products"/>.</summary>
    private LevelColumns LevelsOf(int place, IReadOnlyList<Covariate> covariates, int rows)
    {
        int[] ofRow = new int[rows];
        int count = 1;
        foreach ((int variable, int first) in Terms[place])
        {
            int[] codes = covariates[variable].Codes!;
            for (int row = 0; row < rows; row++)
            {
                ofRow[row] = ofRow[row] < 0 || codes[row] < first ? -1 : ofRow[row] + (count * (codes[row] - first));
            }

            count *= covariates[variable].Names.Count - first;
        }

        int before = (HasIntercept ? 1 : 0) + (int)Terms.Take(place).Sum(term => Width(term, covariates));
        return new LevelColumns(before, count, ofRow);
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
