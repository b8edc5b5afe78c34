using Ips.Lang.Diagnostics;
using Ips.Runtime.Checks;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Warnings;

/// <summary>
/// The troubles of the weights that an estimate really uses, each with the one change most likely to help.
/// </summary>
internal static class WeightWarnings
{
    private const double FewEffective = 30;
    public const double LargeSmd = 0.25;

    /// <summary>
    /// Between an instrument's arms. A bias there is divided by the share of compliers, so a smaller one matters.
    /// </summary>
    private const double Noticeable = 0.1;

    private const int FewClusters = 10;

    public static bool IsThin(ArmSize arm) => arm.Effective < FewEffective && arm.Effective < arm.Rows / 2.0;

    public static void Raise(Model model, Population population, IReadOnlyList<WeightCheck> checks, Warn warn)
    {
        WarnOfThinArms(
            model,
            checks,
            group => OtherTarget(model, population) ?? ForThinArm(model, population, group.Label is not null),
            warn
        );
        WarnOfSmallParts(model, checks, warn);
        if (model.IsCrude)
        {
            // A crude comparison claims no balance, and its tables say so.
            return;
        }

        if (
            checks[0].OfInstrument is not null
            && Imbalances(model, [.. checks.Select(one => one.OfInstrument!)], isOfInstrument: true).ToArray()
                is [var (assigned, left), ..]
        )
        {
            warn(
                "imbalance",
                $"With model {model.Name}, the weights leave {left.Column} with a standardised difference of "
                    + $"{Digits.Fixed(left.Standardised, 2)} between the instrument's own arms{assigned.Group.In}, "
                    + "so the estimate may be confounded. "
                    + ForImbalance(model, population, assigned.Group.Label is not null)
            );
        }

        if (Imbalances(model, checks, isOfInstrument: false).ToArray() is [var (check, gap), .. var others])
        {
            string pair =
                check.Arms.Count > 2 ? $" between {check.Arms[gap.Arm].Name} and {check.Arms[gap.Other].Name}" : "";
            int more = others.Select(other => other.Gap.Column).Except([gap.Column]).Count();
            warn(
                "imbalance",
                $"With model {model.Name}, the weights leave {gap.Column} with a standardised difference of "
                    + $"{Digits.Fixed(gap.Standardised, 2)}{pair}{check.Group.In}"
                    + $"{(more > 0 ? $", and {Wording.Count(more, "more column")} out of balance" : "")}, "
                    + "so the estimate may be confounded. "
                    + (OtherTarget(model, population) ?? ForImbalance(model, population, check.Group.Label is not null))
            );
        }
    }

    public static void WarnOfThinArms(
        Model model,
        IReadOnlyList<WeightCheck> checks,
        Func<Subgroup, string> fix,
        Warn warn
    )
    {
        // Complier weights have both signs, so their sizes are small by nature. The instrument's arms must not be.
        var thin =
            from one in checks
            from arm in (one.OfInstrument ?? one).Arms
            where IsThin(arm)
            orderby arm.Effective
            select (one.Group, Arm: arm);
        if (thin.ToArray() is [var (group, thinnest), ..])
        {
            warn(
                "few-effective",
                $"With model {model.Name}, the weights leave {thinnest.Title}{group.In} an effective size of "
                    + $"{Digits.Fixed(thinnest.Effective, 1)} from its {Wording.Count(thinnest.Rows, "row")}, "
                    + "so the estimate and its error "
                    + $"rest on a few rows. {fix(group)}"
            );
        }
    }

    /// <summary>The model's own warnings count the whole sample, which says nothing of one arm in one group.</summary>
    private static void WarnOfSmallParts(Model model, IReadOnlyList<WeightCheck> checks, Warn warn)
    {
        var parts = checks.SelectMany(check => check.Arms.Select(arm => (check.Group, Arm: arm))).ToList();
        if (
            parts.MinBy(part => part.Arm.Used) is (var small, { Used: < ModelWarnings.FewRows } fewest)
            && (small.Label is not null || fewest.Used < fewest.Rows)
        )
        {
            warn(
                "small-arm",
                $"With model {model.Name}, the {fewest.Name} arm{small.In} has only {Wording.Count(fewest.Used, "row")}"
                    + $"{(fewest.Used < fewest.Rows ? " in use" : "")}. Its standard errors are too small. "
                    + (small.Label is null ? "Use more data, or trim less." : "Merge that group with another.")
            );
        }

        if (parts.MinBy(part => part.Arm.Clusters) is (var narrow, { Clusters: < FewClusters and int count } arm))
        {
            warn(
                "few-clusters",
                $"With model {model.Name}, the {arm.Name} arm{narrow.In} lies in only "
                    + $"{Wording.Count(count, "cluster")}. "
                    + "Its standard errors can be far too small: do not rely on the intervals and p-values."
            );
        }

        // A first stage that is reversed counts as none.
        static double Strength(WeightCheck check) =>
            check.FirstStage is { } stage
                ? Math.Pow(Math.Max(stage.Value, 0) / stage.StandardError, 2)
                : double.PositiveInfinity;

        if (checks.MinBy(Strength) is { FirstStage: { } weakest } weak && !(Strength(weak) >= ModelWarnings.WeakF))
        {
            warn(
                "weak-instrument",
                $"With model {model.Name}, the instrument is weak or reversed{weak.Group.In}: "
                    + "it changes the share treated by "
                    + $"{Wording.Number(weakest.Value, 2)} (std. error {Wording.Number(weakest.StandardError, 2)}). "
                    + "That group's effect and interval are unreliable. Merge it with another."
            );
        }
    }

