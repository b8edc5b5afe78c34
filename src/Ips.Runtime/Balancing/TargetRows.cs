using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>
/// The rows whose means the arms are to have: everyone, or one arm. t is 1 / their mass on them, and 0 elsewhere.
/// </summary>
internal sealed class TargetRows
{
    private readonly int sampleRows;
    private readonly double t;

    public TargetRows(int[] rows, double[] mass)
    {
        (Rows, Shares, sampleRows) = (rows, Vectors.Take(mass, rows), mass.Length);
        t = 1 / Vectors.Sum(Shares);
        Vectors.Scale(Shares, t);
    }

    public int[] Rows { get; }

    /// <summary>Each of those rows' mass times t. They sum to 1.</summary>
    public double[] Shares { get; }

    /// <summary>The conditions E[w F] = E[t F].</summary>
    public Conditions MeansOf(BlockColumns columns, Compute compute) =>
        new Means(this, columns, new TallMatrix(columns, Rows, compute).Cross(Shares));

    private sealed class Means(TargetRows rows, BlockColumns columns, double[] means) : Conditions(columns, means)
    {
        /// <summary>T_i = t_i F_i − (t_i − 1) E[t F], so (T_i − E[T]) γ = t_i (F_i − E[t F]) γ.</summary>
        public override double[] Shares(double[] gamma, Compute compute)
        {
            double[] fitted = new TallMatrix(Columns, rows.Rows, compute).Times(gamma),
                shares = new double[rows.sampleRows];
            double mean = Vectors.Dot(Target, gamma);
            for (int i = 0; i < fitted.Length; i++)
            {
                shares[rows.Rows[i]] = rows.t * (fitted[i] - mean);
            }

            return shares;
        }
    }
}
