using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Tests.Balancing;

/// <summary>One arm's weights and influence straight from their formulas, with every matrix stored.</summary>
internal static class PlainTilt
{
    private static readonly Compute Compute = Study.TwoThreads;

    /// <summary>L on every row with L L' = K, from the kernel's definition and its eigenvectors. The rows must be distinct.</summary>
    public static Matrix Root(string weight, Matrix balance, double[] mass)
    {
        int[] none = new int[mass.Length];
        var family = new KernelFamily(new PlainWeight(weight), balance, mass, false, new RowKinds(none, none));
        Matrix units = Matrix.Build(mass.Length, mass.Length, (i, j) => i == j ? 1 / mass[i] : 0);
        return new Spectrum(family.Get(null, Compute).Multiply(units, Compute)).Root(1, 1e-11);
    }

    public static Matrix Beside(Matrix left, Matrix right) =>
        Matrix.Build(left.Rows, left.Columns + right.Columns, (i, j) =>
            j < left.Columns ? left[i, j] : right[i, j - left.Columns]
        );

    public static Matrix Ones(int rows) => Matrix.Over(Vectors.Filled(rows, 1));

    /// <summary>w, and what the fit adds to the influence of E[w y]. Columns after the first <paramref name="exact"/> are penalised.</summary>
    public static (double[] Weights, double[] Added) Fit(
        Study study,
        Matrix f,
        Matrix t,
        int exact,
        Func<int, bool> inArm,
        double floor
    )
    {
        (int n, double[] mass) = (study.Rows, study.Mass);
        Matrix p = Matrix.Build(f.Columns, f.Columns, (i, j) =>
            i == j && j >= exact ? 0.1 * Vectors.Dot(mass, mass) : 0
        );
        double[] c = new double[f.Columns],
            e,
            w;
        Matrix inverse;
        for (int step = 0; ; step++)
        {
            Assert.InRange(step, 0, 100);
            double[] eta = Compute.Times(f, c);
            e = Vectors.Build(n, i => inArm(i) ? Math.Exp(eta[i]) : 0);
            w = Vectors.Build(n, i => inArm(i) ? floor + Math.Exp(eta[i]) : 0);
            double[] gradient = Compute.Cross(f, Vectors.Times(w, mass));
            Vectors.AddTo(gradient, Compute.Cross(t, mass), -1);
            Vectors.AddTo(gradient, Compute.Times(p, c), 1);
            inverse = new Spectrum(Compute.WeightedGram(f, Vectors.Times(e, mass)).Add(p)).Inverse(Compute);
            double[] move = Compute.Times(inverse, gradient);
            double largest = Compute.Times(f, move).Where((_, i) => inArm(i)).Max(Math.Abs);
            if (largest < 1e-9)
            {
                break;
            }

            Vectors.AddTo(c, move, -Math.Min(1, 2 / largest));
        }

        double[] gamma = Compute.Times(inverse, Compute.Cross(f, Vectors.Times(Vectors.Times(e, mass), study.Y)));
        double[] mu = Compute.Times(f, gamma),
            shares = Compute.Times(t, gamma);
        Matrix solved = Compute.Times(f, inverse);
        double constant = Vectors.Dot(Vectors.Times(w, mu), mass) - Vectors.Dot(shares, mass);
        double Added(int i)
        {
            double h = Math.Min(0.9, mass[i] * e[i] * Enumerable.Range(0, f.Columns).Sum(j => solved[i, j] * f[i, j]));
            return shares[i] - (w[i] * mu[i]) + constant + (w[i] * (study.Y[i] - mu[i]) * h / (1 - h));
        }

        return (w, Vectors.Build(n, Added));
    }
}
