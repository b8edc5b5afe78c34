using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Effects;

/// <summary>
/// κ can be negative, and a linear programme needs weights that are not. Abadie, Angrist and Imbens (2002) replace it
/// by an estimate of E[κ | Y, D, x].
/// </summary>
internal static class ProjectedKappa
{
    private const int Powers = 5;

    /// <summary>
    /// The least-squares fit of κ on the score's design and powers of Y within each arm, or 0 if that is negative.
    /// </summary>
    public static RowVariable Of(ArmWeighting weighting, double[] outcome, Compute compute)
    {
        Sample sample = weighting.Sample;
        double[] kappa = ComplierWeight.Kappa(weighting.Fit, compute).Values,
            projected = new double[sample.Count];
        for (int arm = 0; arm < sample.Arms; arm++)
        {
            int[] rows = Vectors.Where(sample.Count, i =>
                sample.Treatment[i] == arm && weighting.Filter.IsChosen(i) && weighting.Filter.IsPresent(i)
            );
            double[] mass = Vectors.Take(sample.Mass, rows);
            Matrix columns = Basis
                .Of(Design(sample.Design.TakeRows(rows).Whole, Vectors.Take(outcome, rows)), mass, compute)
                .Columns;
            double[] fitted = compute.Times(
                columns,
                compute.Cross(columns, Vectors.Times(mass, Vectors.Take(kappa, rows)))
            );
            for (int i = 0; i < rows.Length; i++)
            {
                projected[rows[i]] = Math.Max(fitted[i], 0);
            }
        }

        return weighting.Filtered(RowVariable.Fixed(projected));
    }

    /// <summary>The powers start from 0, so that the fit does not depend on how Y is standardised.</summary>
    private static Matrix Design(Matrix x, double[] y)
    {
        (double mean, double deviation) = (Descriptive.Mean(y), Descriptive.StandardDeviation(y));
        double[] standard = Array.ConvertAll(y, value => deviation > 0 ? (value - mean) / deviation : 0);
        return Matrix.Build(x.Rows, x.Columns + Powers + 1, (i, j) =>
            j < x.Columns ? x[i, j] : Math.Pow(standard[i], j - x.Columns)
        );
    }
}
