using Ips.Runtime.Effects;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Staggered;

/// <summary>
/// Least squares on the controls, for the cells that share their units and base period. Only the outcome differs
/// between those, so the terms are made orthonormal once, and each fit is then a projection.
/// </summary>
internal sealed record ControlRegression : OutcomeModel
{
    /// <summary>The controls' masses over their total, and 0 for the cohort.</summary>
    private readonly double[] shares;
    private readonly double total;

    /// <summary>B, with B' diag(shares) B = I.</summary>
    private readonly Matrix basis;

    public ControlRegression(Regressors terms, Sample cell, Compute compute)
        : base(terms, Family.Gaussian)
    {
        shares = Vectors.Build(cell.Count, unit => cell.Treatment[unit] == 0 ? cell.Mass[unit] : 0);
        total = Vectors.Sum(shares);
        Vectors.Scale(shares, 1 / total);
        var spanned = Basis.Of(terms.Design, shares, compute);
        basis = spanned.Columns;

        // A term that does not vary in the cell is no loss. One that the controls alone lack is.
        Lacking =
            spanned.Kept.Length == terms.Names.Count
                ? []
                : [.. Basis.Of(terms.Design, cell.Mass, compute).Kept.Except(spanned.Kept).Select(j => terms.Names[j])];
    }

    /// <summary>The terms that are aliased among the controls, and not in the whole cell.</summary>
    public string[] Lacking { get; }

    public override OutcomeModel Within(Func<int, bool> isUsed, Sample sample, Compute compute) => this;

    /// <summary>μ = B B' diag(shares) Y. E[u μ] owes the fit 1{control} (Y − μ) B' E[u B] / total.</summary>
    public override RowVariable Predict(
        double[] outcome,
        Func<int, bool> isUsed,
        string arm,
        Sample sample,
        Compute compute
    )
    {
        double[] Project(double[] values, double[] weights) =>
            compute.Times(basis, compute.Cross(basis, Vectors.Times(values, weights)));

        double[] means = Project(outcome, shares);
        return new RowVariable(means, (u, influence) =>
        {
            double[] residuals = Vectors.Build(means.Length, unit => isUsed(unit) ? outcome[unit] - means[unit] : 0);
            Vectors.AddTo(influence, Vectors.Times(residuals, Project(u, sample.Mass)), 1 / total);
        });
    }
}
