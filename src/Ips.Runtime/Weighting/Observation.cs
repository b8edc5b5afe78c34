using Ips.Lang.Diagnostics;
using Ips.Runtime.Inference;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Weighting;

/// <summary>
/// Outcomes that are missing at random: the terms of <c>observed=</c>, and 1 where the outcome is present.
/// </summary>
internal sealed record Observation(ModelMatrix Design, IReadOnlyList<string> Names, int[] Present)
{
    public Observation Take(int[] rows) =>
        this with
        {
            Design = Design.TakeRows(rows),
            Present = Vectors.Take(Present, rows),
        };

    /// <summary>1{present}/q, where q is the logit of being present. Null when every outcome is.</summary>
    public RowVariable? Weight(SamplingDesign sampling, Compute compute)
    {
        if (!Present.Contains(0))
        {
            return null;
        }

        Sample sample = new(Design, Names, Present, null, sampling);
        ScoreFit fit;
        try
        {
            fit = ScoreFit.Of(
                sample,
                new ScoreOptions { Solver = ScoreOptions.MaximumLikelihood },
                new KernelCache(),
                withErrors: true,
                compute
            );
        }
        catch (IpsException error) when (error.IsSeparation)
        {
            throw NeverPresent(Names);
        }

        // A kind of row whose outcome is always present has q = 1, which does no harm.
        bool[] separated = fit.Values.Model.Separated;
        if (Present.Where((_, row) => separated[row]).Contains(0))
        {
            throw NeverPresent(fit.Kept.Where(fit.IsSeparated).Select(j => Names[j]));
        }

        if (!fit.Converged)
        {
            throw new IpsException("The logit of observed= did not converge. Use fewer terms there.");
        }

        return fit.Variable((p, present) => present == 1 ? 1 / p[1] : 0, compute);
    }

    private static IpsException NeverPresent(IEnumerable<string> columns) =>
        new(
            $"The terms of observed= ({Wording.List(columns.Where(name => name != "(Intercept)"))}) mark out rows "
                + "whose outcome is never present, so no other rows can stand for them. "
                + "Merge that category, or leave it out with keep before the model. "
                + "observed= takes the covariates that predict a loss, and no column that records it."
        );
}
