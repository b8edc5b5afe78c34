using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>One weight of the IPS objective on every row, and its derivatives in the whitened coefficients.</summary>
internal sealed class BalanceWeights
{
    private readonly ScoreFunction inverse;
    private readonly bool isNormalised;
    private readonly Compute compute;

    /// <summary>What multiplies t/q on each row, over E[a] if the weight is normalised.</summary>
    private readonly double[] factors;

    /// <summary><paramref name="inverse"/> is t/q.</summary>
    public BalanceWeights(WeightRule rule, ScoreFunction inverse, bool isNormalised, Compute compute)
    {
        (this.inverse, this.isNormalised, this.compute) = (inverse, isNormalised, compute);
        Sample sample = Model.Sample;
        (int arms, int[] treatment, int[] modelled) = (sample.Arms, sample.Treatment, sample.Modelled);
        (double Constant, double Factor)[] cells = Array.ConvertAll(Vectors.Indices(arms * arms), cell =>
            rule(cell / arms, cell % arms)
        );
        IsFixed = Array.TrueForAll(cells, cell => cell.Factor == 0);
        Values = GC.AllocateUninitializedArray<double>(sample.Count);
        factors = GC.AllocateUninitializedArray<double>(sample.Count);
        for (int i = 0; i < Values.Length; i++)
        {
            (double constant, factors[i]) = cells[treatment[i] * arms + modelled[i]];
            Values[i] = constant + factors[i] * inverse.Values[i];
        }

        if (isNormalised)
        {
            double scale = 1 / Vectors.Dot(Values, sample.Mass);
            Vectors.Scale(Values, scale);
            Vectors.Scale(factors, scale);
        }
    }

    public double[] Values { get; }

    /// <summary>Whether the weight does not depend on the score.</summary>
    public bool IsFixed { get; }

    private ScoreModel Model => inverse.Score.Model;

    /// <summary>The gradient of log E[a], which is what normalising takes away.</summary>
    private double[] Shift =>
        field ??= isNormalised
            ? Model.Gradient(j => Vectors.Times(factors, inverse.Slopes[j]), compute)
            : new double[Model.Width];

    /// <summary>The gradient of E[w u] for a fixed u.</summary>
    public double[] Gradient(double[] u)
    {
        double[] loadings = SlopesInWeight(u);
        return Model.Gradient(j => Vectors.Times(loadings, inverse.Slopes[j]), compute);
    }

    /// <summary>The second derivative of E[w u] for a fixed u.</summary>
    public Matrix Hessian(double[] u)
    {
        (double[] loadings, double[] gradient, double[] shift) = (SlopesInWeight(u), Gradient(u), Shift);
        Matrix normalising = Matrix.Build(shift.Length, shift.Length, (i, j) =>
            gradient[i] * shift[j] + shift[i] * gradient[j]
        );
        return Model.Hessian((j, l) => Vectors.Times(loadings, inverse.Curves(j, l)), compute).Add(normalising, -1);
    }

    /// <summary>Adds sign × ∂w/∂β' to a matrix.</summary>
    public void AddJacobian(Matrix jacobian, double sign)
    {
        (double[] values, double[] shift, Matrix columns) = (Values, Shift, Model.Columns);
        compute.Columns(jacobian, j =>
        {
            double[] slopes = inverse.Slopes[j / columns.Columns];
            Span<double> x = columns.Column(j % columns.Columns),
                to = jacobian.Column(j);
            for (int i = 0; i < to.Length; i++)
            {
                to[i] += sign * (factors[i] * slopes[i] * x[i] - values[i] * shift[j]);
            }
        });
    }

    /// <summary>What a change in a row's t/q does to E[w u].</summary>
    private double[] SlopesInWeight(double[] u)
    {
        double mean = isNormalised ? Vectors.Dot(Vectors.Times(Model.Sample.Mass, Values), u) : 0;
        return Vectors.Build(u.Length, i => factors[i] * (u[i] - mean));
    }
}
