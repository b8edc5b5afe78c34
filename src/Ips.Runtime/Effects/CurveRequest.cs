using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Effects;

/// <summary>A curve that is a regression on the terms of one column.</summary>
/// <param name="Outcome">On the model's rows, with 0 where it is missing.</param>
/// <param name="Terms">The curve's, with the intercept first.</param>
/// <param name="At">The column's values that are asked for.</param>
/// <param name="TermsAt">The terms there, with a row for each value.</param>
internal abstract record CurveRequest(double[] Outcome, Regressors Terms, double[] At, Matrix TermsAt)
    : EstimateRequest(Outcome, Population.Everyone)
{
    public override CurveRequest Take(int[] rows) => (CurveRequest)base.Take(rows) with { Terms = Terms.Take(rows) };

    /// <summary>
    /// Also tests that the curve is flat: that its coefficients, but for the intercept, are all zero.
    /// </summary>
    public override EstimateSet Infer(EstimateSet set, Compute compute)
    {
        set = base.Infer(set, compute);
        Dictionary<EstimateKey, double> flat = Vectors
            .Where(set.Rows.Count, j => set.Rows[j].Key.IsAuxiliary)
            .GroupBy(j => new EstimateKey(set.Rows[j].Key.Group))
            .ToDictionary(slopes => slopes.Key, slopes => set.Test([.. slopes], JointTest.AllZero, compute));
        return set with
        {
            Rows = [.. set.Rows.Select(row => row with { FlatP = flat[new EstimateKey(row.Key.Group)] })],
        };
    }

    /// <summary>The curve's terms at one of <see cref="TermsAt"/>'s rows.</summary>
    protected double[] Point(int row) => Vectors.Build(TermsAt.Columns, j => TermsAt[row, j]);

    /// <summary>
    /// The coefficients that the test of flatness takes. Their influence has the residuals of a flat curve, as in a
    /// score test: the curve's own follow its few outermost rows, and with those the test rejects far too often.
    /// </summary>
    protected IEnumerable<Quantity> Slopes(Subgroup group, Func<int, Estimate> coefficient, double size) =>
        Enumerable
            .Range(1, Terms.Names.Count - 1)
            .Select(j => new Quantity(
                new EstimateKey(group.Label, Term: Terms.Names[j]) { IsAuxiliary = true },
                coefficient(j),
                size / Vectors.Largest(Terms.Design.Column(j))
            ));
}
