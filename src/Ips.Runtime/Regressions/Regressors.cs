using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Regressions;

/// <summary>The right side of a regression. No column is aliased on the whole sample.</summary>
internal sealed record Regressors(ModelMatrix Design, IReadOnlyList<string> Names)
{
    public Regressors Take(int[] rows) => this with { Design = Design.TakeRows(rows) };

    /// <summary>Less the columns that earlier ones span on the rows that have weight. No weight is negative.</summary>
    public Regressors WithoutAliased(double[] weights, Compute compute)
    {
        double total = Vectors.Sum(weights);
        int[] kept = total > 0 ? Basis.Of(Design, Array.ConvertAll(weights, w => w / total), compute).Kept : [];
        return kept.Length == 0 || kept.Length == Names.Count
            ? this
            : new Regressors(Design.TakeColumns(kept), [.. kept.Select(j => Names[j])]);
    }

    /// <summary>
    /// Orthonormal columns under the weights' sizes. <paramref name="model"/> names the regression in an error.
    /// </summary>
    public Basis Whiten(double[] weights, string model, Compute compute)
    {
        double[] sizes = Array.ConvertAll(weights, Math.Abs);
        double total = Vectors.Sum(sizes);
        if (!(total > 0 && double.IsFinite(total)))
        {
            throw new IpsException($"No row has weight in {model}. Lower trim=, or check the overlap of the arms.");
        }

        Vectors.Scale(sizes, 1 / total);
        Basis basis = Basis.Of(Design, sizes, compute);
        if (basis.Kept.Length < Names.Count)
        {
            throw new IpsException(
                $"The terms are aliased on the rows of {model}: "
                    + $"{Wording.List(Vectors.Indices(Names.Count).Except(basis.Kept).Select(j => Names[j]))} "
                    + "cannot be told from the others there. Remove the term, "
                    + "or merge the category that those rows lack."
            );
        }

        return basis;
    }

    /// <summary>The error for equations with no root, given the direction in which the coefficients ran off.</summary>
    public IpsException NoRoot(double[] direction, double[] weights, string model)
    {
        if (weights.Any(weight => weight < 0))
        {
            return new IpsException(
                $"There is no solution for {model}, under complier weights of both signs or through separation. "
                    + "Use fewer terms, a linear model or a stronger instrument."
            );
        }

        string[] culprits = Separation.Culprits(Design, Names, direction);
        string cause =
            culprits.Length == 0 || Design.Columns == 1
                ? "the outcome never varies"
                : $"{Wording.List(culprits)} predicts the outcome perfectly for some rows";
        return new IpsException(
            $"There is separation in {model}: {cause}, so a coefficient has no finite value. "
                + "Remove the term, merge its rare category, or use a linear model."
        );
    }
}
