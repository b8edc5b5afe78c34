using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>
/// The convex function whose minimum gives one arm's weights: E[e] − g'c + c'Pc/2, where e = exp(F c) on the arm's rows
/// and g = E[T] − f E[1{arm} F]. Its gradient is E[w F] − E[T] + P c. The first column of F is 1.
/// </summary>
internal sealed class Tilting
{
    /// <summary>Keeps a trial step's weights finite, so that it is refused by its value.</summary>
    private const double LargestExponent = 300;

    private readonly Arm arm;
    private readonly Matrix? metric;
    private readonly double penalty;
    private readonly Compute compute;

    /// <summary>With exact conditions alone.</summary>
    public Tilting(Arm arm, Conditions exact, Compute compute)
        : this(arm, exact, exact.Target.Length, compute) =>
        Aliased = Cholesky.AliasedColumns(F.LowerGram(arm.Mass), compute);

    /// <summary>With the exact conditions of an earlier fit, and loose ones after them.</summary>
    public Tilting(Tilt exact, LooseConditions loose, double penalty, Compute compute)
        : this(exact.Arm, exact.Conditions.And(loose.Conditions), exact.Coefficients.Length, compute) =>
        (Aliased, metric, this.penalty) = (exact.Aliased, loose.Metric, penalty);

    private Tilting(Arm arm, Conditions conditions, int exactCount, Compute compute)
    {
        (this.arm, Conditions, ExactCount, this.compute) = (arm, conditions, exactCount, compute);
        F = new TallMatrix(conditions.Columns, arm.Rows, compute).Kept();
        Goal = [.. conditions.Target];
        if (arm.Floor != 0)
        {
            Vectors.AddTo(Goal, F.Cross(arm.Mass), -arm.Floor);
        }
    }

    public Arm Arm => arm;

    public Conditions Conditions { get; }

    /// <summary>On the arm's rows.</summary>
    public TallMatrix F { get; }

    /// <summary>g, which E[e F] is to equal.</summary>
    public double[] Goal { get; }

    /// <summary>How many columns, from the first, have no penalty.</summary>
    public int ExactCount { get; }

    /// <summary>The exact columns that others explain within the arm. Their coefficients stay at zero.</summary>
    public int[] Aliased { get; } = [];

    public Trial At(double[] coefficients)
    {
        double[] e = new double[F.Rows];
        double[] gradient = F.Sum(F.Columns, 1, (first, block, sum) =>
        {
            Matrix own = Matrix.Over(e).RowRange(first, block.Rows);
            compute.Loops.AddProduct(block, Matrix.Over(coefficients), own);
            foreach (ref double exponent in own.Column(0))
            {
                exponent = exponent > LargestExponent ? LargestExponent : exponent;
            }

            compute.Loops.Exp(own.Column(0));
            using var scratch = new Scratchpad(1, block.Rows, 1);
            Vectors.Multiply(own.Column(0), arm.Mass.AsSpan(first, block.Rows), scratch.Matrices[0].Column(0));
            compute.Loops.AddCross(block, scratch.Matrices[0], sum);
        }).Data;

        double[] pull = Penalised(coefficients);
        double value =
            Vectors.Dot(e, arm.Mass) - Vectors.Dot(Goal, coefficients) + (Vectors.Dot(pull, coefficients) / 2);
        Vectors.AddTo(gradient, Goal, -1);
        Vectors.AddTo(gradient, pull, 1);
        return new Trial(coefficients, e, value, gradient);
    }

    /// <summary>H = E[e F F'] + P.</summary>
    public Cholesky Hessian(double[] e)
    {
        Matrix h = F.LowerGram(Vectors.Times(e, arm.Mass));
        int loose = F.Columns - ExactCount;
        if (metric is not null)
        {
            h.RowRange(ExactCount, loose).ColumnRange(ExactCount, loose).Add(metric, penalty);
        }

        for (int j = ExactCount; metric is null && j < F.Columns; j++)
        {
            h[j, j] += penalty;
        }

        return Cholesky.Of(h, Aliased, compute);
    }

    /// <summary>P c.</summary>
    private double[] Penalised(double[] coefficients)
    {
        double[] loose = coefficients[ExactCount..],
            pull = new double[coefficients.Length];
        Vectors.AddTo(pull.AsSpan(ExactCount), metric is null ? loose : compute.Cross(metric, loose), penalty);
        return pull;
    }
}

/// <summary>The function at some coefficients, with e on each of the arm's rows.</summary>
internal sealed record Trial(double[] Coefficients, double[] E, double Value, double[] Gradient);
