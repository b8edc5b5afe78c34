using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Checks;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Staggered;

namespace Ips.Runtime.Analysis.Warnings;

/// <summary>The troubles of difference in differences, each with the cell where it is worst.</summary>
internal static class AdoptionWarnings
{
    private const int FewUnits = 5;

    /// <summary>R's did leaves out the controls whose score is over this.</summary>
    private const double HighScore = 0.995;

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
            warn(
                "small-cohort",
                $"The cohort {study.CohortName(cohort)} has only {Wording.Count(count, sampling.HasClusters ? "cluster" : "unit")}, with {UnitValues.Name(study.Panel, study.Units, first)}"
                    + $"{(others.Length > 0 ? $", and {Wording.Count(others.Length, "more cohort")} under {FewUnits}" : "")}. The errors of its cells are far too small. Rely on the overall effect, or on rows that average several cohorts."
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
                $"For {weights.Adoption.Name(worst.Cells[^1])}, {Wording.Count(Unmatched(worst), "treated unit")} of a kind that no control is, so nothing stands for them. "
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
        string with = $"With model {part.Model.Name}";
        if (
            cells.Where(cell => WeightWarnings.IsThin(cell.Arms[0])).MinBy(cell => cell.Arms[0].Effective) is
            { Arms: [var controls, _] } thin
        )
        {
            string fix =
                part.Model.Spec.Shape.HasScore && part.Question.Trim == 0
                    ? $"See whether trim=0.005, which leaves out controls with scores over {HighScore} as R's did does, moves it."
                    : "See whether cap=0.99, or fewer terms, moves it.";
            warn(
                "few-effective",
                $"{with}, a few controls carry {thin.Group.Label}: its {Wording.Count(controls.Rows, "control")} have an effective size of {Digits.Fixed(controls.Effective, 1)}, "
                    + $"and one has {Digits.Percent(controls.LargestShare, 0)} of the weight. The estimate and its error rest on those. {fix}"
            );
        }

        if (
            part.Model.Spec.Method != ScoreMethod.None
            && WeightWarnings.Imbalances(part.Model, cells, isOfInstrument: false).ToArray() is [var (check, smd), ..]
        )
        {
            warn(
                "imbalance",
                $"{with}, the weights leave {smd.Column} with a standardised difference of {Digits.Fixed(smd.Standardised, 2)} for {check.Group.Label}, "
                    + "so their trends may not be parallel. Fit the model with method=entropy, which balances the means exactly."
            );
        }
    }
}
