using Ips.Runtime.Balancing;
using Ips.Runtime.Inference;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Tests.Balancing;

public sealed class DoseWeightTests
{
    [Theory]
    [InlineData(null, 1, null)]
    [InlineData(null, 2, null)]
    [InlineData("exp", 2, null)]
    [InlineData("exp", 2, 32)]
    [InlineData("proj", 2, 32)]
    [InlineData("ind", 1, 32)]
    public void Products_of_the_dose_and_the_design_have_the_means_of_independence(
        string? weight,
        int moments,
        int? size
    )
    {
        var study = Study.Draw(300);
        Matrix x = study.With(_ => 1).Design;
        double[] v = Fit(study, moments, study.Kernel(weight), new() { Size = size }).Values;
        for (int power = 0; power <= moments; power++)
        {
            double[] a = Vectors.Build(study.Rows, i => study.Mass[i] * Math.Pow(study.Dose[i], power));
            for (int j = 0; j < x.Columns; j++)
            {
                Runs.Within(
                    a.Sum() * Vectors.Dot(study.Mass, x.Column(j)),
                    Vectors.Dot(Vectors.Times(a, v), x.Column(j)),
                    1e-8
                );
            }
        }
    }

    [Fact]
    public void The_influence_of_entropy_weights_without_leverage_is_the_derivative() =>
        Study.Draw(200).AssertInfluenceIsDerivative((study, options) => Fit(study, 2, null, options));

    [Fact]
    public void The_influence_of_the_normal_ratio_is_the_derivative() =>
        Study.Draw(200).AssertInfluenceIsDerivative((study, _) => Normal(study, Study.TwoThreads));

    [Theory]
    [InlineData(null, 1e-5)]
    [InlineData(64, 1e-2)]
    public void Kernel_weights_and_influence_match_the_formulas_in_dense_matrices(int? size, double tolerance)
    {
        var study = Study.Draw(90, columns: 2);
        Matrix powers = Matrix.Build(study.Rows, 3, (i, j) => Math.Pow(study.Dose[i] - 5, j));
        (Matrix f, Matrix t) = Products(powers, study.With(_ => 1).Design, study.Mass);
        (Matrix looseF, Matrix looseT) = Products(
            PlainTilt.Root("exp", Matrix.Over(study.Dose), study.Mass),
            PlainTilt.Root("exp", study.Design, study.Mass),
            study.Mass
        );
        (double[] weights, double[] added) = PlainTilt.Fit(
            study,
            PlainTilt.Beside(f, looseF),
            PlainTilt.Beside(t, looseT),
            f.Columns,
            _ => true,
            floor: 0
        );

        RowVariable v = Fit(study, 2, study.Kernel("exp"), new() { Size = size });
        double[] influence = new double[study.Rows];
        v.AddFitted(study.Y, influence);
        Runs.Near(weights, v.Values, tolerance);
        Runs.Near(added, influence, tolerance);
    }

    [Fact]
    public void The_normal_ratio_is_that_of_two_fitted_densities()
    {
        var study = Study.Draw(100);
        Compute compute = Study.TwoThreads;
        double[] Densities(Matrix x)
        {
            Matrix inverse = new Spectrum(compute.WeightedGram(x, study.Mass)).Inverse(compute);
            double[] fitted = compute.Times(
                x,
                compute.Times(inverse, compute.Cross(x, Vectors.Times(study.Dose, study.Mass)))
            );
            double[] r = Vectors.Build(100, i => study.Dose[i] - fitted[i]);
            double sd = Math.Sqrt(Vectors.Dot(Vectors.Times(r, r), study.Mass) * 100 / (100 - x.Columns));
            return Array.ConvertAll(r, own => Descriptive.NormalDensity(own / sd) / sd);
        }

        double[] ratio = [.. Densities(PlainTilt.Ones(100)).Zip(Densities(study.With(_ => 1).Design), (a, b) => a / b)];
        Runs.Near(ratio.Select(own => own / Vectors.Dot(ratio, study.Mass)), Normal(study, compute).Values, 1e-10);
    }

    [Theory]
    [InlineData(null, 10_000, null)]
    [InlineData("exp", 300, null)]
    [InlineData("exp", 2500, 32)]
    public void Neither_threads_nor_the_order_of_rows_matter(string? weight, int rows, int? size) =>
        Study
            .Draw(rows)
            .AssertInvariant((study, compute) => Fit(study, 2, study.Kernel(weight), new() { Size = size }, compute));

    [Fact]
    public void A_category_whose_doses_are_all_high_is_named()
    {
        var study = Study.Draw(200);
        Study apart = study.With(row => study.Dose[row] > 6 && row % 4 == 0 ? 1 : 0);
        Assert.Matches(
            "where 'x4' is 1 it runs only from 6.* mean of",
            Assert.Throws<IpsException>(() => Fit(apart, 2)).Message
        );
    }

    [Fact]
    public void A_column_that_gives_the_dose_is_refused()
    {
        var study = Study.Draw(200);
        Study given = study.With(row => 2 * study.Dose[row]);
        Assert.Contains("alike in 'x4'.", Assert.Throws<IpsException>(() => Fit(given, 2)).Message);
        Assert.Contains("perfectly", Assert.Throws<IpsException>(() => Normal(given, Study.TwoThreads)).Message);
    }

    private static RowVariable Fit(
        Study study,
        int moments,
        KernelFamily? kernel = null,
        BalancingOptions? options = null,
        Compute? compute = null
    ) =>
        BalancedWeights
            .ForDose(
                study.Design,
                study.Names,
                study.Dose,
                moments,
                study.Mass,
                kernel,
                options ?? new(),
                compute ?? Study.TwoThreads
            )
            .Weight;

    private static RowVariable Normal(Study study, Compute compute) =>
        NormalDoseWeights.Of(study.Design, study.Dose, study.Mass, compute);

    /// <summary>A ⊗ B, and A ⊗ E[B] + E[A] ⊗ B − E[A] ⊗ E[B], without the products too small to matter.</summary>
    private static (Matrix F, Matrix T) Products(Matrix a, Matrix b, double[] mass)
    {
        List<double[]> f = [],
            t = [];
        for (int j = 0; j < a.Columns; j++)
        {
            for (int k = 0; k < b.Columns; k++)
            {
                (double meanOfA, double meanOfB) = (Vectors.Dot(a.Column(j), mass), Vectors.Dot(b.Column(k), mass));
                if (Vectors.Norm(a.Column(j)) * Vectors.Norm(b.Column(k)) > 1e-6 * a.Rows)
                {
                    f.Add(Vectors.Times(a.Column(j), b.Column(k)));
                    t.Add(Vectors.Build(a.Rows, i => (a[i, j] * meanOfB) + (meanOfA * b[i, k]) - (meanOfA * meanOfB)));
                }
            }
        }

        return (Matrix.FromColumns(a.Rows, f), Matrix.FromColumns(a.Rows, t));
    }
}
