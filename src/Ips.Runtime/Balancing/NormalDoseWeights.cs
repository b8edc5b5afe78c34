using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>
/// The textbook weight for a dose: its normal density about its mean, over that about its least-squares fit.
/// </summary>
internal static class NormalDoseWeights
{
    /// <summary>A residual variance under this share of the dose's own is rounding error.</summary>
    private const double Rounding = 1e-14;

    /// <summary>Normalised, so that E[v] = 1. The fit always has an intercept.</summary>
    public static RowVariable Of(Matrix design, double[] dose, double[] mass, Compute compute)
    {
        compute.Report("dose's density");
        var alone = new Density(Matrix.Over(Vectors.Filled(dose.Length, 1)), dose, mass, compute);
        var given = new Density(Covariates.WithIntercept(design), dose, mass, compute);
        if (!(given.Variance > Rounding * alone.Variance && double.IsFinite(given.Variance)))
        {
            throw new IpsException(
                "The covariates predict the dose perfectly, so it has no density given them. "
                    + "Remove the terms that it was made from."
            );
        }

        // The largest ratio is taken out, so that none overflows. Normalising cancels it.
        double[] logs = Vectors.Build(dose.Length, row => alone.Log(row) - given.Log(row));
        double largest = logs.Max();
        double[] ratio = Vectors.Build(dose.Length, row => Math.Exp(logs[row] - largest));
        return Ratio(ratio, alone, given, mass).Normalised(mass);
    }

    private static RowVariable Ratio(double[] ratio, Density alone, Density given, double[] mass) =>
        new(ratio, (u, influence) =>
        {
            double[] pull = Vectors.Build(u.Length, row => mass[row] * u[row] * ratio[row]);
            Vectors.AddTo(influence, alone.InfluenceOfLogs(pull), 1);
            Vectors.AddTo(influence, given.InfluenceOfLogs(pull), -1);
        });

    /// <summary>
    /// A normal density about a least-squares fit, with residuals r and variance σ² = E[r²] n/(n − k).
    /// </summary>
    private sealed class Density
    {
        private readonly Basis basis;
        private readonly double[] residuals;
        private readonly Compute later;

        /// <summary>n/(n − k).</summary>
        private readonly double correction;

        public Density(Matrix design, double[] dose, double[] mass, Compute compute)
        {
            later = compute.Unwatched;
            (basis, residuals) = (Basis.Of(design, mass, compute), [.. dose]);
            Vectors.AddTo(residuals, Projected(Vectors.Times(dose, mass)), -1);
            correction = dose.Length / (double)(dose.Length - basis.Kept.Length);
            Variance = correction * Vectors.Dot(Vectors.Times(residuals, residuals), mass);
        }

        public double Variance { get; }

        /// <summary>Without the constant −½ log 2π.</summary>
        public double Log(int row) => -0.5 * (Math.Log(Variance) + (residuals[row] * residuals[row] / Variance));

        /// <summary>What Σ pull_j log density_j owes to each row, through the coefficients and the variance.</summary>
        public double[] InfluenceOfLogs(double[] pull)
        {
            // ∂/∂β is x r / σ², and in an orthonormal basis the influence of β is x r.
            double[] pulled = Vectors.Times(pull, residuals),
                throughFit = Projected(pulled);

            // ∂/∂σ² is (r²/σ² − 1) / 2σ², and the influence of σ² is r² n/(n − k) − σ².
            double slope = ((Vectors.Dot(pulled, residuals) / Variance) - Vectors.Sum(pull)) / (2 * Variance);
            return Vectors.Build(pull.Length, row =>
            {
                double r = residuals[row];
                return (throughFit[row] * r / Variance) + (slope * ((correction * r * r) - Variance));
            });
        }

        /// <summary>x x' × values, for the orthonormal x.</summary>
        private double[] Projected(double[] values) =>
            basis.Times(Matrix.Over(basis.Cross(values, later)), 0, values.Length, later).Data;
    }
}
