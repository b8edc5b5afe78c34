using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Regressions;

/// <summary>A generalised linear model, which solves Σ weight × A (Y − mean(A'γ + offset)) = 0.</summary>
internal sealed class Glm : IRegressionFit
{
    private readonly Basis basis;
    private readonly Equations solved;
    private readonly Matrix inverse;
    private readonly Compute compute;

    /// <summary>The weights include the rows' masses. <paramref name="model"/> names the regression in errors.</summary>
    public Glm(
        Regressors terms,
        double[] outcome,
        double[] weights,
        Family family,
        string model,
        Compute compute,
        double[]? offset = null
    )
    {
        this.compute = compute;
        basis = terms.Whiten(weights, model, compute);
        RequireSpread(outcome, weights, family, model);
        double[] sizes = Array.ConvertAll(weights, Math.Abs);
        Vectors.Scale(sizes, 1 / Vectors.Sum(sizes));
        double[] start = compute.Cross(basis.Columns, sizes);
        Vectors.Scale(
            start,
            family.Start(Vectors.Dot(sizes, outcome)) - (offset is null ? 0 : Level(offset, sizes, family))
        );

        Root<Equations> root = Newton.Solve(
            at => new Equations(basis.Columns, at, offset, outcome, weights, family, compute),
            start,
            isLinear: family == Family.Gaussian,
            compute
        );
        Coefficients = compute.Times(basis.Transform, root.At);
        inverse = root.InverseInformation ?? throw terms.NoRoot(Coefficients, weights, model);
        solved = root.Point;
    }

    public double[] Coefficients { get; }

    /// <summary>The fitted mean on every row, with or without weight.</summary>
    public double[] Means => solved.Means;

    /// <summary>H⁻¹ A (Y − mean).</summary>
    public Matrix OwnInfluence()
    {
        Matrix rows = compute.Times(basis.Columns, compute.Times(inverse, basis.Transform.Transpose()));
        var influence = new Matrix(rows.Rows, rows.Columns);
        Products.AddScaledRows(influence, rows, solved.Residuals);
        return influence;
    }

    /// <summary>For a fit whose weights are the masses of some rows. E[u μ] owes it 1{used} e A' H⁻¹ E[u μ' A].</summary>
    public RowVariable Prediction(double[] mass) => new(Means, (u, influence) =>
        {
            double[] loadings = Vectors.Build(u.Length, i => mass[i] * u[i] * solved.Slope(i));
            double[] lever = compute.Times(
                basis.Columns,
                compute.Times(inverse, compute.Cross(basis.Columns, loadings))
            );
            Vectors.AddTo(influence, Vectors.Times(solved.Residuals, lever), 1);
        });

    /// <summary>
    /// The one number that stands for an offset at the start: for a rate, the log of the mean exposure.
    /// </summary>
    private static double Level(double[] offset, double[] shares, Family family)
    {
        double top = offset.Where((_, row) => shares[row] > 0).Max();
        return family == Family.Poisson
            ? top + Math.Log(Vectors.Dot(shares, Array.ConvertAll(offset, value => Math.Exp(Math.Min(value - top, 0)))))
            : Vectors.Dot(shares, offset);
    }

    private static void RequireSpread(double[] outcome, double[] weights, Family family, string model)
    {
        foreach (double bound in (double[])[family.Range.Least, family.Range.Most])
        {
            if (double.IsFinite(bound) && outcome.Where((_, row) => weights[row] != 0).All(value => value == bound))
            {
                throw new IpsException(
                    $"There is separation in {model}: every outcome there is {(bound == 0 ? 0 : 1)}, "
                        + $"which a {family.Model} model cannot fit. Use family=gaussian."
                );
            }
        }
    }

    private sealed class Equations : IEquations
    {
        private readonly Matrix columns;
        private readonly double[] weights;
        private readonly Family family;
        private readonly Compute compute;

        public Equations(
            Matrix columns,
            double[] at,
            double[]? offset,
            double[] outcome,
            double[] weights,
            Family family,
            Compute compute
        )
        {
            (this.columns, this.weights, this.family, this.compute) = (columns, weights, family, compute);
            double[] index = compute.Times(columns, at);
            if (offset is not null)
            {
                Vectors.AddTo(index, offset, 1);
            }

            Means = Array.ConvertAll(index, family.Mean.Invoke);
            Residuals = Vectors.Build(outcome.Length, i => weights[i] == 0 ? 0 : outcome[i] - Means[i]);
            Score = compute.Cross(columns, Vectors.Times(weights, Residuals));
        }

        public double[] Means { get; }

        /// <summary>Zero on the rows that have no weight.</summary>
        public double[] Residuals { get; }

        public double[] Score { get; }

        public double Slope(int row) => family.Slope(Means[row]);

        public Matrix Information() =>
            compute.WeightedGram(
                columns,
                Vectors.Build(weights.Length, i => weights[i] == 0 ? 0 : weights[i] * Slope(i))
            );
    }
}
