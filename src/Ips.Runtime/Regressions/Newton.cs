using Ips.Runtime.Numerics;

namespace Ips.Runtime.Regressions;

/// <summary>Estimating equations U at one value of the whitened coefficients.</summary>
internal interface IEquations
{
    double[] Score { get; }

    /// <summary>−∂U/∂γ'.</summary>
    Arrowhead Information();
}

/// <summary>
/// Where Newton's method ended. With no root, <paramref name="At"/> is the direction in which it ran off.
/// </summary>
internal sealed record Root<T>(double[] At, T Point, Arrowhead? Information);

/// <summary>
/// Solves U = 0. Weights may be negative, so steps are judged by the size of U and not by a likelihood.
/// </summary>
internal static class Newton
{
    private const int MostSteps = 100;

    /// <summary>
    /// Information that falls under this share of its first size shows a coefficient on its way to infinity.
    /// </summary>
    private const double Vanished = 1e-11;

    /// <summary>With <paramref name="isLinear"/> one step is the answer, whatever the outcome's units.</summary>
    public static Root<T> Solve<T>(Func<double[], T> evaluate, double[] start, bool isLinear, Compute compute)
        where T : IEquations
    {
        (double[] at, T point) = (start, evaluate(start));
        double[] step = new double[start.Length];
        double floor = 0;
        for (int steps = 0; steps < MostSteps; steps++)
        {
            compute.Report($"regression, step {steps + 1}");
            Arrowhead information = point.Information();
            double[] pivots = information.Pivots;
            floor = steps == 0 ? Vanished * Vectors.Largest(pivots) : floor;
            if (pivots.Any(value => Math.Abs(value) <= floor))
            {
                break;
            }

            step = information.Solve(point.Score, compute);
            bool isLast = isLinear || Vectors.Norm(step) < 1e-8;
            for (double share = 1; ; share /= 2)
            {
                double[] next = Vectors.Build(at.Length, j => at[j] + share * step[j]);
                T trial = evaluate(next);
                if (isLast || Vectors.Norm(trial.Score) < Vectors.Norm(point.Score))
                {
                    (at, point) = (next, trial);
                    break;
                }

                if (share < 1e-9)
                {
                    return new Root<T>(step, point, null);
                }
            }

            if (isLast)
            {
                return new Root<T>(at, point, information);
            }
        }

        return new Root<T>(step, point, null);
    }
}
