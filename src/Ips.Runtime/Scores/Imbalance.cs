using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The IPS objective from the weights and their Jacobians on every row, which serves for any kernel.</summary>
internal sealed class Imbalance : BalanceObjective
{
    private readonly ScoreFunction inverse;
    private readonly RowKernel kernel;
    private readonly BalanceWeights? target;
    private readonly BalanceWeights[] arms;

    /// <summary>K S h_d / n for each imbalance.</summary>
    private readonly double[][] smoothed;

    private Matrix? curvature;

    public Imbalance(ScoreValues score, BalanceForm form, RowKernel kernel, Compute compute)
        : base(score.Model.Width, form, compute)
    {
        this.kernel = kernel;
        inverse = ScoreFunction.WeightFor(form.Population, score, compute);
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

    /// <summary>
    /// The weights that move, each with its sign and its u_d = K S h_d / n. The objective's slope is that of Σ ± E[w
    /// u].
    /// </summary>
    private IEnumerable<(BalanceWeights Weights, double Sign, double[] U)> Terms =>
        arms.SelectMany(
            (arm, d) =>
                target is { IsFixed: false }
                    ? new[] { (arm, 1.0, smoothed[d]), (target, -1.0, smoothed[d]) }
                    : [(arm, 1.0, smoothed[d])]
        );

    /// <summary>What a change in a row's t/q does to that sum.</summary>
    private double[] Loadings
    {
        get
        {
            if (field is null)
            {
                field = new double[Mass.Length];
                foreach ((BalanceWeights weights, double sign, double[] u) in Terms)
                {
                    Vectors.AddTo(field, weights.SlopesInWeight(u), sign);
                }
            }

            return field;
        }
    }

    public override double[] Gradient() => Model.Gradient(j => Vectors.Times(Loadings, inverse.Slopes[j]), Compute);

    public override Matrix Curvature() =>
        curvature ??= arms.Aggregate(new Matrix(Width, Width), (sum, arm) =>
            sum.Add(kernel.Gram(Jacobian(arm), Compute, arm.Moving))
        );

    public override Matrix Remainder()
    {
        Matrix remainder = Model.Hessian((j, l) => Vectors.Times(Loadings, inverse.Curves(j, l)), Compute);
        foreach ((BalanceWeights weights, double sign, double[] u) in Terms)
        {
            if (weights.Normalising(u) is { } part)
            {
                remainder.Add(part, -sign);
            }
        }

        return remainder;
    }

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
            Matrix v = kernel.Multiply(Jacobian(arm), Compute, arm.Moving);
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
        double[] signed = Vectors.Scaled(w, sign);
        double[] means = centred ? Compute.Cross(v, Vectors.Times(Mass, w)) : new double[Width];
        Compute.Columns(v, j =>
        {
            Vectors.AddProducts(terms.Column(j), signed, v.Column(j));
            if (centred)
            {
                Vectors.AddTo(terms.Column(j), signed, -means[j]);
            }
        });
    }

    private Matrix Jacobian(BalanceWeights arm)
    {
        var jacobian = new Matrix(arm.Moving?.Length ?? Mass.Length, Width);
        arm.AddJacobian(jacobian, 1);
        if (target is { IsFixed: false })
        {
            target.AddJacobian(jacobian, -1);
        }

        return jacobian;
    }
}
