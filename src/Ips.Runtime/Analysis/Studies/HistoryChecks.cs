using Ips.Lang.Diagnostics;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Histories;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>What can go wrong with units' histories, and with the regressions on them.</summary>
internal static class HistoryChecks
{
    /// <summary>Stabilised weights average 1 when the score is right and the arms overlap.</summary>
    private const double FarFromOne = 0.2;

    public static History Unbroken(PanelRows units, PanelLayout panel)
    {
        int[] previous = new int[units.Sorted.Length];
        foreach ((int place, int row) in units.Sorted.Index())
        {
            int before = previous[row] =
                place > 0 && units.UnitOf[units.Sorted[place - 1]] == units.UnitOf[row] ? units.Sorted[place - 1] : -1;
            if (before >= 0 && units.PeriodOf[before] + 1 < units.PeriodOf[row])
            {
                throw new IpsException(
                    $"The history of {UnitValues.Name(panel, units, units.UnitOf[row])} has a gap: it has no row at {panel.Time} {panel.TimeLabel(units.PeriodOf[before] + 1)}. "
                        + "Every later weight needs that row. Add it, with the last known values, or end the unit's rows before the gap."
                );
            }
        }

        return new History(previous, units.Sorted);
    }

    /// <summary>Refuses a row that follows one with a 1 in <paramref name="ends"/>.</summary>
    public static void RequireLast(HistoryStudy study, double[] ends, string what)
    {
        if (Array.FindIndex(study.History.Previous, before => before >= 0 && ends[before] == 1) is >= 0 and int row)
        {
            (PanelLayout panel, PanelRows units) = (study.Panel, study.Units);
            throw new IpsException(
                $"{UnitValues.Name(panel, units, units.UnitOf[row])} has a row at {panel.Time} {panel.TimeLabel(units.PeriodOf[row])}, after {what}. "
                    + "That must end a unit's rows. Leave out the later ones with keep, before the models."
            );
        }
    }

    public static void CheckEvent(HistoryStudy study, double[] events, string meaning, Warn warn)
    {
        RequireLast(study, events, $"its event ({meaning})");
        if (
            study
                .Factors.Where(factor => factor.IsDropout)
                .Any(factor => Vectors.Where(events.Length, row => events[row] == 1).Any(factor.WasFittedTo))
        )
        {
            warn(
                "event-in-dropout",
                $"The dropout model was fitted to rows with the event ({meaning}), which cannot be lost, so its weights are biased. "
                    + "Give it a subset= of the rows with no event before the last period."
            );
        }
    }

    public static void WarnOfMean(Model model, Warn warn)
    {
        double mean = Vectors.Dot([.. model.Weights], model.Sample.Mass);
        if (model.Plan.Frame.Numerator is not null && !(Math.Abs(mean - 1) <= FarFromOne))
        {
            warn(
                "weights-mean",
                $"The stabilised weights average {Digits.Short(mean)}, and should average about 1. The score is likely wrong, or some histories "
                    + "are all but impossible. Plot the model, and try other terms. If treatment never stops once started, fit only the rows before, with subset=."
            );
        }
    }

    public static void WarnOfTerms(HistoryStudy study, DesignPlan terms, Scope rows)
    {
        static IEnumerable<string> ColumnsOf(DesignMatrix? design) =>
            design?.Schema.Columns.Select(column => column.Name) ?? [];

        // Past treatment and time are what a marginal model is of. They are the same on rows with the same path of treatment.
        int[] paths = Paths(study);
        bool Varies(string column, int[] within) =>
            rows.Table!.Find(column) is { } values
            && new Levels(values)
                .Codes(values)
                .Zip(within)
                .Distinct()
                .CountBy(pair => pair.Second)
                .Any(same => same.Value > 1);

        string[] stabilisers = [.. study.Factors.SelectMany(factor => ColumnsOf(factor.Frame.Numerator)).Distinct()];
        if (
            Array.FindAll(stabilisers, column => terms.Uses(column) is null && Varies(column, paths)) is [_, ..] omitted
        )
        {
            rows.Warn(
                "omitted-covariate",
                $"numerator= has {Wording.List(omitted)}, which the weights therefore do not balance, and this regression leaves out. "
                    + "Add it to the terms, or remove it from numerator=."
            );
        }

        IEnumerable<string> confounders = study
            .Factors.Where(factor => !factor.IsDropout)
            .SelectMany(factor => ColumnsOf(factor.Frame.Design))
            .Except(stabilisers);
        if (
            confounders
                .Where(column =>
                    terms.Uses(column) is not null && Varies(column, study.Units.UnitOf) && Varies(column, paths)
                )
                .ToArray()
            is [_, ..] held
        )
        {
            rows.Warn(
                "varying-covariate",
                $"The regression holds {Wording.List(held)}, which changes over time and is in the score. Earlier treatment may act through it, "
                    + "so holding it fixed hides part of the effect. Remove it: the weights allow for it."
            );
        }
    }

    /// <summary>A number for each row, which is the same for the same period and the same treatments so far.</summary>
    private static int[] Paths(HistoryStudy study)
    {
        Dictionary<(int Before, int Period, int Arm), int> known = [];
        int[] paths = new int[study.Rows.RowCount];
        foreach (int row in study.History.Order)
        {
            int before = study.History.Previous[row];
            var step = (before < 0 ? -1 : paths[before], study.Units.PeriodOf[row], study.Treatment.OfRow[row]);
            known.TryAdd(step, known.Count);
            paths[row] = known[step];
        }

        return paths;
    }
}
