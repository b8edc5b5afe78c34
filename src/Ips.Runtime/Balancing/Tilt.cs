using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>One arm's fitted weights, w = f + e.</summary>
internal sealed class Tilt
{
    /// <summary>The most that an exact column's mean may miss its target by, in standard deviations.</summary>
    private const double Tolerance = 1e-7;

    /// <summary>Holds the arm's rows of F, which are large, so a tilt is not to outlive the fit.</summary>
    private readonly Tilting problem;

    private Tilt(Tilting problem, Trial start, Cholesky? hessian, double leastValue, Compute compute)
    {
        this.problem = problem;
        (Trial last, Steps, bool converged) = new Newton(problem, compute).Minimise(start, hessian, leastValue);
        (Coefficients, E) = (last.Coefficients, last.E);

        // The gradient of an exact column, aliased or not, is its weighted mean less its target.
        Balances = converged && last.Gradient.Take(problem.ExactCount).All(gap => Math.Abs(gap) <= Tolerance);
    }

    public Arm Arm => problem.Arm;

    public Conditions Conditions => problem.Conditions;

    public int[] Aliased => problem.Aliased;

    public double[] Coefficients { get; }

    /// <summary>exp(F c) on the arm's rows.</summary>
    public double[] E { get; }

    public int Steps { get; }

    /// <summary>Whether the minimum was found, and every exact column has its target mean.</summary>
    public bool Balances { get; }

    /// <summary>The entropy weights. The columns are of like size, and the first is 1.</summary>
    public static Tilt Exact(Arm arm, Conditions conditions, Compute compute)
    {
        var problem = new Tilting(arm, conditions, compute);
        double total = problem.Goal[0];
        double[] equal = new double[problem.Goal.Length];
        equal[0] = Math.Log(total / Vectors.Sum(arm.Mass));

        // A minimum equals E[e − e log e], which is least when the lightest row has all the weight.
        // A lower value proves that there is no minimum, and so no weights.
        double lightest = arm.Mass.Aggregate(1.0, (least, mass) => mass > 0 && mass < least ? mass : least);
        double leastValue = -total * Math.Log(total / lightest);
        return new Tilt(problem, problem.At(equal), null, leastValue, compute);
    }

    /// <summary>
    /// These weights with loose conditions too. The e of a fit with a coarser kernel gives a better start.
    /// </summary>
    public Tilt With(LooseConditions loose, double penalty, double[]? coarse, Compute compute)
    {
        var wider = new Tilting(this, loose, penalty, compute);
        Trial start = wider.At([.. Coefficients, .. new double[loose.Conditions.Target.Length]]);
        if (coarse is not null)
        {
            // Newton's step from any positive e lands on c = H⁻¹ (g + E[e (log e − 1) F]).
            Cholesky hessian = wider.Hessian(coarse);
            double[] right = wider.F.Cross(
                Vectors.Build(coarse.Length, i => Arm.Mass[i] * coarse[i] * (Math.Log(coarse[i]) - 1))
            );
            Vectors.AddTo(right, wider.Goal, 1);
            Trial near = wider.At(hessian.Solve(right));
            if (near.Value < start.Value)
            {
                return new Tilt(wider, near, hessian, double.NegativeInfinity, compute);
            }
        }

        return new Tilt(wider, start, null, double.NegativeInfinity, compute);
    }

    /// <summary>Writes w on the arm's rows of the sample.</summary>
    public void WriteWeights(double[] weights)
    {
        for (int i = 0; i < E.Length; i++)
        {
            weights[Arm.Rows[i]] = Arm.Floor + E[i];
        }
    }

    public TiltInfluence Influence(double[] mass, bool leverage, Compute compute)
    {
        compute.Report("standard errors");
        Cholesky hessian = problem.Hessian(E);
        double[]? forms = leverage ? problem.F.InverseForms(hessian) : null;
        return new TiltInfluence(Arm, Conditions, E, hessian, forms, mass, compute);
    }
}
