using Ips.Lang.Diagnostics;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Results.Plans;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;
using Expression = Ips.Lang.Syntax.Expression;

namespace Ips.Runtime.Results.Warnings;

/// <summary>The troubles that an effect can have, each with what to do.</summary>
internal static class EffectWarnings
{
    /// <summary>A value that this share of the outcomes have, and at least <see cref="LeastTies"/> of them, is a point mass.</summary>
    private const double TiedShare = 0.1;

    private const int LeastTies = 10;
    private const int LeastBeyond = 3;

    /// <summary>With fewer rows for each coefficient, a fit's residuals understate the noise by over a tenth.</summary>
    private const int LeastRowsEach = 5;

    public static bool IsTwoValued(double[] outcome) => outcome.Distinct().Take(3).Count() <= 2;

    public static void Raise(EffectPlan plan, IReadOnlyList<EffectPart> parts, Warn warn)
    {
        Statistic statistic = plan.Estimand.Statistic;
        double[] outcome = parts[0].Request.OutcomesOf(Group.All);
        if (parts.Any(part => plan.IsMadeOf(part.Model.Plan.Frame.Uses)))
        {
            OutcomeInScore(plan.Outcome, warn);
        }

        bool hasNoDensity = statistic.NeedsDensity && IsTwoValued(outcome);
        if (hasNoDensity)
        {
            warn(
                "discrete-outcome",
                $"{plan.Outcome} has at most two values, so its quantiles say little and have no density for a standard error. "
                    + "The effect on its mean is the change in the share of the larger value: "
                    + $"use {(plan.Population == Population.Compliers ? "late" : "ate or att")}."
            );
        }
        else if (statistic.NeedsDensity)
        {
            UnreliableQuantiles(parts, warn);
        }

        if (statistic.Caution(outcome) is { } caution)
        {
            warn("outcome-range", caution);
        }

        foreach (EffectPart part in parts)
        {
            MissingErrors(part, hasNoDensity, warn);
            OverfittedOutcome(part, warn);
            AliasedInArm(part, warn);
            WeightWarnings.Raise(part.Model, plan.Population, part.Checks, warn);
            DrawWarnings.Raise(part.Model, part.Numbers.Bootstrap, warn);
        }
    }

    public static void OutcomeInScore(Expression outcome, Warn warn) =>
        warn(
            "outcome-in-score",
            $"The outcome {outcome} is also among the model's covariates, which balances its effect away. "
                + $"Remove it from the terms; after a dot, write - {outcome.Names().First()}."
        );

    public static bool IsPointMass(double[] outcome, double value) =>
        outcome.AsSpan().Count(value) > Math.Max(LeastTies, TiedShare * outcome.Length);

    public static bool IsOverfitted(int rows, int coefficients) => rows < LeastRowsEach * coefficients;

    private static void OverfittedOutcome(EffectPart part, Warn warn)
    {
        if (part.Request.Adjust is not { } outcome || outcome is CrossFittedModel || part.Numbers.Bootstrap is not null)
        {
            return;
        }

        (Sample sample, int width) = (part.Model.Score.Sample, outcome.Terms.Names.Count);
        int fewest = sample
            .Modelled.Where((arm, row) => arm != part.Request.Population.OwnArm && part.Request.Filter.IsPresent(row))
            .CountBy(arm => arm)
            .Min(arm => arm.Value);
        if (IsOverfitted(fewest, width))
        {
            warn(
                "small-arm",
                $"With model {part.Model.Name}, adjust= fits {Wording.Count(width, "coefficient")} to an arm of "
                    + $"{Wording.Count(fewest, "row")}, so the standard error is too small. Use fewer terms, or bootstrap=."
            );
        }
    }

    private static void AliasedInArm(EffectPart part, Warn warn)
    {
        if (part.Numbers.AliasedTerms is [_, ..] terms)
        {
            warn(
                "aliased",
                $"With model {part.Model.Name}, adjust= leaves {Wording.List(terms)} out of an arm's outcome model, "
                    + "as aliased within that arm. Where the arm lacks a category, its prediction is that of another. "
                    + "Merge the category, or leave out its rows with keep."
            );
        }
    }

    private static void UnreliableQuantiles(IReadOnlyList<EffectPart> parts, Warn warn)
    {
        if (parts.SelectMany(OnTies).ToArray() is [_, ..] tied)
        {
            warn(
                "discrete-outcome",
                $"The quantile{At(tied)} is a value that over a tenth of the outcomes share. Its standard error assumes a "
                    + "continuous outcome, and is unreliable there. Use a distribution effect for such values."
            );
        }

        if (parts.SelectMany(InTails).ToArray() is [_, ..] extreme)
        {
            warn(
                "extreme-quantile",
                $"The quantile{At(extreme)} has fewer than {LeastBeyond} of an arm's rows at or beyond it, too few for its "
                    + "standard error to hold. Use quantiles nearer the middle."
            );
        }
    }

    private static void MissingErrors(EffectPart part, bool isExplained, Warn warn)
    {
        EffectPoint[] Where(Func<double, bool> error) =>
            [.. part.Numbers.Points.Where(point => error(point.Gap.StandardError))];

        if (!isExplained && Where(double.IsNaN) is [_, ..] flat)
        {
            warn(
                "no-standard-error",
                $"With model {part.Model.Name} the outcome's density is not positive{At(flat)}, so there is no standard error. "
                    + "Use bootstrap=, or a larger bandwidth=."
            );
        }

        if (Where(error => error == 0) is [_, ..] still)
        {
            warn(
                "no-standard-error",
                $"With model {part.Model.Name} nothing varies{At(still)}, so the standard error is 0 and there is no p-value. "
                    + "Check the outcome and its range with describe."
            );
        }
    }

    private static string At(IEnumerable<EffectPoint> points)
    {
        double[] places = [.. points.Select(point => point.At).Where(double.IsFinite).Distinct().Order()];
        return places.Length > 0 ? $" at {Wording.List(places.Select(at => Wording.Number(at)))}" : "";
    }

    private static IEnumerable<EffectPoint> InTails(EffectPart part)
    {
        (EffectRequest request, int[] arms) = (part.Request, part.Model.Score.Sample.Treatment);
        bool IsInside(int group, int arm, double value)
        {
            IEnumerable<double> own = request.Outcome.Where(
                (_, row) => arms[row] == arm && part.Checks[group].Group.Has(row) && request.Filter.IsPresent(row)
            );
            return own.Where(y => y <= value).Skip(LeastBeyond - 1).Any()
                && own.Where(y => y >= value).Skip(LeastBeyond - 1).Any();
        }

        return part.Numbers.Points.Where(point =>
            !IsInside(point.Group, point.Arm, point.Treated.Value) || !IsInside(point.Group, 0, point.Control.Value)
        );
    }

    private static IEnumerable<EffectPoint> OnTies(EffectPart part) =>
        part
            .Numbers.Points.GroupBy(point => point.Group)
            .SelectMany(points =>
            {
                double[] outcome = part.Request.OutcomesOf(part.Checks[points.Key].Group);
                return points.Where(point =>
                    IsPointMass(outcome, point.Treated.Value) || IsPointMass(outcome, point.Control.Value)
                );
            });
}
