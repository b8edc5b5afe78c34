using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Effects;

/// <summary>Resamples clusters, and refits the score in each draw.</summary>
/// <param name="Errors">A row for each draw that succeeded and a column for each point, less the column's mean.</param>
/// <param name="Failures">The cause of each draw that did not.</param>
/// <param name="Unconverged">The draws that are used although their fit did not converge.</param>
internal sealed record Bootstrap(Matrix Errors, IReadOnlyList<string> Failures, int Unconverged)
{
    public static Bootstrap Of(ScoreFit fit, EffectRequest request, Repeater repeater, Compute compute)
    {
        Matrix outcome = Matrix.Over(request.Outcome);
        int[][] units = fit.Sample.Units(outcome, request.Adjust ?? outcome);
        ScoreOptions options = fit.Options with
        {
            Size = fit.Solution.Approximation?.Size,
            Exact = fit.Solution.Approximation is null,
        };
        Draw[] draws = repeater.Run(
            new Repetitions("bootstrap", request.Draws, request.Seed, (index, serial) =>
                Refit(index, fit.Sample, units, options, request, serial)
            ),
            compute
        );
        double[][] good = [.. draws.Where(draw => draw.Values.Length > 0).Select(draw => draw.Values)];
        string[] failures = [.. draws.Where(draw => draw.Values.Length == 0).Select(draw => draw.Notes[0].Message)];
        if (good.Length < Math.Max(2, request.Draws / 2))
        {
            throw new IpsException(
                $"{failures.Length} of {request.Draws} bootstrap draws failed, too many for a standard error. Remove bootstrap=, or use a simpler model. "
                    + $"The first failure: {failures[0]}"
            );
        }

        double[] means = Vectors.Build(request.At.Length, j =>
            Descriptive.Mean(Array.ConvertAll(good, values => values[j]))
        );
        return new Bootstrap(
            Matrix.Build(good.Length, means.Length, (i, j) => good[i][j] - means[j]),
            failures,
            draws.Count(draw => draw is { Values.Length: > 0, Notes.Count: > 0 })
        );
    }

    private static Draw Refit(
        int index,
        Sample sample,
        int[][] units,
        ScoreOptions options,
        EffectRequest request,
        Compute compute
    )
    {
        var random = new RandomStream(request.Seed, RandomPurpose.Bootstrap, index);
        int[] rows = [.. units.SelectMany(_ => units[random.Below(units.Length)])];
        try
        {
            ScoreFit fit = ScoreFit.Of(sample.Take(rows), options, new KernelCache(), withErrors: false, compute);
            EffectRequest drawn = request.Take(rows);
            ArmEstimator treated = new(fit, drawn, true, compute),
                control = new(fit, drawn, false, compute);
            return new Draw(
                Array.ConvertAll(request.At, at => treated.Value(at) - control.Value(at)),
                fit.Converged ? [] : [new Note("not-converged", "")]
            );
        }
        catch (IpsException error)
        {
            return new Draw([], [new Note(Draw.Failed, error.Message)]);
        }
    }
}
