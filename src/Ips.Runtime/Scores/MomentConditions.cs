using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The CBPS objective m̄'Wm̄ at one point, with W = R R'.</summary>
internal sealed class MomentConditions : ISquares
{
    private readonly ScoreModel model;
    private readonly (double[] Values, double[] Slopes, Func<double[]> Curves)[] moments;
    private readonly Matrix root;
    private readonly Compute compute;

    /// <summary>R' m̄.</summary>
    private readonly double[] residual;

    public MomentConditions(TwoArmScore score, IReadOnlyList<Moment> moments, Matrix root, Compute compute)
    {
        (model, this.root, this.compute) = (score.Model, root, compute);
        this.moments = [.. moments.Select(moment => moment.At(score, compute))];
        double[] means = [.. this.moments.SelectMany(moment => model.Gradient(_ => moment.Values, compute))];
        residual = compute.Cross(root, means);
        Value = Vectors.Dot(residual, residual);
    }

    public double Value { get; }

    /// <summary>R' G.</summary>
    private Matrix Jacobian =>
        field ??= Sum(m => compute.Cross(Part(m), model.Hessian((_, _) => moments[m].Slopes, compute)));

    public double[] Gradient() => compute.Cross(Jacobian, residual);

    public Matrix Curvature() => compute.Cross(Jacobian, Jacobian);

    public Matrix Remainder() =>
        Sum(m =>
        {
            double[] loadings = compute.Times(model.Columns, compute.Times(Part(m), residual));
            return model.Hessian((_, _) => Vectors.Times(moments[m].Curves(), loadings), compute);
        });

    /// <summary>−(G'WG)⁻¹ G'W m_i.</summary>
    public CoefficientInfluence Influence()
    {
        Matrix solver = compute.Times(Jacobian, new Spectrum(Curvature()).PseudoInverse(compute));
        var influence = new Matrix(model.Columns.Rows, model.Width);
        for (int m = 0; m < moments.Length; m++)
        {
            Matrix rows = compute.Times(model.Columns, compute.Times(Part(m), solver));
            Products.AddScaledRows(influence, rows, Array.ConvertAll(moments[m].Values, value => -value));
        }

        return CoefficientInfluence.Of(influence);
    }

    /// <summary>The rows of R that belong to one moment.</summary>
    private Matrix Part(int moment) => root.RowRange(moment * model.Width, model.Width);

    private Matrix Sum(Func<int, Matrix> term) =>
        Enumerable.Range(0, moments.Length).Select(term).Aggregate((sum, part) => sum.Add(part));
}
