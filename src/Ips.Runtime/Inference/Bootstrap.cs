using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>The draws of a bootstrap.</summary>
/// <param name="Values">The numbers of each draw that succeeded.</param>
/// <param name="Failures">The cause of each draw that did not.</param>
/// <param name="Unconverged">The draws that are used although their fit did not converge.</param>
internal sealed record Bootstrap(double[][] Values, IReadOnlyList<string> Failures, int Unconverged)
{
    /// <summary>
    /// <paramref name="redo"/> gives a draw's numbers and whether its fit converged, or throws if it fails.
    /// </summary>
    public static Bootstrap Of(
        Func<RandomStream, Compute, (double[] Values, bool Converged)> redo,
        Uncertainty settings,
        Repeater repeater,
        Compute compute
    )
    {
        Draw Run(int index, Compute serial)
        {
            try
            {
                (double[] values, bool converged) = redo(
                    new RandomStream(settings.Seed, RandomPurpose.Bootstrap, index),
                    serial
                );
                return new Draw(values, converged ? [] : [new Note("not-converged", "")]);
            }
            catch (IpsException error)
            {
                return new Draw([], [new Note(Draw.Failed, error.Message)]);
            }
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

    /// <summary>A row for each draw, less each column's mean and over <paramref name="unit"/>.</summary>
    public Matrix Errors(int[] columns, double unit)
    {
        double[] means = Array.ConvertAll(columns, column => Descriptive.Mean(Column(column)));
        return Matrix.Build(Values.Length, columns.Length, (i, j) => (Values[i][columns[j]] - means[j]) / unit);
    }

    public Matrix Covariance(int[] columns, Compute compute, double unit) =>
        compute.WeightedGram(Errors(columns, unit), Vectors.Filled(Values.Length, 1.0 / (Values.Length - 1)));
}
