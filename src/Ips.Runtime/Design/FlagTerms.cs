using Ips.Lang.Diagnostics;
using Ips.Lang.Formulas;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>
/// A true-or-false variable is one column here, and a factor in R. That is mostly the same model, but not in
/// <c>x:flag</c> without <c>x</c>, or in <c>0 + flag</c>.
/// </summary>
internal static class FlagTerms
{
    /// <summary>R's design is not built if it is this many times as wide as ours, and is taken to differ.</summary>
    private const int WidestCompared = 8;

    /// <summary>Warns if R's columns would span something other than <paramref name="ours"/> on these rows.</summary>
    public static void Check(
        TermList terms,
        IReadOnlyList<Variable> variables,
        Covariate[] covariates,
        ModelMatrix ours,
        Warn warn
    )
    {
        if (!covariates.Any(covariate => covariate.IsFlag))
        {
            return;
        }

        Covariate[] asInR = Array.ConvertAll(covariates, covariate =>
            covariate.IsFlag ? AsFactor(covariate) : covariate
        );
        TermLayout layout = TermLayout.Of(terms, variables, asInR);

        // A flag's contrast is the flag itself, so only a flag that keeps both its levels can change anything.
        bool KeepsBothLevels(TermPart part) => covariates[part.Variable].IsFlag && part.FirstColumn == 0;
        TermPart[] parts = [.. layout.Terms.SelectMany(term => term).Where(KeepsBothLevels).Distinct()];
        if (parts.Length == 0)
        {
            return;
        }

        bool isComparable = layout.Width(asInR) <= WidestCompared * ours.Columns;
        if (isComparable && SpanTheSame(ours.Whole, layout.Multiply(asInR, ours.Rows).Whole))
        {
            return;
        }

        IEnumerable<string> places = terms
            .Terms.Where((_, i) => layout.Terms[i].Any(KeepsBothLevels))
            .Select(term => term.Label);
        string[] flags = [.. parts.Select(part => variables[part.Variable].Label)];
        warn(
            "flag-term",
            $"In {Wording.List(places)}, true and false count as 1 and 0. "
                + $"R would code {Wording.List(flags)} as a factor "
                + $"and fit another model. For R's, write {Wording.List(flags.Select(flag => $"factor({flag})"))}."
        );
    }

    private static Covariate AsFactor(Covariate flag) =>
        new(
            [flag.Names[0] + "FALSE", flag.Names[0] + "TRUE"],
            level => Array.ConvertAll(flag.Column(0), value => value == level ? 1.0 : 0.0),
            new FactorCoding([new Level("FALSE", 0), new Level("TRUE", 1)], ["FALSE", "TRUE"])
        );

    private static bool SpanTheSame(Matrix first, Matrix second)
    {
        Matrix both = Matrix.Uninitialized(first.Rows, first.Columns + second.Columns);
        for (int j = 0; j < both.Columns; j++)
        {
            (j < first.Columns ? first.Column(j) : second.Column(j - first.Columns)).CopyTo(both.Column(j));
        }

        int[] independent = Independent(both);
        bool firstSpansSecond = independent.All(j => j < first.Columns);
        return firstSpansSecond && Independent(second).Length == independent.Length;
    }

    private static int[] Independent(Matrix columns) =>
        Basis.Of(columns, Vectors.Filled(columns.Rows, 1.0 / columns.Rows), new Compute(1, default)).Kept;
}
