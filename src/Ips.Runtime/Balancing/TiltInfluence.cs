using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>
/// What E[u w] owes to the fit of one arm's weights. With γ = H⁻¹ E[e F u] and μ = F γ, that is
/// (T_i − E[T]) γ − (w_i μ_i − E[w μ]) + w_i (u_i − μ_i) h_i / (1 − h_i).
/// </summary>
internal sealed class TiltInfluence
{
    private const double LargestLeverage = 0.9;

    private readonly Arm arm;
    private readonly Conditions conditions;
    private readonly double[] e;
    private readonly Cholesky hessian;
    private readonly double[] sampleMass;
    private readonly Compute later;

    /// <summary>h / (1 − h) on the arm's rows, or null to leave that term out.</summary>
    private readonly double[]? inflation;

    /// <summary><paramref name="forms"/> has F_i H⁻¹ F_i' for each of the arm's rows, if the leverage is wanted.</summary>
    public TiltInfluence(
        Arm arm,
        Conditions conditions,
        double[] e,
        Cholesky hessian,
        double[]? forms,
        double[] sampleMass,
        Compute compute
    )
    {
        (this.arm, this.conditions, this.e, this.hessian) = (arm, conditions, e, hessian);
        (this.sampleMass, inflation) = (sampleMass, forms);
        for (int i = 0; i < inflation?.Length; i++)
        {
            double h = Math.Min(LargestLeverage, arm.Mass[i] * e[i] * forms![i]);
            inflation[i] = h / (1 - h);
        }

        later = compute.Unwatched;
    }

    /// <summary>Both arrays have a number for each row of the sample.</summary>
    public void Add(double[] u, double[] influence)
    {
        double[] own = Vectors.Take(u, arm.Rows);
        if (Array.TrueForAll(own, value => value == 0))
        {
            return;
        }

        var f = new TallMatrix(conditions.Columns, arm.Rows, later);
        double[] gamma = hessian.Solve(f.Cross(Vectors.Build(own.Length, i => arm.Mass[i] * e[i] * own[i])));
        double[] mu = f.Times(gamma),
            shares = conditions.Shares(gamma, later);
        double meanOfWMu = 0;
        for (int i = 0; i < own.Length; i++)
        {
            double w = arm.Floor + e[i];
            meanOfWMu += arm.Mass[i] * w * mu[i];
            influence[arm.Rows[i]] += (w * (own[i] - mu[i]) * (inflation?[i] ?? 0)) - (w * mu[i]);
        }

        Vectors.Shift(shares, meanOfWMu - Vectors.Dot(shares, sampleMass));
        Vectors.AddTo(influence, shares, 1);
    }
}
