using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects;
using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Warnings;

/// <summary>The troubles that an effect can have, each with what to do.</summary>
internal static class EffectWarnings
{
    /// <summary>
    /// A value that this share of the outcomes have, and at least <see cref="LeastTies"/> of them, is a point mass.
    /// </summary>
    private const double TiedShare = 0.1;

    private const int LeastTies = 10;
    private const int LeastBeyond = 3;

    /// <summary>With fewer rows for each coefficient, a fit's residuals understate the noise by over a tenth.</summary>
    private const int LeastRowsEach = 5;

    public static bool IsTwoValued(double[] outcome) => outcome.Distinct().Take(3).Count() <= 2;

    public static void Raise(IReadOnlyList<ResultPart> parts, Warn warn)
    {
        Question question = parts[0].Question;
        Statistic statistic = question.Statistic!;
        double[] outcome = parts[0].Request.OutcomesOf(Subgroup.All);

        bool hasNoDensity = statistic.NeedsDensity && IsTwoValued(outcome);
        if (hasNoDensity)
        {
            warn(
                "discrete-outcome",
                $"{question.Outcome} has at most two values, "
                    + "so its quantiles say little and have no density for a standard error. "
                    + "The effect on its mean is the change in the share of the larger value: "
                    + $"use {(question.Population == Population.Compliers ? "late" : "ate or att")}."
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

        foreach (ResultPart part in parts)
        {
            MissingErrors(part, hasNoDensity, warn);
            OverfittedOutcome(part, warn);
            AliasedInArm(part, warn);
        }
    }

    public static bool IsPointMass(double[] outcome, double value) =>
        outcome.AsSpan().Count(value) > Math.Max(LeastTies, TiedShare * outcome.Length);

    public static bool IsOverfitted(int rows, int coefficients) => rows < LeastRowsEach * coefficients;

    private static void OverfittedOutcome(ResultPart part, Warn warn)
    {
        if (
            part.Request is not EffectRequest { Adjust: { } outcome }
            || outcome is CrossFittedModel
            || part.Set.Bootstrap is not null
        )
        {
            return;
        }

        (Sample sample, int width) = (part.Model.Sample, outcome.Terms.Names.Count);
        int fewest = sample
            .Modelled.Where(
                (arm, row) =>
                    DoublyRobustMean.NeedsModel(arm, part.Request.Population, part.Request.Filter)
                    && part.Request.Filter.IsPresent(row)
            )
            .CountBy(arm => arm)
            .Min(arm => arm.Value);
        if (IsOverfitted(fewest, width))
        {
            warn(
                "small-arm",
                $"With model {part.Model.Name}, adjust= fits {Wording.Count(width, "coefficient")} to an arm of "
                    + $"{Wording.Count(fewest, "row")}, so the standard error is too small. Use fewer terms, "
                    + "or bootstrap=."
            );
        }
    }

    private static void AliasedInArm(ResultPart part, Warn warn)
    {
        if (part.Details.AliasedTerms is [_, ..] terms)
        {
            warn(
                "aliased",
                $"With model {part.Model.Name}, adjust= leaves {Wording.List(terms)} out of an arm's outcome model, "
                    + "as aliased within that arm. Where the arm lacks a category, its prediction is that of another. "
                    + "Merge the category, or leave out its rows with keep."
            );
        }
    }

    private static void UnreliableQuantiles(IReadOnlyList<ResultPart> parts, Warn warn)
    {
        if (parts.SelectMany(OnTies).ToArray() is [_, ..] tied)
        {
            warn(
                "discrete-outcome",
                $"The quantile{At(tied)} is a value that over a tenth of the outcomes share. "
                    + "Its standard error assumes a "
                    + "continuous outcome, and is unreliable there. Use a distribution effect for such values."
            );
        }

        if (parts.SelectMany(InTails).ToArray() is [_, ..] extreme)
        {
            warn(
                "extreme-quantile",
                $"The quantile{At(extreme)} has fewer than {LeastBeyond} of an arm's rows at or beyond it, "
                    + "too few for its "
                    + "standard error to hold. Use quantiles nearer the middle."
            );
        }
    }

    private static void MissingErrors(ResultPart part, bool isExplained, Warn warn)
    {
        ModelEstimate[] Where(Func<double, bool> error) =>
            [.. part.Estimates.Where(point => error(point.StandardError))];

        if (!isExplained && Where(double.IsNaN) is [_, ..] flat)
        {
            warn(
                "no-standard-error",
                $"With model {part.Model.Name} the outcome's density is not positive{At(flat)}, "
                    + "so there is no standard error. "
                    + "Use bootstrap=, or a larger bandwidth=."
            );
        }

        if (Where(error => error == 0) is [_, ..] still)
        {
            warn(
                "no-standard-error",
                $"With model {part.Model.Name} nothing varies{At(still)}, "
                    + "so the standard error is 0 and there is no p-value. "
                    + "Check the outcome and its range with describe."
            );
        }
    }

    private static string At(IEnumerable<ModelEstimate> points)
    {
        double[] places = [.. points.Select(point => point.At).OfType<double>().Distinct().Order()];
        return places.Length > 0 ? $" at {Wording.List(places.Select(at => Wording.Number(at)))}" : "";
    }

    private static IEnumerable<ModelEstimate> InTails(ResultPart part)
    {
        (EstimateRequest request, int[] arms) = (part.Request, part.Model.Sample.Treatment);
        bool IsInside(Subgroup group, int arm, double value)
        {
            IEnumerable<double> own = (group.Rows ?? Enumerable.Range(0, arms.Length))
                .Where(row => arms[row] == arm && request.Filter.IsPresent(row))
                .Select(row => request.Outcome[row]);
            return own.Where(y => y <= value).Skip(LeastBeyond - 1).Any()
                && own.Where(y => y >= value).Skip(LeastBeyond - 1).Any();
        }

        return part.Estimates.Where(point =>
            !IsInside(point.Check.Group, point.Row.Key.Arm, point.Treated.Value)
            || !IsInside(point.Check.Group, 0, point.Control.Value)
        );
    }

    private static IEnumerable<ModelEstimate> OnTies(ResultPart part) =>
        part
            .Estimates.GroupBy(point => point.Check.Group)
            .SelectMany(points =>
            {
                double[] outcome = part.Request.OutcomesOf(points.Key);
                return points.Where(point =>
                    IsPointMass(outcome, point.Treated.Value) || IsPointMass(outcome, point.Control.Value)
                );
            });
}
