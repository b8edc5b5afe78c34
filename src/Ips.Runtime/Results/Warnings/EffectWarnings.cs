using Ips.Lang.Diagnostics;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Results.Plans;

namespace Ips.Runtime.Results.Warnings;

/// <summary>The troubles that an effect can have, each with what to do.</summary>
internal static class EffectWarnings
{
    /// <summary>A value that this share of the outcomes have, and at least <see cref="LeastTies"/> of them, is a point mass.</summary>
    private const double TiedShare = 0.1;
    private const int LeastTies = 10;
    private const int LeastBeyond = 3;

    public static bool IsTwoValued(double[] outcome) => outcome.Distinct().Take(3).Count() <= 2;

    public static void Raise(EffectPlan plan, IReadOnlyList<Model> models, IReadOnlyList<EffectCurve> curves, Warn warn)
    {
        if (models.Any(model => plan.IsMadeOf(model.Plan.Frame.Uses)))
        {
            warn(
                "outcome-in-score",
                $"The outcome {plan.Outcome} is also among the model's covariates, which balances its effect away. "
                    + $"Remove it from the terms; after a dot, write - {plan.Outcome.Names().First()}."
            );
        }

        bool twoValued = plan.Estimand.Statistic.NeedsDensity && IsTwoValued(curves[0].Request.Outcome);
        if (twoValued)
        {
            warn(
                "discrete-outcome",
                $"{plan.Outcome} has at most two values, so its quantiles say little and have no density for a standard error. "
                    + $"The effect on its mean is the change in the share of the larger value: use {(plan.Estimand.IsLocal ? "late" : "ate or att")}."
            );
        }
        else if (
            plan.Estimand.Statistic.NeedsDensity
            && curves.SelectMany(OnTies).Distinct().Order().ToArray() is [_, ..] tied
        )
        {
            warn(
                "discrete-outcome",
                $"The quantile{At(tied)} is a value that over a tenth of the outcomes share. "
                    + "Its standard error assumes a continuous outcome, and is unreliable there. Use a distribution effect for such values."
            );
        }

        if (
            plan.Estimand.Statistic.NeedsDensity
            && !twoValued
            && models.Zip(curves).SelectMany(pair => InTails(pair.First, pair.Second)).Distinct().Order().ToArray()
                is [_, ..] extreme
        )
        {
            warn(
                "extreme-quantile",
                $"The quantile{At(extreme)} has fewer than {LeastBeyond} of an arm's rows at or beyond it, too few for its standard error to hold. "
                    + "Use quantiles nearer the middle."
            );
        }

        if (plan.Estimand.Statistic.Caution(curves[0].Request.Outcome) is { } caution)
        {
            warn("outcome-range", caution);
        }

        foreach ((Model model, EffectCurve curve) in models.Zip(curves))
        {
            if (!twoValued && curve.Points.Where(point => double.IsNaN(point.StandardError)).ToArray() is [_, ..] flat)
            {
                warn(
                    "no-standard-error",
                    $"With model {model.Name} the outcome's density is not positive{At(flat.Select(point => point.At))}, so there is no standard error. "
                        + "Use bootstrap=, or a larger bandwidth=."
                );
            }

            if (curve.Points.Where(point => point.StandardError == 0).ToArray() is [_, ..] still)
            {
                warn(
                    "no-standard-error",
                    $"With model {model.Name} nothing varies{At(still.Select(point => point.At))}, so the standard error is 0 and there is no p-value. "
                        + "Check the outcome and its range with describe."
                );
            }

            if (curve.Bootstrap is { Failures: [string first, ..] } failed)
            {
                warn(
                    "draws-failed",
                    $"With model {model.Name}, {failed.Failures.Count} of {curve.Request.Draws} bootstrap draws failed and are left out. The first: {first}"
                );
            }

            if (curve.Bootstrap is { Unconverged: > 0 } loose)
            {
                warn(
                    "not-converged",
                    $"With model {model.Name}, {loose.Unconverged} of {curve.Request.Draws} bootstrap draws did not converge. "
                        + "They are included, and may distort the errors. Use fewer terms or another method=."
                );
            }
        }
    }

    private static string At(IEnumerable<double> points) =>
        points.Where(double.IsFinite).Select(point => Wording.Number(point)).ToArray() is [_, ..] shown
            ? $" at {Wording.List(shown)}"
            : "";

    private static IEnumerable<double> InTails(Model model, EffectCurve curve)
    {
        (double[] outcome, bool[] treated) = (curve.Request.Outcome, model.Score.Sample.Treated);
        bool HasEnough(bool arm, Func<double, bool> side) =>
            outcome.Where((y, i) => treated[i] == arm && side(y)).Skip(LeastBeyond - 1).Any();
        bool IsInside(bool arm, double value) => HasEnough(arm, y => y <= value) && HasEnough(arm, y => y >= value);
        return curve
            .Points.Where(point => !IsInside(true, point.Treated) || !IsInside(false, point.Control))
            .Select(point => point.At);
    }

    private static IEnumerable<double> OnTies(EffectCurve curve)
    {
        double[] outcome = curve.Request.Outcome;
        bool IsTied(double value) => outcome.AsSpan().Count(value) > Math.Max(LeastTies, TiedShare * outcome.Length);
        return curve.Points.Where(point => IsTied(point.Treated) || IsTied(point.Control)).Select(point => point.At);
    }
}
