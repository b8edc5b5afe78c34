using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>
/// Newton's method with halving. With many columns a Hessian costs as much as dozens of gradients, so one serves, with
/// BFGS corrections, for as long as it makes good progress.
/// </summary>
internal sealed class Newton(Tilting problem, Compute compute)
{
    private const int MostSteps = 300;
    private const int MostHalvings = 60;

    /// <summary>Up to this many columns, every step has its own Hessian.</summary>
    private const int FewColumns = 24;

    /// <summary>
    /// The gap in a mean, in standard deviations, at which the search ends. Weights that tend to their floor reach it
    /// too.
    /// </summary>
    private const double LastGap = 1e-10;

    /// <summary>
    /// The decrement g'H⁻¹g is E[e δ²], δ being the next step's change in log e. It must be under this.
    /// </summary>
    private const double LastDecrement = 1e-12;

    /// <summary>Under this decrement, the fall in the function may be lost in rounding.</summary>
    private const double SmallDecrement = 1e-6;

    /// <summary>A Hessian is renewed when a step leaves more than this share of the decrement.</summary>
    private const double SlowProgress = 0.25;

    /// <summary>Each step since the Hessian was made, and the change in the gradient over it.</summary>
    private readonly List<(double[] Step, double[] Change)> history = [];

    /// <summary>
    /// Searches from a start, with a Hessian for near there if one is at hand. It gives up below
    /// <paramref name="leastValue"/>.
    /// </summary>
    public (Trial Last, int Steps, bool Converged) Minimise(Trial at, Cholesky? hessian, double leastValue)
    {
        hessian ??= problem.Hessian(at.E);
        double lastDecrement = double.PositiveInfinity;
        for (int steps = 0; ; steps++)
        {
            compute.Report($"step {steps + 1}");
            double[] direction = Direction(at.Gradient, hessian);
            double decrement = Vectors.Dot(direction, at.Gradient);
            bool converged = Math.Abs(decrement) <= LastDecrement && LargestGap(at) <= LastGap;
            if (converged || steps == MostSteps || at.Value < leastValue)
            {
                return (at, steps, converged);
            }

            bool isSlow = history.Count >= 2 && !(decrement > 0 && decrement < SlowProgress * lastDecrement);
            if (isSlow || (history.Count > 0 && problem.F.Columns <= FewColumns))
            {
                history.Clear();
                hessian = problem.Hessian(at.E);
                direction = Direction(at.Gradient, hessian);
                decrement = Vectors.Dot(direction, at.Gradient);
            }

            if (Halve(at, direction, decrement) is not { } next)
            {
                return (at, steps, Math.Abs(decrement) <= LastDecrement);
            }

            history.Add((Difference(next.Coefficients, at.Coefficients), Difference(next.Gradient, at.Gradient)));
            (at, lastDecrement) = (next, decrement);
        }
    }

    private static double[] Difference(double[] a, double[] b) => Vectors.Build(a.Length, j => a[j] - b[j]);

    private double LargestGap(Trial at) =>
        Enumerable.Range(0, problem.ExactCount).Except(problem.Aliased).Max(j => Math.Abs(at.Gradient[j]));

    /// <summary>The first of the steps −direction, −direction/2, … that lowers the function enough.</summary>
    private Trial? Halve(Trial from, double[] direction, double decrement)
    {
        for (int halvings = 0; halvings < MostHalvings; halvings++)
        {
            double length = Math.ScaleB(1, -halvings);
            Trial next = problem.At(
                Vectors.Build(direction.Length, j => from.Coefficients[j] - (length * direction[j]))
            );
            bool falls =
                decrement < SmallDecrement
                    ? -Vectors.Dot(direction, next.Gradient) <= decrement / 2
                    : next.Value <= from.Value - (1e-4 * length * decrement);
            if (falls)
            {
                return next;
            }
        }

        return null;
    }

    /// <summary>H⁻¹ × gradient, with H corrected by the steps since it was made (Nocedal's two loops).</summary>
    private double[] Direction(double[] gradient, Cholesky hessian)
    {
        // A convex function curves upward along every step, unless rounding hides it.
        List<(double[] Step, double[] Change)> pairs = history.FindAll(pair => Vectors.Dot(pair.Step, pair.Change) > 0);
        double[] rest = [.. gradient],
            along = new double[pairs.Count];
        for (int k = pairs.Count - 1; k >= 0; k--)
        {
            (double[] step, double[] change) = pairs[k];
            along[k] = Vectors.Dot(step, rest) / Vectors.Dot(step, change);
            Vectors.AddTo(rest, change, -along[k]);
        }

        double[] direction = hessian.Solve(rest);
        for (int k = 0; k < pairs.Count; k++)
        {
            (double[] step, double[] change) = pairs[k];
            Vectors.AddTo(direction, step, along[k] - (Vectors.Dot(change, direction) / Vectors.Dot(step, change)));
        }

        return direction;
    }
}
