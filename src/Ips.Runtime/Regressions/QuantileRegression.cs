using Ips.Runtime.Numerics;

namespace Ips.Runtime.Regressions;

/// <summary>
/// Minimises Σ w ρ_τ(y − x'γ) by a primal-dual interior-point method with Mehrotra's corrector (Portnoy and Koenker
/// 1997). The residual is split as u − v, both positive. The dual has an a in (0, 1) for each row, with
/// Σ w x a = (1 − τ) Σ w x. At the solution a v = 0 and (1 − a) u = 0.
/// </summary>
internal sealed class QuantileRegression
{
    private const string Model = "the quantile regression";
    private const int MostSteps = 200;

    /// <summary>The duality gap at which to stop, as a share of the mean absolute least-squares residual.</summary>
    private const double Tolerance = 1e-11;

    /// <summary>
    /// An outcome this many spreads from the median would take the solver's precision from the others.
    /// </summary>
    private const double Far = 1e4;

    /// <summary>How far toward a bound a step may go.</summary>
    private const double Reach = 0.9995;

    private readonly Matrix x;
    private readonly double[] w,
        coefficients,
        a,
        rest,
        u,
        v;
    private readonly double scale;
    private readonly Compute compute;

    /// <summary>The columns are orthonormal under the weights, which are positive and sum to 1.</summary>
    private QuantileRegression(Matrix x, double[] y, double[] w, double quantile, Compute compute)
    {
        (this.x, this.w, this.compute) = (x, w, compute);
        coefficients = compute.Cross(x, Vectors.Times(w, y));
        double[] residuals = [.. y];
        Vectors.AddTo(residuals, compute.Times(x, coefficients), -1);
        scale = Vectors.Dot(w, Array.ConvertAll(residuals, Math.Abs));

        // 1 − a is kept on its own, as it ends far too near 0 to be found by subtraction.
        (a, rest) = (Vectors.Filled(y.Length, 1 - quantile), Vectors.Filled(y.Length, quantile));
        u = Array.ConvertAll(residuals, residual => Math.Max(residual, 0) + scale / 2);
        v = Array.ConvertAll(residuals, residual => Math.Max(-residual, 0) + scale / 2);
    }

    /// <summary>
    /// The coefficients at each quantile. Where several values do as well, they are the middle of those.
    /// </summary>
    public static double[][] Fit(
        Regressors terms,
        double[] outcome,
        double[] weights,
        double[] quantiles,
        Compute compute
    )
    {
        Basis basis = terms.Whiten(weights, Model, compute);
        int[] rows = Vectors.Where(weights.Length, i => weights[i] > 0);
        (Matrix x, double[] y, double[] w) = (
            basis.Columns.TakeRows(rows),
            Vectors.Take(outcome, rows),
            Vectors.Take(weights, rows)
        );
        Vectors.Scale(w, 1 / Vectors.Sum(w));
        return Array.ConvertAll(quantiles, quantile =>
            compute.Times(basis.Transform, FitNearRows(x, y, w, quantile, compute))
        );
    }

    /// <summary>
    /// Only the sign of a row's residual moves the fit. So far outcomes are drawn in, for as long as they stay beyond
    /// it.
    /// </summary>
    private static double[] FitNearRows(Matrix x, double[] y, double[] w, double quantile, Compute compute)
    {
        (double centre, double spread) = Descriptive.Middle(y);

        // A power of two changes no digit.
        double unit = spread > 0 ? Math.ScaleB(1, Math.ILogB(spread)) : 1;
        for (double reach = Far * spread; ; reach *= Far)
        {
            double[] near = Array.ConvertAll(y, value => Math.Clamp(value, centre - reach, centre + reach) / unit);
            double[] coefficients = new QuantileRegression(x, near, w, quantile, compute).Solve();
            Vectors.Scale(coefficients, unit);
            double[] fitted = compute.Times(x, coefficients);
            bool IsReached(int i) => Math.Abs(y[i] - centre) > reach && !(Math.Abs(fitted[i] - centre) < reach / 2);
            if (Vectors.Where(y.Length, IsReached) is [])
            {
                return coefficients;
            }
        }
    }

