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

    /// <summary>
    /// The rows on which it moves with the score. Null means all, as it does for a normalised weight's Jacobian.
    /// </summary>
    public int[]? Moving => isNormalised ? null : field ??= Vectors.Where(factors.Length, row => factors[row] != 0);

    /// <summary>What a change in a row's t/q does to E[w u], for a fixed u.</summary>
    public double[] SlopesInWeight(double[] u)
    {
        double mean = isNormalised ? Vectors.Dot(Vectors.Times(Model.Sample.Mass, Values), u) : 0;
        double[] slopes = Vectors.Shifted(u, -mean);
        Vectors.Multiply(slopes, factors, slopes);
        return slopes;
    }

    /// <summary>
    /// What normalising takes from the second derivative of E[w u]. It is null for a weight that is not normalised.
    /// </summary>
    public Matrix? Normalising(double[] u)
    {
        if (!isNormalised)
        {
            return null;
        }

        (double[] loadings, double[] shift) = (SlopesInWeight(u), Shift);
        double[] gradient = Model.Gradient(j => Vectors.Times(loadings, inverse.Slopes[j]), compute);
        return Matrix.Build(shift.Length, shift.Length, (i, j) => gradient[i] * shift[j] + shift[i] * gradient[j]);
    }

    /// <summary>Adds sign × ∂w/∂β' to a matrix, which has the rows that are <see cref="Moving"/>.</summary>
    public void AddJacobian(Matrix jacobian, double sign)
    {
        (int[]? rows, double[] shift) = (Moving, Shift);
        (double[] values, double[] own) = (Vectors.On(Values, rows), Vectors.Scaled(Vectors.On(factors, rows), sign));
        Matrix columns = rows is null ? Model.Columns : Model.Columns.TakeRows(rows);
        double[][] slopes = Array.ConvertAll(inverse.Slopes, ofIndex => Vectors.Times(own, Vectors.On(ofIndex, rows)));
        compute.Columns(jacobian, j =>
        {
            Vectors.AddProducts(jacobian.Column(j), slopes[j / columns.Columns], columns.Column(j % columns.Columns));
            Vectors.AddTo(jacobian.Column(j), values, -sign * shift[j]);
        });
    }
}
