using Ips.Runtime.Numerics;

namespace Ips.Runtime.Events;

/// <summary>
/// One arm's curves: Kaplan and Meier's S, of neither the event nor a competing one, and Aalen and Johansen's risk of
/// the
/// event. Both are flat past the last time. An influence is ∂θ/∂W in the data's order, and 0 on rows that have no
/// weight.
/// </summary>
internal sealed class IncidenceCurve
{
    private readonly Cohort cohort;
    private readonly ProductLimit survival;

    /// <summary>What each step adds to the risk: S(u−) e/r, where e is the weight that has the event.</summary>
    private readonly double[] rises;

    /// <summary>The risk after the first k steps.</summary>
    private readonly double[] risk;

    public IncidenceCurve(FollowUp followUp, double[] shares)
    {
        cohort = followUp.Weighted(shares);
        if (cohort.Count == 0)
        {
            throw new IpsException(
                "No row has weight in an arm, so it has no curve. Lower trim=, or check the overlap of the arms."
            );
        }

        survival = new ProductLimit(cohort, ending => ending != Ending.Censored);
        double[] events = new double[Steps.Count];
        for (int i = 0; i < cohort.Count; i++)
        {
            if (cohort.Endings[i] == Ending.Event)
            {
                events[Steps.End[i] - 1] += cohort.Weights[i];
            }
        }

        rises = Vectors.Build(Steps.Count, k => survival.After(k) * (events[k] / survival.AtRisk(k)));
        risk = new double[Steps.Count + 1];
        for (int k = 0; k < Steps.Count; k++)
        {
            // Rounding alone can carry the sum past 1.
            risk[k + 1] = Math.Min(1, risk[k] + rises[k]);
        }
    }

    /// <summary>The last time of a row that has weight, censored or not.</summary>
    public double LastTime => cohort.Times[^1];

    /// <summary>Null with no entries.</summary>
    public double? FirstEntry => cohort.Entries?.Times[0];

    /// <summary>
    /// The time at which S reaches 0, if it does. With entries that can be before the last time, and later rows then
    /// count for nothing.
    /// </summary>
    public double? ReachesZeroAt =>
        survival.After(Steps.Count) > 0
            ? null
            : Steps.Times[Enumerable.Range(0, Steps.Count).First(k => survival.After(k + 1) == 0)];

    private Steps Steps => survival.Steps;

    public double Survival(double time) => survival.After(Steps.UpTo(time));

    public double Risk(double time) => risk[Steps.UpTo(time)];

    /// <summary>The area under S from 0 to a time.</summary>
    public double RestrictedMean(double time) => Steps.UpTo(time) == 0 ? time : Steps.Times[0] + AreasAfter(time)[0];

    public double[] SurvivalInfluence(double time)
    {
        double[] stakes = new double[Steps.Count];
        Array.Fill(stakes, Survival(time), 0, Steps.UpTo(time));
        return cohort.Unsorted(survival.Influence(stakes));
    }

    public double[] RestrictedMeanInfluence(double time) => cohort.Unsorted(survival.Influence(AreasAfter(time)));

    /// <summary>A rise S(u−) e/r moves with S(u−), with r and with e.</summary>
    public double[] RiskInfluence(double time)
    {
        int count = Steps.UpTo(time);
        double[] laterRises = new double[Steps.Count],
            dilution = new double[Steps.Count];
        double later = 0;
        for (int k = count - 1; k >= 0; k--)
        {
            laterRises[k] = later;
            dilution[k] = rises[k] / survival.AtRisk(k);
            later += rises[k];
        }

        double[] influence = survival.Influence(laterRises);
        Vectors.AddTo(influence, survival.SumWhileAtRisk(dilution), -1);
        for (int i = 0; i < cohort.Count && cohort.Times[i] <= time; i++)
        {
            if (cohort.Endings[i] == Ending.Event)
            {
                int k = Steps.End[i] - 1;
                influence[i] += survival.After(k) / survival.AtRisk(k);
            }
        }

        return cohort.Unsorted(influence);
    }

    /// <summary>S from each time of an event of either kind, up to a limit. It is 1 before the first.</summary>
    public (double Time, double Value)[] SurvivalSteps(double limit) =>
        [.. Enumerable.Range(0, Steps.UpTo(limit)).Select(k => (Steps.Times[k], survival.After(k + 1)))];

    /// <summary>The risk from each time at which it rises, up to a limit. It is 0 before the first.</summary>
    public (double Time, double Value)[] RiskSteps(double limit) =>
        [.. Enumerable.Range(0, Steps.UpTo(limit)).Where(k => rises[k] > 0).Select(k => (Steps.Times[k], risk[k + 1]))];

    /// <summary>
    /// The first interval From &lt; u ≤ To, from an exit to the next entry, in which no row is at risk, if it starts
    /// before a time.
    /// </summary>
    public (double From, double To)? FirstGapBefore(double time)
    {
        if (cohort.Entries is not { } entries)
        {
            return null;
        }

        double covered = cohort.Times[entries.Positions[0]];
        for (int j = 1; j < cohort.Count && covered < time; j++)
        {
            if (entries.Times[j] > covered)
            {
                return (covered, entries.Times[j]);
            }

            covered = Math.Max(covered, cohort.Times[entries.Positions[j]]);
        }

        return null;
    }

    /// <summary>The area under S from each step to a limit, and 0 for the steps after it.</summary>
    private double[] AreasAfter(double limit)
    {
        double[] areas = new double[Steps.Count];
        (double area, double next) = (0, limit);
        for (int k = Steps.UpTo(limit) - 1; k >= 0; k--)
        {
            areas[k] = area += survival.After(k + 1) * (next - Steps.Times[k]);
            next = Steps.Times[k];
        }

        return areas;
    }
}
