using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The IPS objective Q = Σ_d h_d' S K S h_d / n² at one point, where h_d is an arm's weight less the target's.</summary>
internal sealed class Imbalance : ISquares
{
    private readonly ScoreValues score;
    private readonly Kernel kernel;
    private readonly Compute compute;
    private readonly Weights target;
    private readonly Weights[] arms;

    /// <summary>K S h_d / n for each arm.</summary>
    private readonly double[][] smoothed;
    private Matrix? curvature;

    public Imbalance(ScoreValues score, bool controlsOnly, Kernel kernel, Compute compute)
    {
        (this.score, this.kernel, this.compute) = (score, kernel, compute);
        Population population = score.Model.Sample.Instrument is null ? Population.Everyone : Population.Compliers;
        target = new Weights(population.Target, score);
        arms = controlsOnly
            ? [new(population.ControlArm, score)]
            : [new(population.ControlArm, score), new(population.TreatedArm, score)];
        Matrix gaps = Matrix.FromColumns(Mass.Length, [.. arms.Select(arm => arm.Values)]);
        for (int d = 0; d < arms.Length; d++)
        {
            Vectors.AddTo(gaps.Column(d), target.Values, -1);
        }

        Matrix product = kernel.Multiply(gaps, compute);
        smoothed = [.. arms.Select((_, d) => product.Column(d).ToArray())];
        Value = smoothed.Select((column, d) => Vectors.Dot(Vectors.Times(Mass, column), gaps.Column(d))).Sum();
    }

    public double Value { get; }

    private double[] Mass => score.Model.Sample.Mass;

    private int Width => score.Model.Columns.Columns;

    public double[] Gradient() => SumOverWeights(1, (weights, u) => Matrix.Over(weights.Gradient(u, compute))).Data;

    public Matrix Curvature() =>
        curvature ??= arms.Aggregate(new Matrix(Width, Width), (sum, arm) =>
            sum.Add(kernel.Gram(Jacobian(arm), compute))
        );

    public Matrix Remainder() => SumOverWeights(Width, (weights, u) => weights.Hessian(u, compute));

    /// <summary>
    /// The coefficients' influence function. The published form leaves out that the weights are normalised in the sample; the centred form does not.
    /// </summary>
    public Matrix Influence(bool centred)
    {
        var terms = new Matrix(Mass.Length, Width);
        foreach (Weights arm in arms)
        {
            Matrix v = kernel.Multiply(Jacobian(arm), compute);
            foreach ((Weights weights, double sign) in (ReadOnlySpan<(Weights, double)>)[(arm, -1), (target, 1)])
            {
                double[] means = centred ? compute.Cross(v, Vectors.Times(Mass, weights.Values)) : new double[Width];
                compute.Columns(v, j =>
                {
                    Span<double> from = v.Column(j),
                        to = terms.Column(j);
                    double[] w = weights.Values;
                    for (int i = 0; i < to.Length; i++)
                    {
                        to[i] += sign * w[i] * (from[i] - means[j]);
                    }
                });
            }
        }

        return compute.Times(terms, new Spectrum(Curvature()).PseudoInverse(compute));
    }

    private Matrix Jacobian(Weights arm)
    {
        var jacobian = new Matrix(Mass.Length, Width);
        arm.AddJacobian(jacobian, 1, compute);
        if (!target.IsFixed)
        {
            target.AddJacobian(jacobian, -1, compute);
        }

        return jacobian;
    }

    /// <summary>A derivative of Σ_d E[h_d u_d], with u_d = K S h_d / n held fixed.</summary>
    private Matrix SumOverWeights(int columns, Func<Weights, double[], Matrix> derivative)
    {
        var sum = new Matrix(Width, columns);
        for (int d = 0; d < arms.Length; d++)
        {
            sum.Add(derivative(arms[d], smoothed[d]));
            if (!target.IsFixed)
            {
                sum.Add(derivative(target, smoothed[d]), -1);
            }
        }

        return sum;
    }
}
