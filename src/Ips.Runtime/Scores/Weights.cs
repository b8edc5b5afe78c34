using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>One normalised weight w = a / E[a] on every row, and its derivatives in the whitened coefficients.</summary>
internal sealed class Weights
{
    private readonly ScoreValues score;
    private readonly double[] oddsFactor;

    /// <summary>Rows whose score is outside [trim, 1 − trim] get no weight.</summary>
    public Weights(WeightRule rule, ScoreValues score, double trim = 0)
    {
        this.score = score;
        Sample sample = score.Model.Sample;
        (double Constant, double Slope)[] cells =
        [
            rule(false, false),
            rule(false, true),
            rule(true, false),
            rule(true, true),
        ];
        IsFixed = Array.TrueForAll(cells, cell => cell.Slope == 0);
        bool[] treated = sample.Treated,
            modelled = sample.Modelled;
        double[] mass = sample.Mass;
        (Values, oddsFactor) = (new double[sample.Count], new double[sample.Count]);
        for (int i = 0; i < Values.Length; i++)
        {
            if (mass[i] > 0 && (trim == 0 || score.IsWithin(i, trim)))
            {
                (double constant, oddsFactor[i]) = cells[(treated[i] ? 2 : 0) + (modelled[i] ? 1 : 0)];
                Values[i] = constant + (oddsFactor[i] * score.Odds[i]);
            }
        }

        Mean = Vectors.Dot(Values, sample.Mass);
        Vectors.Scale(Values, 1 / Mean);
    }

    public double[] Values { get; }

    /// <summary>E[a].</summary>
    public double Mean { get; }

    /// <summary>Whether the weight does not depend on the score.</summary>
    public bool IsFixed { get; }

    /// <summary>(∂a/∂η) / E[a].</summary>
    public double[] Slope => field ??= Vectors.Build(Values.Length, i => oddsFactor[i] * score.OddsSlope(i) / Mean);

    private Matrix Columns => score.Model.Columns;

    private double[] Mass => score.Model.Sample.Mass;

    /// <summary>The gradient of E[w u] for a fixed u.</summary>
    public double[] Gradient(double[] u, Compute compute)
    {
        double mean = Vectors.Dot(Vectors.Times(Mass, Values), u);
        double[] mass = Mass,
            slope = Slope;
        return compute.Cross(Columns, Vectors.Build(u.Length, i => mass[i] * slope[i] * (u[i] - mean)));
    }

    /// <summary>Adds sign × ∂w/∂β' to a matrix.</summary>
    public void AddJacobian(Matrix jacobian, double sign, Compute compute)
    {
        double[] slope = Slope,
            values = Values,
            shift = MeanGradient(compute);
        compute.Columns(jacobian, j =>
        {
            Span<double> x = Columns.Column(j),
                to = jacobian.Column(j);
            for (int i = 0; i < to.Length; i++)
            {
                to[i] += sign * ((slope[i] * x[i]) - (values[i] * shift[j]));
            }
        });
    }

    /// <summary>The second derivative of E[w u] for a fixed u.</summary>
    public Matrix Hessian(double[] u, Compute compute)
    {
        double mean = Vectors.Dot(Vectors.Times(Mass, Values), u);
        double[] mass = Mass,
            gradient = Gradient(u, compute),
            shift = MeanGradient(compute);
        Matrix hessian = compute.WeightedGram(
            Columns,
            Vectors.Build(u.Length, i => mass[i] * (u[i] - mean) * oddsFactor[i] * score.OddsCurve(i) / Mean)
        );
        return hessian.Add(
            Matrix.Build(shift.Length, shift.Length, (i, j) => (gradient[i] * shift[j]) + (shift[i] * gradient[j])),
            -1
        );
    }

    /// <summary>The gradient of log E[a].</summary>
    private double[] MeanGradient(Compute compute) => compute.Cross(Columns, Vectors.Times(Mass, Slope));
}
