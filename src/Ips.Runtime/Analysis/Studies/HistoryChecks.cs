using Ips.Runtime.Expressions;
using Ips.Runtime.Histories;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>The histories that have no weights.</summary>
internal static class HistoryChecks
{
    public static History Unbroken(PanelRows units, PanelLayout panel)
    {
        (int[] sorted, int[] previous) = (units.Sorted, new int[units.Sorted.Length]);
        for (int place = 0; place < sorted.Length; place++)
        {
            int row = sorted[place];
            int before = place > 0 && units.UnitOf[sorted[place - 1]] == units.UnitOf[row] ? sorted[place - 1] : -1;
            if (before >= 0 && units.PeriodOf[before] + 1 < units.PeriodOf[row])
            {
                throw new IpsException(
                    $"The history of {UnitValues.Name(panel, units, units.UnitOf[row])} has a gap: it has no row at "
                        + $"{panel.Time} {panel.TimeLabel(units.PeriodOf[before] + 1)}. Every later weight needs that "
                        + "row. Add it, with the last known values, or end the unit's rows before the gap."
                );
            }

            previous[row] = before;
        }

        return new History(previous, sorted);
    }

    /// <summary>Refuses a row that follows one with a 1 in <paramref name="ends"/>.</summary>
    public static void RequireLast(HistoryStudy study, double[] ends, string what, string otherFix = "")
    {
        if (RowAfter(study, ends) is >= 0 and int row)
        {
            (PanelLayout panel, PanelRows units) = (study.Panel, study.Units);
            throw new IpsException(
                $"{UnitValues.Name(panel, units, units.UnitOf[row])} has a row at {panel.Time} "
                    + $"{panel.TimeLabel(units.PeriodOf[row])}, after {what}. That must end a unit's rows. "
                    + $"Leave out the later ones with keep, before the models.{otherFix}"
            );
        }
    }

    /// <summary>The first row that follows one with a 1 in <paramref name="ends"/>, or −1.</summary>
    public static int RowAfter(HistoryStudy study, double[] ends) =>
        Array.FindIndex(study.History.Previous, before => before >= 0 && ends[before] == 1);

    public static void CheckEvent(HistoryStudy study, double[] events, string meaning, Warn warn)
    {
        RequireLast(study, events, $"its event ({meaning})");
        HistoryWarnings.OfEventsInDropout(study, events, meaning, warn);
    }
}
