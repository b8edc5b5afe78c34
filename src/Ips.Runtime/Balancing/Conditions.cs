using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>Columns F, and the means that weights are to give them. T_i is row i's share of those means.</summary>
internal abstract class Conditions(BlockColumns columns, double[] target)
{
    /// <summary>F.</summary>
    public BlockColumns Columns => columns;

    /// <summary>E[T].</summary>
    public double[] Target => target;

    /// <summary>T_i γ on every row of the sample, give or take a constant.</summary>
    public abstract double[] Shares(double[] gamma, Compute compute);

    /// <summary>These conditions, and then the others.</summary>
    public Conditions And(Conditions others) => new Both(this, others);

    private sealed class Both(Conditions first, Conditions second)
        : Conditions(first.Columns.Beside(second.Columns), [.. first.Target, .. second.Target])
    {
        public override double[] Shares(double[] gamma, Compute compute)
        {
            double[] shares = first.Shares(gamma[..first.Target.Length], compute);
            Vectors.AddTo(shares, second.Shares(gamma[first.Target.Length..], compute), 1);
            return shares;
        }
    }
}

/// <summary>
/// Conditions that need only nearly hold: their coefficients c cost c' M c, times the penalty. A null M is the
/// identity.
/// </summary>
internal sealed record LooseConditions(Conditions Conditions, Matrix? Metric = null);
