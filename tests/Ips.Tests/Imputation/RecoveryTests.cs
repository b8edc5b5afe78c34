using Ips.Runtime.Data;
using Ips.Runtime.Imputation;
using Ips.Runtime.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static Ips.Tests.Imputation.Gappy;

namespace Ips.Tests.Imputation;

public class RecoveryTests
{
    [Fact]
    public void AMeanAndASlopeThatCompleteRowsGetWrongAreRecovered()
    {
        static double Slope(Table table) => table["x"].Covariance(table["y"]) / table["x"].Variance();
        Table table = Linear(20_000);
        IReadOnlyList<double> x = table["x"];
        Table complete = table.Where(row => !double.IsNaN(x[row]));
        Table[] copies = Impute(".", table, copies: 3);

        Assert.InRange(complete["x"].Mean(), -1, -0.15);
        Assert.InRange(Slope(complete), 0, 0.96);
        Runs.Within(0, copies.Average(copy => copy["x"].Mean()), 0.02);
        Runs.Within(1, copies.Average(Slope), 0.02);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RubinsIntervalsCoverTheMean(bool isBinary)
    {
        const int Rows = 200;
        const int Copies = 5;
        bool Covers(int seed)
        {
            Table table = Linear(Rows, seed);
            if (isBinary)
            {
                table = table.With("x", table["x"].Select(x => double.IsNaN(x) ? x : Math.Sign(x)));
            }

            Table[] copies = Impute("x + y", table, Copies, seed);
            double[] means = [.. copies.Select(copy => copy["x"].Mean())];
            double within = copies.Average(copy => copy["x"].Variance() / Rows);
            double between = (1 + (1.0 / Copies)) * means.Variance();
            double degrees = Math.Min(Rows - 1, (Copies - 1) * Math.Pow(1 + (within / between), 2));
            return Math.Abs(means.Mean()) < StudentT.InvCDF(0, 1, degrees, 0.975) * Math.Sqrt(within + between);
        }

        Assert.InRange(Enumerable.Range(1, 400).Count(Covers) / 400.0, 0.92, 0.98);
    }

    [Fact]
    public void TheSharesOfACategoryAreRecovered()
    {
        static double Share(IEnumerable<string?> grades, string level) =>
            grades.OfType<string>().Average(grade => grade == level ? 1 : 0);
        Table table = Graded(5000, out string[] grades);
        Table[] copies = Impute(".", table);

        Assert.InRange(Share(grades, "high") - Share(table.Text("grade"), "high"), 0.05, 1);
        Assert.All(grades.Distinct(), level =>
            Runs.Within(Share(grades, level), copies.Average(copy => Share(copy.Text("grade"), level)), 0.015)
        );
    }

    [Theory]
    [InlineData("I(a^2)")]
    [InlineData("poly(a, 2)")]
    [InlineData("a:twin")]
    public void ATermOfAFilledColumnFollowsItsFill(string term)
    {
        Table table = Linear(1000);
        IReadOnlyList<double> z = table["z"];
        table = table.With("twin", z).With("a", z).With("square", z.Select(value => value * value));
        table = table.WithGaps("a", i => i % 4 == 0).WithGaps("square", i => i % 4 == 0);
        Table copy = Impute($"twin + {term} + square", table, copies: 1)[0];

        Assert.InRange(Correlation.Pearson(copy["square"], z.Select(value => value * value)), 0.95, 1);
    }

    [Fact]
    public void LabelledCodesPredictAsCategories()
    {
        var codes = new NumberColumn(Vectors.Build(300, i => i % 3))
        {
            Labels = new Dictionary<double, string>
            {
                [0] = "a",
                [1] = "b",
                [2] = "c",
            },
        };
        Table table = new Table(300).With("code", codes).With("x", i => (i % 3 == 1 ? 10 : 0) + (i / 300.0));
        Table copy = Impute("code + x", table.WithGaps("x", i => i % 4 == 0))[0];

        Assert.Equal(table["x"].Select(Math.Floor), copy["x"].Select(Math.Floor));
    }

    [Fact]
    public void TheLogitOfAnInterceptGivesTheLogOddsOfTheWeights()
    {
        var logit = new MultinomialLogit(width: 1, levels: 3, new Compute(1, default));
        logit.Fit(Matrix.Over(Vectors.Filled(3, 1)), [0, 1, 2], [100, 200, 700]);

        Runs.Near([Math.Log(2), Math.Log(7)], logit.Coefficients, 1e-3);
    }
}
