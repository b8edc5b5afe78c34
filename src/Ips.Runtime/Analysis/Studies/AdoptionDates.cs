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
        AreTimes =
            left is TextColumn
                ? panel.AreDates
                : left is NumberColumn { Labels: null } numbers
                    && numbers.Values.Any(value => value is not (0 or 1 or double.NaN));
        OfUnit = AreTimes ? FromTimes(left) : FromFlags(left, scope);
    }

    public PanelRows Rows { get; }

    public bool AreTimes { get; }

    /// <summary>A period, <see cref="Adoption.Never"/> or <see cref="Unknown"/>.</summary>
    public int[] OfUnit { get; }

    /// <summary>For a left side of two values, the treated one.</summary>
    public string? TreatedValue { get; private set; }

    private int[] FromTimes(Column left)
    {
        Array.ForEach(["treated", "control"], option =>
            spec.Settings.Refuse(option, $"names one of two values, and {spec.Left} holds times. Remove it.")
        );
        double[] times = panel.TimesOf(left, spec.Left);
        if (!panel.AreDates && times.Contains(0) && panel.Times[0] <= 0 && panel.Times[^1] >= 0)
        {
            throw Evaluator.Mistake(
                $"{spec.Left} is 0 for some units, which could mean never or {panel.Time} 0. Make it missing for the never treated and "
                    + "use a left side of 0 and 1, or shift the times so that 0 is no period.",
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
        return Array.ConvertAll(first, time =>
            panel.PeriodFrom(time) is var period && period < panel.PeriodCount ? period : Adoption.Never
        );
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
                    $"The treatment {spec.Left} stops for {UnitValues.Name(panel, Rows, unit)} at {panel.Time} {panel.TimeLabel(period)}, and "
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
