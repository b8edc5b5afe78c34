using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The IPS objective from the weights and their Jacobians on every row, which serves for any kernel.</summary>
internal sealed class Imbalance : BalanceObjective
{
    private readonly ScoreFunction inverse;
    private readonly Kernel kernel;
    private readonly BalanceWeights? target;
    private readonly BalanceWeights[] arms;

    /// <summary>K S h_d / n for each imbalance.</summary>
    private readonly double[][] smoothed;

    private Matrix? curvature;

    public Imbalance(ScoreValues score, BalanceForm form, Kernel kernel, Compute compute)
        : base(score.Model.Width, form, compute)
    {
        this.kernel = kernel;
        inverse = new ScoreFunction(score, form.Population.Weight, compute);
        target = form.Target is null ? null : new BalanceWeights(form.Target, inverse, isNormalised: true, compute);
        arms = [.. form.Arms.Select(rule => new BalanceWeights(rule, inverse, form.IsNormalised, compute))];
        Matrix gaps = Matrix.FromColumns(Mass.Length, [.. arms.Select(arm => arm.Values)]);
        for (int d = 0; d < arms.Length && target is not null; d++)
        {
            Vectors.AddTo(gaps.Column(d), target.Values, -1);
        }

        Matrix product = kernel.Multiply(gaps, compute);
        smoothed = [.. arms.Select((_, d) => product.Column(d).ToArray())];
        Value = smoothed.Select((column, d) => Vectors.Dot(Vectors.Times(Mass, column), gaps.Column(d))).Sum();
    }

    public override double Value { get; }

    private double[] Mass => Model.Sample.Mass;

    private ScoreModel Model => inverse.Score.Model;

    public override double[] Gradient() => SumOverWeights(1, (weights, u) => Matrix.Over(weights.Gradient(u))).Data;

    public override Matrix Curvature() =>
        curvature ??= arms.Aggregate(new Matrix(Width, Width), (sum, arm) =>
            sum.Add(kernel.Gram(Jacobian(arm), Compute))
        );

    public override Matrix Remainder() => SumOverWeights(Width, (weights, u) => weights.Hessian(u));

    /// <summary>Whether a step from another point left every weight as it was.</summary>
    public bool HasSettledFrom(Imbalance before)
    {
        if (target is not null)
        {
            return false;
        }

        (double[] now, double[] earlier) = (inverse.Values, before.inverse.Values);
        double allowed = Still * Vectors.Dot(now, Mass);
        return Enumerable.Range(0, now.Length).All(i => Math.Abs(now[i] - earlier[i]) < allowed);
    }

    public override CoefficientInfluence Influence(bool centred)
    {
        var terms = new Matrix(Mass.Length, Width);
        foreach (BalanceWeights arm in arms)
        {
            Matrix v = kernel.Multiply(Jacobian(arm), Compute);
            AddProducts(terms, -1, arm.Values, v, centred && target is not null);
            if (target is not null)
            {
                AddProducts(terms, 1, target.Values, v, centred);
            }
        }

        return CoefficientInfluence.Of(Compute.Times(terms, InverseCurvature()));
    }

    protected override Matrix SquaredSlopes() =>
        Model.Hessian((j, l) => Vectors.Times(inverse.Slopes[j], inverse.Slopes[l]), Compute);

    /// <summary>Adds sign × w V, or when centred sign × w (V − E[w V]).</summary>
    private void AddProducts(Matrix terms, double sign, double[] w, Matrix v, bool centred)
    {
        double[] means = centred ? Compute.Cross(v, Vectors.Times(Mass, w)) : new double[Width];
        Compute.Columns(v, j =>
        {
            Span<double> from = v.Column(j),
                to = terms.Column(j);
            for (int i = 0; i < to.Length; i++)
            {
                to[i] += sign * w[i] * (from[i] - means[j]);
            }
        });
    }

    private Matrix Jacobian(BalanceWeights arm)
    {
        var jacobian = new Matrix(Mass.Length, Width);
        arm.AddJacobian(jacobian, 1);
        if (target is { IsFixed: false })
        {
            target.AddJacobian(jacobian, -1);
        }

        return jacobian;
    }

    /// <summary>A derivative of Σ_d E[h_d u_d], with u_d = K S h_d / n held fixed.</summary>
    private Matrix SumOverWeights(int columns, Func<BalanceWeights, double[], Matrix> derivative)
    {
        var sum = new Matrix(Width, columns);
        for (int d = 0; d < arms.Length; d++)
        {
            sum.Add(derivative(arms[d], smoothed[d]));
            if (target is { IsFixed: false })
            {
                sum.Add(derivative(target, smoothed[d]), -1);
            }
        }

        return sum;
    }
}
