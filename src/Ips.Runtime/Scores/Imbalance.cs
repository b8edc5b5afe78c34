using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The IPS objective Q = Σ_d h_d' S K S h_d / n² at one point, for the imbalances h of a form.</summary>
internal sealed class Imbalance : ISquares
{
    /// <summary>Weights that move by less than this share of their mean have settled.</summary>
    private const double Still = 1e-8;

    /// <summary>A direction in which the weights' squared slope is under this share of the largest moves no weight.</summary>
    private const double Idle = 1e-12;

    private readonly ScoreFunction inverse;
    private readonly Kernel kernel;
    private readonly Compute compute;
    private readonly BalanceWeights? target;
    private readonly BalanceWeights[] arms;

    /// <summary>K S h_d / n for each imbalance.</summary>
    private readonly double[][] smoothed;

    private Matrix? curvature;

    public Imbalance(ScoreValues score, BalanceForm form, Kernel kernel, Compute compute)
    {
        (this.kernel, this.compute) = (kernel, compute);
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

    public double Value { get; }

    /// <summary>
    /// Directions of the coefficients, as columns, in which the minimum lies on a boundary: the weights that they
    /// move have reached their limit, as when a rare category's go to 0.
    /// </summary>
    public Matrix Boundary => Directions.ColumnRange(0, Width - Free.Columns);

    /// <summary>Whether Q rises in every direction that moves a weight.</summary>
    public bool IsIdentified => FreeCurvature.Rank() == Free.Columns;

    private double[] Mass => Model.Sample.Mass;

    private ScoreModel Model => inverse.Score.Model;

    private int Width => Model.Width;

    /// <summary>E[∂w/∂β ∂w/∂β']. A normalised form has no boundary: its coefficients drift without settling.</summary>
    private Spectrum Movement =>
        field ??= new Spectrum(
            target is null
                ? Model.Hessian((j, l) => Vectors.Times(inverse.Slopes[j], inverse.Slopes[l]), compute)
                : Matrix.Identity(Width)
        );

    private Matrix Directions => Movement.Axes;

    /// <summary>The other directions, each scaled to move the weights alike.</summary>
    private Matrix Free => field ??= Movement.Root(-1, Idle);

    private Spectrum FreeCurvature => field ??= new Spectrum(compute.Cross(Free, compute.Times(Curvature(), Free)));

    public double[] Gradient() => SumOverWeights(1, (weights, u) => Matrix.Over(weights.Gradient(u))).Data;

    public Matrix Curvature() =>
        curvature ??= arms.Aggregate(new Matrix(Width, Width), (sum, arm) =>
            sum.Add(kernel.Gram(Jacobian(arm), compute))
        );

    public Matrix Remainder() => SumOverWeights(Width, (weights, u) => weights.Hessian(u));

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

    /// <summary>
    /// The coefficients' influence function, −C⁻¹ Σ h V. The published form leaves out that the weights are
    /// normalised in the sample; the centred form does not.
    /// </summary>
    public Matrix Influence(bool centred)
    {
        var terms = new Matrix(Mass.Length, Width);
        foreach (BalanceWeights arm in arms)
        {
            Matrix v = kernel.Multiply(Jacobian(arm), compute);
            AddProducts(terms, -1, arm.Values, v, centred && target is not null);
            if (target is not null)
            {
                AddProducts(terms, 1, target.Values, v, centred);
            }
        }

        Matrix root = compute.Times(Free, FreeCurvature.Root(-1));
        return compute.Times(terms, compute.Times(root, root.Transpose()));
    }

    /// <summary>Adds sign × w V, or when centred sign × w (V − E[w V]).</summary>
    private void AddProducts(Matrix terms, double sign, double[] w, Matrix v, bool centred)
    {
        double[] means = centred ? compute.Cross(v, Vectors.Times(Mass, w)) : new double[Width];
        compute.Columns(v, j =>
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