    /// <summary>
    /// The gaps that are large, and larger than chance would make any of so many. The worst is first.
    /// </summary>
    public static IEnumerable<(WeightCheck Check, Smd Gap)> Imbalances(
        Model model,
        IReadOnlyList<WeightCheck> checks,
        bool isOfInstrument
    )
    {
        int arms = checks[0].Arms.Count;
        double comparisons = (double)model.Covariates.ToCompare.Length * checks.Count * arms * (arms - 1) / 2;
        // The score was fitted to balance the instrument's arms as a whole, so there it should do better than chance.
        comparisons = isOfInstrument && checks.Count == 1 ? 1 : comparisons;
        double large = isOfInstrument ? Noticeable : LargeSmd;
        double z = Descriptive.NormalQuantile(1 - 0.025 / Math.Max(comparisons, 1));
        return from check in checks
            from gap in check.Smds
            let chance = z * Math.Sqrt(1 / check.Arms[gap.Arm].Effective + 1 / check.Arms[gap.Other].Effective)
            where Math.Abs(gap.Standardised) > Math.Max(large, chance)
            orderby Math.Abs(gap.Standardised) descending
            select (check, gap);
    }

    private static string? OtherTarget(Model model, Population population)
    {
        if (population == model.Fitted.Population || !model.Plan.HasScore || model.Plan.HasSeveralArms)
        {
            return null;
        }

        // The likelihood is the same for every target, so target= alone would change nothing.
        string method =
            model.Spec.Method == ScoreMethod.Ips
            || (model.Spec.Method != ScoreMethod.Mle && population != Population.Overlap)
                ? ""
                : "method=ips, ";
        return $"The score was fitted for {model.Fitted.Population.People}: "
            + $"fit one with {method}target={population.Name}.";
    }

    private static string ForThinArm(Model model, Population population, bool byGroup) =>
        byGroup ? "Merge that group with another."
        : population == Population.Compliers
            ? "Restrict the sample to where both values of the instrument "
                + $"occur{(model.Plan.HasScore ? ", or use trim=" : "")}."
        : population == Population.Overlap ? "Use fewer terms, or more data."
        : ForOverlap(model);

    private static string ForImbalance(Model model, Population population, bool byGroup)
    {
        ScoreOptions options = model.Fitted.Options;
        bool overlapsPoorly =
            model.Plan.HasScore
            && Enumerable
                .Range(0, model.RowCount)
                .Any(row => !model.Score.Values.IsWithin(row, ModelWarnings.LeastScore));
        return byGroup ? "Interact the groups with the covariates in the model's formula."
            : options is { IsIntegrated: true, Compliers: ComplierWeights.Kappa } ? "Fit the model with compliers=wald."
            : !model.Plan.HasScore ? "The model's own means are exact, so remove cap=, or check the terms of observed=."
            : options is { Weight.DependsOnUnits: true, Standardize: false } ? "Fit the model with standardize=true."
            : population == Population.Everyone && overlapsPoorly ? ForOverlap(model)
            : population != Population.Overlap ? "Fit the model with method=entropy, which balances the means exactly."
            : model.Spec.Method != ScoreMethod.Mle
                ? "Fit the model with method=mle, whose overlap weights balance the means of two arms exactly."
            : "Add squares or interactions of that column to the formula.";
    }

    private static string ForOverlap(Model model) =>
        !model.Plan.HasScore ? "Estimate the effect where the arms overlap, with method=mle and ato."
        : model.Plan.HasSeveralArms ? "Estimate the effect where the arms overlap, as ato does."
        : "Estimate the effect where the arms overlap, with target=overlap and ato.";
}
