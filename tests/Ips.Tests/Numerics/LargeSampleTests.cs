using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Tests.Numerics;

/// <summary>The paths that store nothing for each row, against those that do.</summary>
public sealed class LargeSampleTests
{
    private const int Rows = Blocks.StoredUpTo + 2501;

    private static readonly Compute TwoThreads = new(2, default);

    private static readonly Table Large = Runs.Simulated(Rows);

    [Theory]
    [InlineData("d ~ x1 + x2 | sampling=1 + x3", "exp", false)]
    [InlineData("d ~ x1 + x2 | target=treated, link=probit", "proj", false)]
    [InlineData("d ~ x1 + x2 | target=overlap", "ind", false)]
    [InlineData("took ~ x1 + x2 | instrument=d, compliers=kappa", "proj", false)]
    [InlineData("took ~ x1 + x2 | instrument=d, compliers=wald", "ind", true)]
    [InlineData("I(d + took) ~ x1 + x2 | arms=3", "exp", false)]
    public void Sums_of_features_give_the_objective_that_the_rows_give(string formula, string weight, bool centred)
    {
        ScoreFit fit = Model.Fit(Large, $"{formula}, method=mle").Score;
        KernelFamily family = fit.Columns.Kernels(
            fit.Sample,
            fit.Options with
            {
                Weight = WeightFunction.All.First(one => one.Name == weight),
            },
            new KernelCache()
        );
        (ScoreModel model, BalanceForm form) = (fit.Values.Model, BalanceForm.Of(fit.Sample, fit.Options));
        double[] at = Vectors.Build(model.Width, j => fit.Solution.Coefficients[j] + 0.1 * Math.Cos(j));
        (IFeatures features, int[] rows) = family.Features(16, TwoThreads);
        var summed = new SummedImbalance(new CellSums(model, form, features, rows, TwoThreads), at, TwoThreads);
        var stored = new Imbalance(model.At(at, TwoThreads), form, family.Get(16, TwoThreads), TwoThreads);

        Same([stored.Value], [summed.Value], 1e-9);
        Same(stored.Gradient(), summed.Gradient(), 1e-9);
        Same(stored.Curvature().Transpose().Data, summed.Curvature().Transpose().Data, 1e-9);
        Same(stored.Remainder().Data, summed.Remainder().Data, 1e-9);
        Same(stored.Influence(centred).Times(at, TwoThreads), summed.Influence(centred).Times(at, TwoThreads), 1e-6);
    }

    [Theory]
    [InlineData("exp")]
    [InlineData("proj")]
    public void A_large_fit_depends_on_neither_threads_nor_the_order_of_rows(string weight)
    {
        double[] Numbers(Table table, int threads)
        {
            var options = new ComputeOptions { Threads = threads };
            Model model = Model.Fit(table, $"d ~ x1 + x2 | weight={weight}", options);
            EffectEstimate effect = model.Effect("ate(y)", options).Estimates[0];
            Assert.True(model.Converged);
            return
            [
                effect.Estimate,
                effect.StandardError,
                model.Coefficients[1].Estimate,
                model.Coefficients[1].StandardError,
            ];
        }

        Table reversed = ((string[])["d", "x1", "x2", "y"]).Aggregate(new Table(Rows), (table, name) =>
            table.With(name, Large[name].Reverse())
        );
        double[] numbers = Numbers(Large, 1);
        Assert.Equal(numbers, Numbers(Large, 3));
        Runs.Near(numbers, Numbers(reversed, 2), 1e-8);
    }

    [Fact]
    public void A_large_likelihood_is_that_of_its_rows_counted_once()
    {
        Table few = Runs.Simulated(1000);
        const int Copies = 101;
        Table many = ((string[])["d", "x1", "x2"]).Aggregate(new Table(Copies * 1000), (table, name) =>
            table.With(name, Enumerable.Repeat(few[name], Copies).SelectMany(column => column))
        );
        const string Formula = "d ~ I(x1 + 1e6) + x2 + I(2 * x2) + I(x1 > 2.5 & x2 < 0) | method=mle";
        (Model small, Model large) = (Model.Fit(few, Formula), Model.Fit(many, Formula));
        double shrink = Math.Sqrt((Copies * 1000 - 1) / 999.0);

        Assert.Equal(small.Coefficients.Select(one => one.Term), large.Coefficients.Select(one => one.Term));
        Runs.Near(small.Scores, large.Scores.Take(1000), 1e-8);
        Runs.Near(small.Coefficients["x2"].StandardError, shrink * large.Coefficients["x2"].StandardError, 1e-8);
    }

    [Fact]
    public void The_table_of_the_normal_distribution_has_twelve_digits()
    {
        double[] x = Vectors.Build(20_001, i => (i - 10_000) / 997.0),
            found = new double[x.Length];
        NormalTable.CentredCdf(x, found);
        Assert.InRange(x.Zip(found, (at, cdf) => Math.Abs(Descriptive.NormalCdf(at) - 0.5 - cdf)).Max(), 0, 1e-12);
    }

    /// <summary>Within a share of the largest number.</summary>
    private static void Same(double[] expected, double[] found, double share) =>
        Assert.InRange(expected.Zip(found, (a, b) => Math.Abs(a - b)).Max(), 0, share * expected.Max(Math.Abs));
}
