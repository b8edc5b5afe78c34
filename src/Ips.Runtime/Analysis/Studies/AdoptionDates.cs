using Ips.Lang.Diagnostics;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Staggered;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>Each unit's first treated period, from a left side of times or of 0 and 1.</summary>
internal sealed class AdoptionDates
{
    /// <summary>For a unit that has no row just before its first treated one.</summary>
    public const int Unknown = -1;

    private readonly ModelSpec spec;
    private readonly PanelLayout panel;

    /// <summary>On the whole table, since a row that the model leaves out may still date its unit.</summary>
    public AdoptionDates(ModelSpec spec, Scope scope, PanelLayout panel)
    {
        (this.spec, this.panel, Rows) = (spec, panel, panel.Locate(scope.Table!));
        Column left = scope.Rows(spec.Left, asLabels: true);
        AreTimes = HoldsTimes(left);
        OfUnit = AreTimes ? FromTimes(left) : FromFlags(left, scope);
    }

    public PanelRows Rows { get; }

    public bool AreTimes { get; }

    /// <summary>A period, <see cref="Adoption.Never"/> or <see cref="Unknown"/>.</summary>
    public int[] OfUnit { get; }

    /// <summary>For a left side of two values, the treated one.</summary>
    public string? TreatedValue { get; private set; }

    /// <summary>The units whose first treated time is inside the panel, and no period of it.</summary>
    public int[] BetweenPeriods { get; private set; } = [];

    /// <summary>The units whose first treated time is after the last period.</summary>
    public int[] AfterTheEnd { get; private set; } = [];

    public string Name(int unit) => UnitValues.Name(panel, Rows, unit);

    /// <summary>Words such as yes and no are flags, and so are two labelled codes.</summary>
    private static bool HoldsTimes(Column left)
    {
        if (left is TextColumn text)
        {
            return text.Values.Any(cell => cell is [>= '0' and <= '9', _, _, _, ..]);
        }

        var numbers = (NumberColumn)left;
        double[] seen = [.. numbers.Values.Where(value => !double.IsNaN(value)).Distinct().Take(3)];
        return numbers.Labels is null ? seen.Any(value => value is not (0 or 1)) : seen.Length > 2;
    }

    private int[] FromTimes(Column left)
    {
        Array.ForEach(["treated", "control"], option =>
            spec.Settings.Refuse(
                option,
                $"names one of two values, and {spec.Left} holds times. "
                    + "Remove it: comparison= chooses the controls."
            )
        );
        RefuseWords(left);
        double[] times = panel.TimesOf(left, spec.Left);
        if (panel.AreDates && left is NumberColumn)
        {
            RefuseYears(times);
        }

        if (!panel.AreDates && panel.Times[0] <= 0 && panel.Times[^1] >= 0 && times.IndexOf(0) is >= 0 and int zero)
        {
            throw Evaluator.Mistake(
                $"{spec.Left} is 0 for {Name(Rows.UnitOf[zero])}, which could mean never or {panel.Time} 0. "
                    + "If it means never, leave a gap there. Otherwise use a left side that is 0 before treatment "
                    + "and 1 from then on, or shift the times so that 0 is no period.",
                spec.Left
            );
        }

        double[] first = UnitValues.Of(
            Array.ConvertAll(times, time => time is 0 or double.NaN ? double.PositiveInfinity : time),
            Rows,
            panel,
            "The first treated time",
            spec.Left,
            "Give that time on every row, with 0 or a gap for never, or use 0 and 1 for whether the row is treated."
        );
        int[] cohorts = Array.ConvertAll(first, time =>
            panel.PeriodFrom(time) is var period && period < panel.PeriodCount ? period : Adoption.Never
        );
        AfterTheEnd = Vectors.Where(first.Length, unit =>
            cohorts[unit] == Adoption.Never && double.IsFinite(first[unit])
        );
        BetweenPeriods = Vectors.Where(first.Length, unit =>
            cohorts[unit] is > 0 and < Adoption.Never && first[unit] != panel.Times[cohorts[unit]]
        );
        return cohorts;
    }

    private void RefuseWords(Column left)
    {
        if (
            left is TextColumn { Values: var cells }
            && Array.FindIndex(cells, cell => cell is not (null or [>= '0' and <= '9', ..])) is >= 0 and int row
        )
        {
            throw Evaluator.Mistake(
                $"{spec.Left} is {Wording.Quote(cells[row]!)} for {Name(Rows.UnitOf[row])}, which is no time. If it "
                    + "means never, make it a gap by listing it in missing= on the data statement.",
                spec.Left
            );
        }
    }

    /// <summary>Beside dates a number counts days since 1970, so every year would be a day of about 1975.</summary>
    private void RefuseYears(double[] times)
    {
        int[] given = Vectors.Where(times.Length, row => times[row] != 0 && double.IsFinite(times[row]));
        if (given is [int row, ..] && Array.TrueForAll(given, one => times[one] is >= 1500 and <= 2200))
        {
            throw Evaluator.Mistake(
                $"{spec.Left} is {Wording.Number(times[row])} for {Name(Rows.UnitOf[row])}, which looks like a year, "
                    + $"and {panel.Time} holds dates. Give an ISO date, or a left side that says whether the row is "
                    + $"treated: let on = {spec.Left} > 0 & year({panel.Time}) >= {spec.Left}.",
                spec.Left
            );
        }
    }

    private int[] FromFlags(Column left, Scope scope)
    {
        int[] known = Vectors.Where(left.Length, row => !left.IsMissing(row));
        Arms arms = Arms.OfTreatment(spec.Left, spec.Settings, scope with { Table = scope.Table!.Take(known) });
        TreatedValue = arms.Values[1];
        int[] flags = Vectors.Spread(arms.OfRow, known, left.Length, -1);
        return Array.ConvertAll(Vectors.Indices(Rows.UnitCount), unit => FirstTreated(unit, flags));
    }

    private int FirstTreated(int unit, int[] flags)
    {
        (int first, int lastUntreated) = (Adoption.Never, -1);
        foreach (int row in Rows.RowsOf(unit))
        {
            int period = Rows.PeriodOf[row];
            if (flags[row] == 0 && first != Adoption.Never)
            {
                throw Evaluator.Mistake(
                    $"The treatment {spec.Left} stops for {Name(unit)} at {panel.Time} {panel.TimeLabel(period)}, and "
                        + "design=did needs it to last. For a treatment that starts and stops, use design=sequential. "
                        + $"For the effect of ever having started, use a column made by cummax({spec.Left}).",
                    spec.Left
                );
            }

            (first, lastUntreated) = (
                flags[row] == 1 ? Math.Min(first, period) : first,
                flags[row] == 0 ? period : lastUntreated
            );
        }

        return first == Adoption.Never || lastUntreated == first - 1 ? first : Unknown;
    }
}
