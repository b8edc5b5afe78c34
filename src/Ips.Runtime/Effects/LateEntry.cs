using Ips.Lang.Diagnostics;
using Ips.Runtime.Events;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Effects;

/// <summary>
/// With delayed entry, a curve can rest on next to no one at early times, however many are at risk later.
/// </summary>
internal static class LateEntry
{
    private const int FewAtRisk = 10;

    public static IEnumerable<(string Code, string Message)> Cautions(ArmDistribution arm, double limit)
    {
        const string Fix =
            "Start the clock later: keep the rows that last beyond that time, and raise earlier entries to it.";
        (IncidenceCurve curve, FollowUp rows) = (arm.Curve, arm.FollowUp!);
        int AtRisk(double time) =>
            Vectors
                .Where(rows.Time.Length, row =>
                    arm.Shares[row] > 0 && rows.Entry![row] < time && time <= rows.Time[row]
                )
                .Length;

        if (curve.FirstGapBefore(limit) is var (from, to))
        {
            yield return (
                "empty-risk-set",
                $"no one in {arm.Name} is at risk from time {Wording.Number(from, 6)} to {Wording.Number(to, 6)}, "
                    + "so its "
                    + $"curve takes there to be no risk then, or stays at 0. {Fix}"
            );
        }
        else if (
            curve.SurvivalSteps(limit) is [var first, ..]
            && AtRisk(first.Time) is < FewAtRisk and int count
            && count < AtRisk(limit)
        )
        {
            yield return (
                "few-at-risk",
                $"{arm.Name} has only {Wording.Count(count, "row")} at risk at its first event, "
                    + $"at time {Wording.Number(first.Time, 6)}, "
                    + $"so that one event moves the whole curve. {Fix}"
            );
        }
    }
}
