using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Inference;

/// <summary>What is computed in each draw, from the refitted score and the rows that were drawn.</summary>
internal delegate double[] Reestimate(ScoreFit fit, int[] rows, Compute compute);

/// <summary>Resamples clusters, and refits the score in each draw.</summary>
/// <param name="Values">The numbers of each draw that succeeded.</param>
/// <param name="Failures">The cause of each draw that did not.</param>
/// <param name="Unconverged">The draws that are used although their fit did not converge.</param>
internal sealed record Bootstrap(double[][] Values, IReadOnlyList<string> Failures, int Unconverged)
{
    /// <summary><paramref name="columns"/> are the other data in use, which fix the order of rows that are otherwise alike.</summary>
    public static Bootstrap Of(
        ScoreFit fit,
        Uncertainty settings,
        IReadOnlyList<Matrix> columns,
        Reestimate estimate,
        Repeater repeater,
        Compute compute
    )
    {
        int[][] units = fit.Sample.Units(columns);
        Approximation? approximation = fit.Solution.Approximation;
        ScoreOptions options = fit.Options with { Size = approximation?.Size, Exact = approximation is null };
        Draw Run(int index, Compute serial)
        {
            var random = new RandomStream(settings.Seed, RandomPurpose.Bootstrap, index);
            int[] rows = [.. units.SelectMany(_ => units[random.Below(units.Length)])];
            return Refit(fit.Sample.Take(rows), options, refit => estimate(refit, rows, serial), serial);
        }

        Draw[] draws = repeater.Run(new Repetitions("bootstrap", settings.Draws, settings.Seed, Run), compute);
        Draw[] good = Array.FindAll(draws, draw => draw.Values.Length > 0);
        string[] failures = [.. draws.Where(draw => draw.Values.Length == 0).Select(draw => draw.Notes[0].Message)];
        if (good.Length < Math.Max(2, settings.Draws / 2))
        {
            throw new IpsException(
                $"{failures.Length} of {settings.Draws} bootstrap draws failed, too many for a standard error. "
                    + $"Remove bootstrap=, or use a simpler model. The first failure: {failures[0]}"
            );
        }

        return new Bootstrap(
            Array.ConvertAll(good, draw => draw.Values),
            failures,
            good.Count(draw => draw.Notes.Count > 0)
        );
    }

    public double[] Column(int column) => Array.ConvertAll(Values, draw => draw[column]);

    public double Deviation(int column) => Descriptive.StandardDeviation(Column(column));

    /// <summary>A row for each draw, less each column's mean.</summary>
    public Matrix Errors(int[] columns)
    {
        double[] means = Array.ConvertAll(columns, column => Descriptive.Mean(Column(column)));
        return Matrix.Build(Values.Length, columns.Length, (i, j) => Values[i][columns[j]] - means[j]);
    }

    public Matrix Covariance(int[] columns, Compute compute) =>
        compute.WeightedGram(Errors(columns), Vectors.Filled(Values.Length, 1.0 / (Values.Length - 1)));

    private static Draw Refit(Sample sample, ScoreOptions options, Func<ScoreFit, double[]> estimate, Compute compute)
    {
        try
        {
            ScoreFit fit = ScoreFit.Of(sample, options, new KernelCache(), withErrors: false, compute);
            if (!fit.Solution.IsIdentified)
            {
                return Failure("The score is not identified: other coefficients fit the draw as well.");
            }

            return new Draw(estimate(fit), fit.Converged ? [] : [new Note("not-converged", "")]);
        }
        catch (IpsException error)
        {
            return Failure(error.Message);
        }
    }

    private static Draw Failure(string cause) => new([], [new Note(Draw.Failed, cause)]);
}
