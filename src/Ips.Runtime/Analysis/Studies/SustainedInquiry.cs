using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Expressions;
using Ips.Runtime.Histories;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>An effect of always against never being treated, in numbers.</summary>
internal static class SustainedInquiry
{
    public static Inquiry Of(HistoryStudy study, EffectPlan effect, ModelPlan model)
    {
        (PanelLayout panel, bool isRisk) = (study.Panel, effect.Estimand.Statistic.Axis == Axis.Times);
        if (study.Factors.Count(factor => !factor.IsDropout) > 1)
        {
            throw Evaluator.Mistake(
                $"{model.Name} has two treatments, so always against never does not say which. Use regress.",
                effect.Statement.Subject!
            );
        }

        int first = study.Units.PeriodOf.Min();
        int[] periods = Array.ConvertAll(study.Units.PeriodOf, period => period - first);
        double[] times = [.. panel.Times.Skip(first)];
        RequireCommonStart(study, periods);
        bool[] follows = Followers(study);
        int[] at = Periods(effect, times, panel) ?? Followed(study, periods, follows);
        bool[] isNeeded = [.. times.Select((_, period) => isRisk ? period <= at.Max() : at.Contains(period))];

        EstimateInputs inputs = effect.InputsOf(model, row => follows[row] && isNeeded[periods[row]]);
        (double[] outcome, string? counted) = isRisk ? inputs.Event() : (effect.OutcomeOf(inputs), null);
        if (counted is not null)
        {
            HistoryChecks.CheckEvent(study, outcome, counted, inputs.Scope.Warn);
        }

        (Question question, RowFilter filter) = inputs.Common(effect.Statement.Outcomes()[0], Population.Everyone);
        var request = new SustainedRequest(outcome, periods, times, at)
        {
            IsRisk = isRisk,
            Contrast = effect.Options.Contrast(),
            Groups = inputs.UnitGroups(study.Units, panel, ofUnits: false),
            Filter = filter,
            Uncertainty = question.Uncertainty,
        };
        question = effect.Describe(question, null, null) with
        {
            Axis = Axis.Times,
            At = Vectors.Take(times, at),
            AxisName = panel.Time,
            Event = counted,
            IsSustained = true,
            PointNames = panel.Times.Index().ToDictionary(time => time.Item, time => panel.TimeLabel(time.Index)),
        };
        return new Inquiry(
            question,
            request,
            inputs.Truth(Groups.Each(request.Groups).Length * at.Length, "by group and then period")
        );
    }

    private static void RequireCommonStart(HistoryStudy study, int[] periods)
    {
        if (Vectors.Where(periods.Length, row => study.History.Previous[row] < 0 && periods[row] > 0) is [int late, ..])
        {
            (PanelLayout panel, PanelRows units) = (study.Panel, study.Units);
            throw new IpsException(
                $"{UnitValues.Name(panel, units, units.UnitOf[late])} starts at {panel.Time} "
                    + $"{panel.TimeLabel(units.PeriodOf[late])}, after the first period, so it is not known to have "
                    + "been always or never treated. Declare the panel with the time since each unit's start, "
                    + "or use regress."
            );
        }
    }

    /// <summary>The rows on which the unit has had one treatment so far.</summary>
    private static bool[] Followers(HistoryStudy study)
    {
        (int[] arms, bool[] follows) = (study.Treatment.OfRow, new bool[study.Rows.RowCount]);
        foreach (int row in study.History.Order)
        {
            follows[row] =
                study.History.Previous[row] is var before
                && (before < 0 || (follows[before] && arms[before] == arms[row]));
        }

        return follows;
    }

    /// <summary>The periods in which both arms still have followers, and at least the first.</summary>
    private static int[] Followed(HistoryStudy study, int[] periods, bool[] follows)
    {
        (int[] last, int[] arms) = (new int[2], study.Treatment.OfRow);
        for (int row = 0; row < periods.Length; row++)
        {
            last[arms[row]] = Math.Max(last[arms[row]], follows[row] ? periods[row] : 0);
        }

        return Vectors.Indices(1 + last.Min());
    }

    private static int[]? Periods(EffectPlan effect, double[] times, PanelLayout panel)
    {
        int PeriodOf(double time) =>
            Array.IndexOf(times, time) is >= 0 and int period
                ? period
                : throw Evaluator.Mistake(
                    $"at= has {Wording.Number(time)}, which is no {panel.Time} of the panel. They run from "
                        + $"{panel.TimeLabel(panel.PeriodCount - times.Length)} to "
                        + $"{panel.TimeLabel(panel.PeriodCount - 1)}.",
                    effect.Options["at"]!
                );

        return effect.Options.Times(effect.Constants, panel) is { } at ? Array.ConvertAll(at, PeriodOf) : null;
    }
}
