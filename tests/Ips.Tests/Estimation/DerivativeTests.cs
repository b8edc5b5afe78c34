using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Tests.Estimation;

/// <summary>Every derivative against central differences.</summary>
public sealed class DerivativeTests
{
    private const double Step = 1e-5;

    private static readonly Compute OneThread = new(1, default);

    [Theory]
    [InlineData("logit")]
    [InlineData("probit")]
    public void The_link_has_the_derivatives_of_its_logarithm(string name)
    {
        Link link = name == "logit" ? Link.Logit : Link.Probit;
        foreach (double index in (double[])[-6, -1.3, 0, 0.4, 5])
        {
            var (at, above, below) = (link.Evaluate(index), link.Evaluate(index + Step), link.Evaluate(index - Step));
            double[] changes =
            [
                Math.Log(link.Probability(index + Step) / link.Probability(index - Step)),
                above.First - below.First,
                above.Second - below.Second,
            ];
            Runs.Near(changes.Select(change => change / (2 * Step)), [at.First, at.Second, at.Third], 1e-7);
            Runs.Near(link.Probability(-index) / link.Probability(index), at.Odds, 1e-12);
        }
    }

    [Theory]
    [InlineData("d ~ x1 + x2")]
    [InlineData("d ~ x1 + x2 | weight=ind, link=probit")]
    [InlineData("d ~ x1 + x2 | weight=proj, target=treated, sampling=s")]
    [InlineData("took ~ x1 + x2 | instrument=d, sampling=s")]
    [InlineData("took ~ x1 + x2 | instrument=d, link=probit")]
    [InlineData("d ~ x1 + x2 | target=treated, normalize=true")]
    [InlineData("d ~ x1 + x2 | target=control, link=probit")]
    [InlineData("d ~ x1 + x2 | target=overlap, sampling=s")]
    [InlineData("d ~ x1 + x2 | target=overlap, link=probit, weight=ind")]
    [InlineData("took ~ x1 + x2 | instrument=d, compliers=wald")]
    [InlineData("I(d + took) ~ x1 + x2 | arms=3, sampling=s")]
    [InlineData("I(d + 2 * (x4 > 0)) ~ x1 + x2 | arms=4, weight=proj")]
    public void The_IPS_objective_has_its_gradient_and_Hessian(string formula)
    {
        ScoreFit fit = Model.Fit(Runs.Smooth, formula).Score;
        RowKernel kernel = fit.Columns.Kernels(fit.Sample, fit.Options, new KernelCache()).Get(null, OneThread);
        CheckSquares(fit.Values.Model.Width, at => new Imbalance(
            fit.Values.Model.At(at, OneThread),
            BalanceForm.Of(fit.Sample, fit.Options),
            kernel,
            OneThread
        ));
    }

    [Theory]
    [InlineData("logit", "all")]
    [InlineData("logit", "treated")]
    [InlineData("logit", "control")]
    [InlineData("probit", "all")]
    [InlineData("probit", "treated")]
    [InlineData("probit", "overlap")]
    public void The_CBPS_objective_has_its_gradient_and_Hessian(string link, string target)
    {
        ScoreModel model = Model
            .Fit(Runs.Smooth, $"d ~ x1 + x2 | method=mle, sampling=s, link={link}")
            .Score.Values.Model;
        Matrix root = Matrix.Build(6, 5, (i, j) => Math.Cos((i * i) + (3 * j * i) + j));
        CheckSquares(model.Width, at => new MomentConditions(
            (TwoArmScore)model.At(at, OneThread),
            [Moment.LikelihoodScore, Moment.Balance(Population.All.Single(one => one.Name == target))],
            root,
            OneThread
        ));
    }

    [Fact]
    public void The_optimiser_finds_the_bottom_of_Rosenbrock_s_valley()
    {
        Minimum<Valley> found = TrustRegion.Minimise(at => new Valley(at[0], at[1]), [-1.2, 1], OneThread);
        Assert.Equal(Ending.Converged, found.Ending);
        Runs.Near([1, 1], found.At, 1e-7);
    }

    [Fact]
    public void The_optimiser_says_so_when_there_is_no_minimum() =>
        Assert.NotEqual(Ending.Converged, TrustRegion.Minimise(at => new Slope(at[0]), [0], OneThread).Ending);

    private static void CheckSquares(int width, Func<double[], ISquares> evaluate)
    {
        double[] point = Vectors.Build(width, j => 0.6 * Math.Cos(1 + 2 * j));
        ISquares centre = evaluate(point);
        Matrix hessian = centre.Remainder().Add(centre.Curvature());
        for (int j = 0; j < point.Length; j++)
        {
            ISquares Moved(double by) => evaluate(Vectors.Build(point.Length, k => point[k] + (k == j ? by : 0)));
            (ISquares above, ISquares below) = (Moved(Step), Moved(-Step));
            Runs.Near(
                (above.Value - below.Value) / (4 * Step) / centre.Value,
                centre.Gradient()[j] / centre.Value,
                1e-6
            );
            Runs.Near(
                above.Gradient().Zip(below.Gradient(), (a, b) => (a - b) / (2 * Step) / centre.Value),
                hessian.Column(j).ToArray().Select(value => value / centre.Value),
                1e-6
            );
        }
    }

    /// <summary>The residuals 10 (y − x²) and 1 − x.</summary>
    private sealed record Valley(double X, double Y) : ISquares
    {
        public double Value => (Side * Side) + ((1 - X) * (1 - X));

        private double Side => 10 * (Y - (X * X));

        public double[] Gradient() => [(-20 * X * Side) - (1 - X), 10 * Side];

        public Matrix Curvature() =>
            Matrix.FromColumns(
                2,
                [
                    [(400 * X * X) + 1, -200 * X],
                    [-200 * X, 100],
                ]
            );

        public Matrix Remainder() =>
            Matrix.FromColumns(
                2,
                [
                    [-20 * Side, 0],
                    [0, 0],
                ]
            );
    }

    /// <summary>The residuals exp(−x) and 1.</summary>
    private sealed record Slope(double X) : ISquares
    {
        public double Value => Math.Exp(-2 * X) + 1;

        public double[] Gradient() => [-Math.Exp(-2 * X)];

        public Matrix Curvature() => Matrix.Over([Math.Exp(-2 * X)]);

        public Matrix Remainder() => Curvature();
    }
}
