using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Regressions;

/// <summary>A generalised linear model, which solves Σ weight × A (Y − mean(A'γ + offset)) = 0.</summary>
internal sealed class Glm
{
    private readonly Basis basis;
    private readonly Equations solved;
    private readonly Arrowhead information;
    private readonly Compute compute;

    /// <summary>
    /// The weights include the rows' masses. <paramref name="model"/> names the regression in errors.
    /// </summary>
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
        basis = terms.Whiten(weights, model, compute).Stored();
        RequireSpread(outcome, weights, family, model);
        double[] sizes = Array.ConvertAll(weights, Math.Abs);
        Vectors.Scale(sizes, 1 / Vectors.Sum(sizes));
        double[] start = basis.Cross(sizes, compute);
        Vectors.Scale(
            start,
            family.Start(Vectors.Dot(sizes, outcome)) - (offset is null ? 0 : Level(offset, sizes, family))
        );

        Root<Equations> root = Newton.Solve(
            at => new Equations(basis, at, offset, outcome, weights, family, compute),
            start,
            isLinear: family == Family.Gaussian,
            compute
        );
        Coefficients = basis.OnDesign(Matrix.Over(root.At), compute).Data;
        information = root.Information ?? throw terms.NoRoot(Coefficients, weights, model);
        solved = root.Point;
    }

    public double[] Coefficients { get; }

    /// <summary>The fitted mean on every row, with or without weight.</summary>
    public double[] Means => solved.Means;

    /// <summary>Each coefficient's influence, where the weights are v times the masses.</summary>
    public Func<int, InfluenceFunction> InfluenceUnder(RowVariable v)
    {
        if (basis is LevelBasis levels)
        {
            return new LevelInfluence(levels, information, solved.Residuals, v, compute).Of;
        }

        var own = new Lazy<Matrix>(OwnInfluence);
        return column => v.InfluenceOf(own.Value.Column(column).ToArray());
    }

    /// <summary>H⁻¹ A (Y − mean), for terms that have a stored column each.</summary>
    public Matrix OwnInfluence()
    {
        Matrix rows = compute.Times(
            basis.Columns,
            compute.Times(information.InverseOfRest, basis.Transform.Transpose())
        );
        var influence = new Matrix(rows.Rows, rows.Columns);
        Products.AddScaledRows(influence, rows, solved.Residuals);
        return influence;
    }

    /// <summary>
    /// For a fit whose weights are the masses of some rows. E[u μ] owes it 1{used} e A' H⁻¹ E[u μ' A].
    /// </summary>
    public RowVariable Prediction(double[] mass)
    {
        // A result keeps this for its groups, past the call that made it.
        Compute later = compute.Unwatched;
        var coefficients = new FittedPart(basis.Kept.Length, gradient =>
        {
            Matrix lever = basis.Times(Matrix.Over(information.Solve(gradient, later)), 0, mass.Length, later);
            return Vectors.Times(solved.Residuals, lever.Data);
        });
        return new(Means, (rows, u, influence) =>
        {
            double Loading(int row, double factor) => mass[row] * factor * solved.Slope(row);
            double[] loadings = Vectors.Build(u.Length, i => Loading(rows?[i] ?? i, u[i]));
            influence.Owe(coefficients, basis.Cross(rows, loadings, later));
        });
    }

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
        private readonly Basis basis;
        private readonly double[] weights;
        private readonly Family family;
        private readonly Compute compute;

        public Equations(
            Basis basis,
            double[] at,
            double[]? offset,
            double[] outcome,
            double[] weights,
            Family family,
            Compute compute
        )
        {
            (this.basis, this.weights, this.family, this.compute) = (basis, weights, family, compute);
            double[] index = basis.Times(Matrix.Over(at), 0, outcome.Length, compute).Data;
            if (offset is not null)
            {
                Vectors.AddTo(index, offset, 1);
            }

            Means = Array.ConvertAll(index, family.Mean.Invoke);
            Residuals = Vectors.Build(outcome.Length, i => weights[i] == 0 ? 0 : outcome[i] - Means[i]);
            Score = basis.Cross(Vectors.Times(weights, Residuals), compute);
        }

        public double[] Means { get; }

        /// <summary>Zero on the rows that have no weight.</summary>
        public double[] Residuals { get; }

        public double[] Score { get; }

        public double Slope(int row) => family.Slope(Means[row]);

        public Arrowhead Information() =>
            basis.Gram(Vectors.Build(weights.Length, i => weights[i] == 0 ? 0 : weights[i] * Slope(i)), compute);
    }
}
