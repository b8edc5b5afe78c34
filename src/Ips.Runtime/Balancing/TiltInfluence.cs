using Ips.Runtime.Inference;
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
    private readonly FittedPart coefficients;

    /// <summary>h / (1 − h) on the arm's rows, or null to leave that term out.</summary>
    private readonly double[]? inflation;

    /// <summary>
    /// <paramref name="forms"/> has F_i H⁻¹ F_i' for each of the arm's rows, if the leverage is wanted.
    /// </summary>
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
        coefficients = new FittedPart(conditions.Target.Length, Times);
    }

    /// <summary>See <see cref="Debts"/>.</summary>
    public void Add(int[]? rows, double[] u, InfluenceFunction influence)
    {
        // The places among u, and among the arm's rows, of the rows that both have.
        int[]? found = rows is null ? null : Array.ConvertAll(rows, row => Array.BinarySearch(arm.Rows, row));
        int[] inU = found is null ? arm.Rows : Vectors.Where(found.Length, i => found[i] >= 0);
        int[]? inArm = found is null ? null : Vectors.Take(found, inU);
        if (Array.TrueForAll(inU, place => u[place] == 0))
        {
            return;
        }

        (double[] own, double[] tilt) = (Vectors.Take(u, inU), Vectors.On(e, inArm));
        if (inflation is not null)
        {
            double[] inflated = Vectors.On(inflation, inArm);
            for (int i = 0; i < inU.Length; i++)
            {
                influence.Own[inU[i]] += (arm.Floor + tilt[i]) * own[i] * inflated[i];
            }
        }

        Vectors.Multiply(own, tilt, own);
        Vectors.Multiply(own, Vectors.On(arm.Mass, inArm), own);
        influence.Owe(coefficients, new TallMatrix(conditions.Columns, Vectors.On(arm.Rows, inArm), later).Cross(own));
    }

    /// <summary>All the terms that have γ, given E[e F u].</summary>
    private double[] Times(double[] pull)
    {
        double[] gamma = hessian.Solve(pull);
        double[] mu = new TallMatrix(conditions.Columns, arm.Rows, later).Times(gamma),
            influence = conditions.Shares(gamma, later);
        double shift = -Vectors.Dot(influence, sampleMass);
        for (int i = 0; i < mu.Length; i++)
        {
            double w = arm.Floor + e[i];
            shift += arm.Mass[i] * w * mu[i];
            influence[arm.Rows[i]] -= w * mu[i] * (1 + (inflation?[i] ?? 0));
        }

        Vectors.Shift(influence, shift);
        return influence;
    }
}
