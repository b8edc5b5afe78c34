using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>
/// Gives quantities their errors, and holds the one rule for "zero up to rounding". A constant outcome has such an
/// error, and so has a covariate that is balanced exactly. Dividing by it would give a false p-value.
/// </summary>
internal static class Measurement
{
    /// <summary>An error under this share of the control arm's own is what the optimiser leaves of zero.</summary>
    private const double Cancelled = 1e-7;

    /// <summary>A spread between rows under this share of their size is rounding.</summary>
    private const double Rounding = 1e-13;

    /// <summary>
    /// What a bootstrap draw keeps: every value, then the treated's, then the control's. Checkpoints store this order.
    /// </summary>
    public static double[] Flatten(IReadOnlyList<Quantity> all) =>
        [
            .. all.Select(one => one.Value.Value),
            .. all.SelectMany(one => one.Arms.Take(1), (_, arm) => arm.Value),
            .. all.SelectMany(one => one.Arms.Skip(1), (_, arm) => arm.Value),
        ];

    /// <summary>
    /// Takes the quantities one at a time, so that only their own influence functions stay in memory.
    /// </summary>
    public static EstimateSet Of(
        IEnumerable<Quantity> quantities,
        SamplingDesign sampling,
        Func<EstimateKey[], Bootstrap?> resample
    )
    {
        (EstimateRow Row, double Noise)[] all = [.. quantities.Select(one => Measure(one, sampling))];
        if (resample([.. all.Select(one => one.Row.Key)]) is not { } bootstrap)
        {
            return new EstimateSet([.. all.Select(one => one.Row)], sampling, null);
        }

        int compared = all.Count(one => one.Row.Arms.Length > 0);

        // A draw from a checkpoint of format 1 lacks the arms, which then keep their own errors.
        double Drawn(double own, int column, double noise = 0) =>
            own == 0 || bootstrap.Values.Any(draw => column >= draw.Length)
                ? own
                : Above(noise, bootstrap.Deviation(column));

        EstimateRow Redone((EstimateRow Row, double Noise) one, int j) =>
            one.Row with
            {
                StandardError = Drawn(one.Row.StandardError, j, one.Noise),
                Arms =
                [
                    .. one.Row.Arms.Select(
                        (arm, a) => new Measured(arm.Value, Drawn(arm.StandardError, all.Length + a * compared + j))
                    ),
                ],
            };

        return new EstimateSet([.. all.Select(Redone)], sampling, bootstrap);
    }

    private static double Above(double noise, double error) => error <= noise ? 0 : error;

    private static (EstimateRow, double) Measure(Quantity one, SamplingDesign sampling)
    {
        double ofSize = Rounding / Math.Sqrt(sampling.Mass.Length);
        double Error(Estimate estimate, double noise)
        {
            MemoryBudget.Reclaim(sampling.Mass.Length);
            return estimate.Psi is { } influence ? Above(noise, sampling.StandardError(influence)) : double.NaN;
        }

        Measured[] arms = Array.ConvertAll(one.Arms, arm => new Measured(
            arm.Value,
            Error(arm, ofSize * Math.Abs(arm.Value))
        ));
        double ofControl = arms is [_, { StandardError: > 0 } control]
            ? control.StandardError / (one.Contrast.IsRatio ? control.Value : 1)
            : 0;
        double noise = ofSize * one.Size + Cancelled * ofControl + one.Slack;
        double error = Error(one.Value, noise);
        var row = new EstimateRow(one.Key, one.Value.Value, error)
        {
            Psi = one.Value.Psi,
            Arms = arms,
            Degrees = sampling.IntervalDegrees,
            IsNil = Math.Abs(one.Value.Value) <= (error == 0 ? Cancelled : Rounding) * one.Size,
        };
        return (row, noise);
    }
}
