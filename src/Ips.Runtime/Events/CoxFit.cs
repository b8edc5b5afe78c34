using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;

namespace Ips.Runtime.Events;

/// <summary>
/// Cox's model, or with competing events Fine and Gray's. It solves the score of <see cref="CoxEquations"/>.
/// </summary>
internal sealed class CoxFit
{
    private readonly RiskSets sets;
    private readonly CoxEquations solved;
    private readonly Compute compute;

    /// <summary>H⁻¹ for the whitened columns, and the triangle that takes their coefficients to the design's.</summary>
    private readonly Matrix inverse,
        transform;

    /// <summary>The first term must be the intercept, which has no coefficient. Strata are numbered from 0.</summary>
    public CoxFit(
        Regressors terms,
        FollowUp followUp,
        int[]? strata,
        bool efron,
        double[]? offset,
        double[] weights,
        Compute compute
    )
    {
        if (followUp.Competing is not null && (followUp.Entry is not null || strata is not null))
        {
            throw new IpsException(
                "Fine and Gray's model takes no entry times or strata(). "
                    + "Remove them, or remove competing= to model the hazard among those who are still at risk."
            );
        }

        this.compute = compute;
        string model = followUp.Competing is null ? "the Cox model" : "the Fine-Gray model";
        Basis basis = (terms with { Design = terms.Design.Whole }).Whiten(weights, model, compute);
        Cohort cohort = followUp.Weighted(weights);
        if (!Array.Exists(cohort.Endings, ending => ending == Ending.Event))
        {
            throw new IpsException(
                "No row that has weight has the event, so there is no hazard to model. Check how the event is coded."
            );
        }

        sets = new RiskSets(cohort, strata, efron);
        int width = basis.Kept.Length - 1;
        Matrix columns = basis.Columns.ColumnRange(1, width).TakeRows(cohort.Rows);
        CoxColumns.Centre(columns, sets, compute);
        if (CoxColumns.Flat(columns, cohort.Weights, compute) is [_, ..] flat)
        {
            throw NoContrast(flat.Select(j => terms.Names[j + 1]), strata is not null, model);
        }

        double[]? sortedOffset = offset is null ? null : Vectors.Take(offset, cohort.Rows);
        CoxEquations Evaluate(double[] at) => new(sets, columns, sortedOffset, at, compute);

        double[] start = new double[width];
        if (offset is not null && !Array.TrueForAll(Evaluate(start).Score, double.IsFinite))
        {
            throw new IpsException(
                $"The offset in {model} varies so much that its exponential overflows. "
                    + "An offset is on the log scale, so give the log of an exposure."
            );
        }

        Root<CoxEquations> root = Newton.Solve(Evaluate, start, isLinear: false, compute);
        transform = basis.Transform.RowRange(1, width).ColumnRange(1, width);
        Coefficients = compute.Times(transform, root.At);
        inverse = root.Information?.InverseOfRest ?? throw terms.NoRoot([0, .. Coefficients], weights, model);
        solved = root.Point;
    }

    public double[] Coefficients { get; }

    /// <summary>∂γ/∂W, and 0 on the rows that have no weight.</summary>
    public Matrix OwnInfluence() =>
        sets.Cohort.Unsorted(compute.Times(solved.Residuals, compute.Times(inverse, transform.Transpose())));

    /// <summary>The check of proportional hazards.</summary>
    public Trends Trends() => new(sets, solved, inverse, transform, compute);

    private static IpsException NoContrast(IEnumerable<string> names, bool hasStrata, string model) =>
        new(
            $"In {model}, {Wording.List(names)} is constant, or fixed by the other terms, "
                + "among the rows at risk at each event"
                + (hasStrata ? " in a stratum" : "")
                + ", so it cannot be told from the baseline hazard. Remove the term"
                + (hasStrata ? ", or use coarser strata()." : ".")
        );
}
