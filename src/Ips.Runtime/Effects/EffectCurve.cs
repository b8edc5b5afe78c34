using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Effects;

/// <summary>An effect at one point. Its standard error is NaN, and its influence null, where the density is not positive.</summary>
internal sealed record EffectPoint(double At, double Treated, double Control, double StandardError, double[]? Influence)
{
    public double Estimate => Treated - Control;
}

/// <summary>One effect by one model, at each of its points.</summary>
internal sealed record EffectCurve(
    EffectRequest Request,
    IReadOnlyList<EffectPoint> Points,
    double Bandwidth,
    Bootstrap? Bootstrap,
    UniformBand? Band
)
{
    /// <summary>
    /// An error under this share of one arm's own, or under the second share of the arms' values, is what the optimiser or rounding leaves of zero.
    /// A constant outcome has one, and so has a covariate that CBPS balances exactly. Dividing by it would give a false p-value.
    /// </summary>
    private const double Cancelled = 1e-7,
        Rounding = 1e-13;

    /// <summary>The half-width of an interval, in standard errors.</summary>
    public double Critical => Band?.Critical ?? Descriptive.NormalQuantile(0.5 + (Request.Level / 2));

    /// <summary>The instrument's average effect on the treatment, which is the share of compliers.</summary>
    public static EffectPoint FirstStage(ScoreFit fit, Compute compute) =>
        Of(
            fit,
            new EffectRequest(
                new Estimand("", new Statistics.Mean(), Population.ByAssignment),
                Array.ConvertAll(fit.Sample.Treated, treated => treated ? 1.0 : 0),
                [double.NaN]
            ),
            new Repeater(),
            compute
        ).Points[0];

    public static EffectCurve Of(ScoreFit fit, EffectRequest request, Repeater repeater, Compute compute)
    {
        MemoryBudget.Require(
            16.0 * request.At.Length * request.Outcome.Length,
            "The influence functions of so many points",
            "Give fewer values in at=."
        );
        double bandwidth = request.Estimand.Statistic.NeedsDensity ? request.Bandwidth(request.Outcome) : double.NaN;
        ArmEstimator treated = new(fit, request, true, compute),
            control = new(fit, request, false, compute);
        EffectPoint Point(double at)
        {
            compute.Report("effect");
            (double one, double zero) = (treated.Value(at), control.Value(at));
            if (
                treated.Influence(at, one, bandwidth) is not { } influence
                || control.Influence(at, zero, bandwidth) is not { } other
            )
            {
                return new EffectPoint(at, one, zero, double.NaN, null);
            }

            double Error(double[] values) => fit.Sample.Clusters.StandardError(values, fit.Sample.Mass);
            double noise = (Cancelled * Error(other)) + (Rounding * (Math.Abs(one) + Math.Abs(zero)));
            Vectors.AddTo(influence, other, -1);
            return new EffectPoint(
                at,
                one,
                zero,
                Error(influence) is var error && error <= noise ? 0 : error,
                influence
            );
        }

        EffectPoint[] points = Array.ConvertAll(request.At, Point);
        Bootstrap? bootstrap = request.Draws > 0 ? Bootstrap.Of(fit, request, repeater, compute) : null;
        if (bootstrap is not null)
        {
            points =
            [
                .. points.Select(
                    (point, j) =>
                        point.StandardError == 0
                            ? point
                            : point with
                            {
                                StandardError = Descriptive.StandardDeviation(bootstrap.Errors.Column(j)),
                            }
                ),
            ];
        }

        int[] usable = Vectors.Where(points.Length, j => points[j].StandardError > 0);
        UniformBand? band =
            request.Uniform && usable.Length > 0
                ? UniformBand.Of(
                    Array.ConvertAll(usable, j => points[j].Estimate),
                    bootstrap?.Errors.TakeColumns(usable)
                        ?? UniformBand.Perturb(
                            Array.ConvertAll(usable, j => points[j].Influence!),
                            fit.Sample,
                            request.Seed,
                            compute
                        ),
                    request.Level
                )
                : null;
        return new EffectCurve(request, points, bandwidth, bootstrap, band);
    }
}