    private double[] Solve()
    {
        var step = new Step(a.Length);
        double[] q = new double[a.Length];
        for (int steps = 0; steps < MostSteps; steps++)
        {
            compute.Report($"quantile regression, step {steps + 1}");
            double gap = Gap(step, 0, 0);
            if (gap <= Tolerance * scale)
            {
                return coefficients;
            }

            for (int i = 0; i < q.Length; i++)
            {
                q[i] = 1 / (u[i] / rest[i] + v[i] / a[i]);
            }

            Matrix inverse = new Spectrum(compute.WeightedGram(x, Vectors.Times(w, q))).PseudoInverse(compute);
            step.Clear();
            Aim(step, 0, q, inverse);
            (double dual, double primal) = Lengths(step);
            Aim(step, Math.Pow(Gap(step, dual, primal) / gap, 3) * gap / 2, q, inverse);
            (dual, primal) = Lengths(step);
            Vectors.AddTo(a, step.A, dual);
            Vectors.AddTo(rest, step.A, -dual);
            Vectors.AddTo(u, step.U, primal);
            Vectors.AddTo(v, step.V, primal);
            Vectors.AddTo(coefficients, step.Coefficients, primal);
        }

        throw new IpsException(
            "The quantile regression did not converge. Use fewer terms, or quantiles nearer the middle."
        );
    }

    /// <summary>
    /// Newton's step toward a v = (1 − a) u = μ, corrected by the products of the step that it replaces.
    /// </summary>
    private void Aim(Step step, double mu, double[] q, Matrix inverse)
    {
        double[] loadings = GC.AllocateUninitializedArray<double>(q.Length);
        for (int i = 0; i < q.Length; i++)
        {
            step.V[i] = (mu - step.A[i] * step.V[i]) / a[i] - v[i];
            step.U[i] = (mu + step.A[i] * step.U[i]) / rest[i] - u[i];
            loadings[i] = w[i] * q[i] * (step.V[i] - step.U[i]);
        }

        step.Coefficients = compute.Times(inverse, compute.Cross(x, loadings));
        double[] moves = compute.Times(x, step.Coefficients);
        for (int i = 0; i < q.Length; i++)
        {
            step.A[i] = q[i] * (step.V[i] - step.U[i] - moves[i]);
            step.V[i] -= v[i] / a[i] * step.A[i];
            step.U[i] += u[i] / rest[i] * step.A[i];
        }
    }

    /// <summary>The shares of a step that keep a within (0, 1), and u and v positive.</summary>
    private (double Dual, double Primal) Lengths(Step step)
    {
        (double dual, double primal) = (Reach, Reach);
        for (int i = 0; i < a.Length; i++)
        {
            dual = double.MaxNative(dual, double.MaxNative(-step.A[i] / a[i], step.A[i] / rest[i]));
            primal = double.MaxNative(primal, double.MaxNative(-step.U[i] / u[i], -step.V[i] / v[i]));
        }

        return (Reach / dual, Reach / primal);
    }

    /// <summary>Σ w (a v + (1 − a) u), after the given shares of a step.</summary>
    private double Gap(Step step, double dual, double primal)
    {
        double gap = 0;
        for (int i = 0; i < a.Length; i++)
        {
            double below = (a[i] + dual * step.A[i]) * (v[i] + primal * step.V[i]);
            double above = (rest[i] - dual * step.A[i]) * (u[i] + primal * step.U[i]);
            gap += w[i] * (below + above);
        }

        return gap;
    }

    private sealed class Step(int rows)
    {
        public double[] A { get; } = new double[rows];

        public double[] U { get; } = new double[rows];

        public double[] V { get; } = new double[rows];

        public double[] Coefficients { get; set; } = [];

        public void Clear() => Array.Clear(A);
    }
}
