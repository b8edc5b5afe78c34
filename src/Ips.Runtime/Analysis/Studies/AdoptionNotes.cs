using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;
using Ips.Runtime.Staggered;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>What a difference in differences makes of an untidy panel, in sentences.</summary>
internal static class AdoptionNotes
{
    public static IEnumerable<string> OfDates(AdoptionDates dates, int anticipation)
    {
        int[] early = Vectors.Where(dates.OfUnit.Length, unit =>
            dates.OfUnit[unit] != AdoptionDates.Unknown && dates.OfUnit[unit] <= anticipation
        );
        string Some(int[] units, string what) =>
            $"{Wording.Count(units.Length, "unit")} {what}, such as {dates.Name(units[0])}.";

        if (early.Length > 0)
        {
            string before = anticipation == 0 ? "treatment" : "treatment is anticipated";
            yield return $"Left out: {Some(early, $"with no period before {before}")}";
        }

        if (dates.BetweenPeriods.Length > 0)
        {
            yield return $"Counted from the next period: {Some(dates.BetweenPeriods, "with a start between two")}";
        }

        if (dates.AfterTheEnd.Length > 0)
        {
            yield return $"Counted as never treated: {Some(dates.AfterTheEnd, "with a start after the last period")}"
                + (anticipation == 0 ? "" : " Leave out those that anticipate it within the panel.");
        }
    }

    public static IEnumerable<string> OfCells(AdoptionStudy study)
    {
        Adoption adoption = study.Adoption;
        if (adoption.Cells.Except(study.Cells).ToArray() is [var first, ..] lacking)
        {
            yield return $"Left out: {Wording.Count(lacking.Length, "cell")} with no unit in one arm, "
                + $"such as {adoption.Name(first)}.";
        }

        IEnumerable<int> estimated = study.Cells.Where(cell => cell.IsAfter).Select(cell => cell.Cohort);
        if (adoption.Cohorts.Except(estimated).ToArray() is [_, ..] idle)
        {
            yield return $"No effect is estimated for cohort {Wording.List(idle.Select(study.CohortName), "or")}.";
        }

        bool[] isUsed = new bool[adoption.Cohort.Length];
        foreach (int unit in study.SharedUnits.SelectMany(shared => shared.Units))
        {
            isUsed[unit] = true;
        }

        if (Vectors.Where(isUsed.Length, unit => !isUsed[unit]) is [int one, ..] unused)
        {
            yield return $"In no cell, for lack of rows or of controls: {Wording.Count(unused.Length, "unit")}, "
                + $"such as {study.UnitName(one)}.";
        }
    }
}
