using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Checks;
using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Staggered;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Warnings;

/// <summary>The troubles of difference in differences, each with the cell where it is worst.</summary>
internal static class AdoptionWarnings
{
    private const int FewUnits = 5;

    /// <summary>R's did leaves out the controls whose score is over this.</summary>
    private const double HighScore = 0.995;

    /// <summary>Such controls are worth a warning when they have this share of a cell's weight.</summary>
    private const double HighScoreShare = 0.05;

    public static void OfCohorts(AdoptionStudy study, Warn warn)
    {
        (int[] cohorts, SamplingDesign sampling) = (study.Adoption.Cohort, study.Sample.Sampling);
        var sizes = Vectors
            .Indices(cohorts.Length)
            .GroupBy(unit => cohorts[unit])
            .Select(units =>
                (Cohort: units.Key, First: units.First(), Count: units.DistinctBy(sampling.ClusterOf).Count())
            );
        if (
            sizes.Where(size => size.Count < FewUnits).OrderBy(size => (size.Count, size.Cohort)).ToArray()
            is [var (cohort, first, count), .. var others]
        )
        {
            string size = Wording.Count(count, sampling.HasClusters ? "cluster" : "unit");
            string more =
                others.Length > 0 ? $", and {Wording.Count(others.Length, "more cohort")} under {FewUnits}" : "";
            warn(
                "small-cohort",
                cohort == Adoption.Never
                    ? $"The never treated are only {size}, with {study.UnitName(first)}{more}. The errors of the cells "
                        + "that rest on them are far too small. Use comparison=not_yet, and at= for earlier rows."
                    : $"The cohort {study.CohortName(cohort)} has only {size}, with {study.UnitName(first)}{more}. "
                        + "The errors of its cells are far too small. "
                        + "Rely on the overall effect, or on rows that average several cohorts."
            );
        }
    }

    public static void OfFit(Model model, Warn warn)
    {
        var weights = (CohortWeights)model.Fitted;
        static int Unmatched(CellFit one) =>
            one.Fit.Score is { } score
                ? score
                    .Values.Model.Separated.Where((isApart, unit) => isApart && score.Sample.Treatment[unit] == 1)
                    .Count()
                : 0;

        if (weights.Fits.MaxBy(Unmatched) is { } worst && Unmatched(worst) > 0)
        {
            warn(
                "separation",
                $"For {weights.Adoption.Name(worst.Cells[^1])}, no control is of the same kind as "
                    + $"{Wording.Count(Unmatched(worst), "treated unit")}, so nothing stands for them. "
                    + "Merge that category with another, or remove the term."
            );
        }

        if (ModelWarnings.Clusters(model) is { } message)
        {
            warn("few-clusters", message);
        }
    }

    public static void OfWeights(ResultPart part, Warn warn)
    {
        WeightCheck[] cells = [.. part.Checks.SelectMany(check => check.Cells)];
        (var request, var weights) = ((AdoptionRequest)part.Request, (CohortWeights)part.Model.Fitted);
        string with = $"With model {part.Model.Name}";
        if ((HighScores(request, weights) ?? ThinControls(cells, request.Filter.Cap is not null)) is { } carried)
        {
            warn("few-effective", $"{with}, a few controls carry {carried}");
        }

        if (
            request.Adjust is { } outcome and not CrossFittedModel
            && part.Set.Bootstrap is null
            && request.FewestControls(weights) is var (cell, count)
            && EffectWarnings.IsOverfitted(count, outcome.Terms.Names.Count)
        )
        {
            warn(
                "small-arm",
                $"{with}, adjust= fits {Wording.Count(outcome.Terms.Names.Count, "coefficient")} to the "
                    + $"{Wording.Count(count, "control")} of {weights.Adoption.Name(cell)}, "
                    + "so the standard error is too small. Use fewer terms, or bootstrap=."
            );
        }

        if (
            !part.Model.IsCrude
            && WeightWarnings.Imbalances(part.Model, cells, isOfInstrument: false).ToArray() is [var (check, smd), ..]
        )
        {
            string fix =
                part.Model.Spec.Method == ScoreMethod.Entropy
                    ? "Remove cap=, or put the groups of by= and their products with the covariates in the formula."
                    : "Try method=entropy, which balances the means exactly where any weights can.";
            warn(
                "imbalance",
                $"{with}, the weights leave {smd.Column} with a standardised difference of "
                    + $"{Digits.Fixed(smd.Standardised, 2)} for {check.Group.Label}, "
                    + $"so their trends may not be parallel. {fix}"
            );
        }
    }

    /// <summary>The cell in which the untrimmed controls with high scores have most weight, if that is much.</summary>
    private static string? HighScores(AdoptionRequest request, CohortWeights weights)
    {
        var cells =
            from fit in request.InUse(weights, new Compute(1, default))
            let score = fit.Shared.Fit.Score
            where score is not null
            let high = Vectors.Where(fit.Shared.Units.Length, unit =>
                score.Sample.Treatment[unit] == 0
                && score.Values.Probability(unit, 1) > HighScore
                && fit.Weighting.IsKept(unit)
            )
            where high.Length > 0
            let share = Vectors.Sum(Vectors.Take(fit.Weighting.Arm(0, Subgroup.All).Shares, high))
            where share >= HighScoreShare
            orderby share descending
            select (Cell: fit.Shared.Cells[^1], high.Length, share);
        return cells.ToArray() is [var (cell, count, carried), ..]
            ? $"{weights.Adoption.Name(cell)}: {Digits.Percent(carried, 0)} of the weight is on "
                + $"{Wording.Count(count, "control")} with a score over {HighScore}. The estimate and its error rest "
                + "on those. See whether trim=0.005, which leaves them out as R's did does, moves it."
            : null;
    }

    private static string? ThinControls(WeightCheck[] cells, bool isCapped) =>
        cells.Where(cell => WeightWarnings.IsThin(cell.Arms[0])).MinBy(cell => cell.Arms[0].Effective)
            is { Arms: [var controls, _] } thin
            ? $"{thin.Group.Label}: its {Wording.Count(controls.Used, "control")} have an effective size of "
                + $"{Digits.Fixed(controls.Effective, 1)}, and one has {Digits.Percent(controls.LargestShare, 0)} of "
                + "the weight. The estimate and its error rest on those. "
                + $"See whether {(isCapped ? "a lower cap=" : "cap=0.99")}, or fewer terms, moves it."
            : null;
}
