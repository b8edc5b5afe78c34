using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Expressions;
using Ips.Runtime.Histories;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>The troubles of weights over time, each with what to do.</summary>
internal static class HistoryWarnings
{
    /// <summary>Stabilised weights average 1 when the score is right and the arms overlap.</summary>
    private const double FarFromOne = 0.2;

    /// <summary>With fewer chances to switch, that no unit does may be luck.</summary>
    private const int ManyChances = 30;

    private const int FewUnits = 30,
        FewClustersInArm = 10,
        FewEvents = 5;

    /// <summary>A row whose treatment was settled earlier has a probability of 1, which no logit gives.</summary>
    public static void OfLastingTreatment(HistoryStudy study, int[] fittedRows, Warn warn)
    {
        (int[] arms, int[] previous) = (study.Treatment.OfRow, study.History.Previous);
        (int[] chances, int[] switches) = (new int[2], new int[2]);
        foreach (int row in fittedRows)
        {
            if (previous[row] is >= 0 and int before)
            {
                chances[arms[before]]++;
                switches[arms[before]] += arms[row] == arms[before] ? 0 : 1;
            }
        }

        bool Lasts(int arm) => chances[arm] >= ManyChances && switches[arm] == 0;
        string name = study.Treatment.Name;
        string UntilItIs(int arm) =>
            $"Fit only the rows where it can change, as with let before = lag({name}, default = {1 - arm}) and "
            + $"subset=before == {1 - arm}.";

        (string what, string fix) = (Lasts(0), Lasts(1)) switch
        {
            (false, false) => ("", ""),
            _ when switches.Sum() == 0 => (
                "never changes within a unit",
                $"Fit only each unit's first row, with a subset= of {study.Panel.Time}."
            ),
            (false, true) => ("never stops once it has started", UntilItIs(1)),
            _ => ("never starts after a period without it", UntilItIs(0)),
        };
        if (what.Length > 0)
        {
            warn(
                "lasting-treatment",
                $"The treatment {name} {what}, but the score is fitted to the later rows as if it could, so the "
                    + $"weights are wrong. {fix}"
            );
        }
    }

    public static void OfFit(HistoryStudy study, Model model, Warn warn)
    {
        if (study.Frame.Clusters is null && study.Units.UnitCount < FewUnits)
        {
            warn(
                "few-clusters",
                $"There are only {Wording.Count(study.Units.UnitCount, "unit")}. With fewer than {FewUnits}, "
                    + "standard errors tend to be too small: read the intervals as optimistic."
            );
        }

        if (
            study.Frame.Numerator is not null
            && Vectors.Dot([.. model.Weights], study.RowMass) is var mean
            && !(Math.Abs(mean - 1) <= FarFromOne)
        )
        {
            warn(
                "weights-mean",
                $"The stabilised weights average {Digits.Short(mean)}, and should average about 1. The score is "
                    + "likely wrong, or some histories are all but impossible. Plot the model, and try other terms."
            );
        }
    }

    public static void OfWeights(HistoryStudy study, ResultPart part, Warn warn)
    {
        WeightWarnings.WarnOfThinArms(
            part.Model,
            part.Checks,
            _ => "Use cap=0.99, earlier periods, or fewer terms in the score.",
            warn
        );
        var arms = part.Checks.SelectMany(check => check.Arms.Select(arm => (check.Group, Arm: arm))).ToList();

        // A risk rests on the earlier periods too, and has its own warning of few at risk.
        if (
            part.Request is SustainedRequest { IsRisk: false } effect
            && arms.MinBy(one => one.Arm.Rows) is (var group, { Rows: < ModelWarnings.FewRows } fewest)
        )
        {
            warn(
                "small-arm",
                $"With model {part.Model.Name}, {fewest.Title}{group.In} is still followed by only "
                    + $"{Wording.Count(fewest.Rows, "unit")} at {study.Panel.Time} "
                    + $"{part.Question.PointNames![effect.Times[effect.At.Max()]]}, so its standard errors are too "
                    + "small. Give earlier times in at=, or use regress."
            );
        }
        else if (
            (part.Request is not SustainedRequest || study.Frame.Clusters is not null)
            && arms.MinBy(one => one.Arm.Clusters) is (var narrow, { Clusters: < FewClustersInArm and int count } arm)
        )
        {
            warn(
                "few-clusters",
                $"With model {part.Model.Name}, {arm.Title}{narrow.In} lies in only "
                    + $"{Wording.Count(count, study.Frame.Clusters is null ? "unit" : "cluster")}. Its standard errors "
                    + "can be far too small: do not rely on the intervals and p-values."
            );
        }
    }

    public static void OfRegression(HistoryStudy study, ResultPart part, Warn warn)
    {
        Question question = part.Question;
        Expression[] groups = [.. question.Regression!.Strata.Append(question.By).OfType<Expression>()];
        bool IsHeld(string column) =>
            question.Regression.Columns.Any(term => term.Uses([column]))
            || groups.SelectMany(group => group.Names()).Any(name => name.Text == column);

        var terms = new HistoryTerms(study, part.Model.Name);
        terms.WarnOfOmitted(IsHeld, warn);
        terms.WarnOfVarying(IsHeld, warn);
        if (question.Event is null && IsEvent(study, part.Request.Outcome))
        {
            OfEventsInDropout(study, part.Request.Outcome, question.Outcome.ToString(), warn);
        }
    }

    public static void OfEventsInDropout(HistoryStudy study, double[] events, string meaning, Warn warn)
    {
        int[] rows = Vectors.Where(events.Length, row => events[row] == 1);
        if (study.Factors.Any(factor => factor.IsDropout && rows.Any(factor.WasFittedTo)))
        {
            warn(
                "event-in-dropout",
                $"The dropout model was fitted to rows with the event ({meaning}), which cannot be lost, so its "
                    + "weights are biased. Give it a subset= of the rows with no event before the last period."
            );
        }
    }

    /// <summary>The outcome of a pooled logit is 0 or 1, and each 1 ends a unit's rows.</summary>
    private static bool IsEvent(HistoryStudy study, double[] outcome) =>
        !outcome.AsSpan().ContainsAnyExcept(0, 1)
        && Vectors.Sum(outcome) >= FewEvents
        && HistoryChecks.RowAfter(study, outcome) < 0;
}
