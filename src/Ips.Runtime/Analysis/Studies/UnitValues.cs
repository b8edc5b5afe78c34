using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>What must be the same on all the rows of a panel's unit.</summary>
internal static class UnitValues
{
    /// <summary>Each unit's value, from its rows'. <paramref name="fix"/> ends the error.</summary>
    public static T[] Of<T>(T[] ofRow, PanelRows rows, PanelLayout panel, string what, Expression place, string fix)
        where T : struct, IEquatable<T>
    {
        var values = new T[rows.UnitCount];
        for (int unit = 0; unit < values.Length; unit++)
        {
            ReadOnlySpan<int> own = rows.RowsOf(unit);
            values[unit] = ofRow[own[0]];
            foreach (int row in own)
            {
                if (!ofRow[row].Equals(values[unit]))
                {
                    throw Evaluator.Mistake(
                        $"{what} {place} must be the same in all of a unit's rows, and for {Name(panel, rows, unit)} "
                            + $"it changes at {panel.Time} {panel.TimeLabel(rows.PeriodOf[row])}. {fix}",
                        place
                    );
                }
            }
        }

        return values;
    }

    /// <summary>As in "county '17'".</summary>
    public static string Name(PanelLayout panel, PanelRows rows, int unit) =>
        $"{panel.Unit} {Wording.Quote(rows.UnitLabel(unit))}";

    /// <summary>Each unit's sampling weight and cluster.</summary>
    public static SamplingDesign Sampling(
        ModelSpec spec,
        double[] mass,
        int[]? clusters,
        PanelRows rows,
        PanelLayout panel
    )
    {
        double[] masses = Of(
            mass,
            rows,
            panel,
            "The sampling weight",
            spec.Sampling ?? spec.Left,
            "Use one weight for each unit, such as that of a base period."
        );
        Vectors.Scale(masses, 1 / Vectors.Sum(masses));
        return new SamplingDesign(
            masses,
            clusters is null
                ? null
                : Of(
                    clusters,
                    rows,
                    panel,
                    "The cluster",
                    spec.Cluster!,
                    "Cluster by the unit, which is the default, or by groups of whole units."
                )
        );
    }
}
