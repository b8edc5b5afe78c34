using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Effects;

/// <summary>An arm's weighted survival curve: the product over times u of 1 − d_u/r_u.</summary>
internal sealed class KaplanMeier
{
    private readonly ArmDistribution arm;

    /// <summary>The rows that have weight, by increasing time.</summary>
    private readonly int[] rows;

    private readonly List<Step> steps = [];

    public KaplanMeier(ArmDistribution arm)
    {
        this.arm = arm;
        rows = Array.FindAll(arm.Sorted, row => arm.Shares[row] > 0);
        double later = 0;
        for (int end = rows.Length, first; end > 0; end = first)
        {
            double time = arm.Outcome[rows[end - 1]];
            (double events, double survivors) = (0, later);
            for (first = end; first > 0 && arm.Outcome[rows[first - 1]] == time; first--)
            {
                int row = rows[first - 1];
                events += arm.Shares[row] * arm.Events![row];
                survivors += arm.Shares[row] * (1 - arm.Events[row]);
            }

            later = events + survivors;
            steps.Add(new Step(time, first..end, events, survivors));
        }

        steps.Reverse();
    }

    /// <summary>S at each distinct time up to a limit.</summary>
    public (double Time, double Survival)[] UpTo(double limit)
    {
        if (limit > steps[^1].Time && steps[^1].Survivors > 0)
        {
            throw new IpsException(
                $"The time {Wording.Number(limit)} is past the end of follow-up in {arm.Name}, whose last time is "
                    + $"{Wording.Number(steps[^1].Time)}. Give earlier times in at=."
            );
        }

        double survival = 1;
        return
        [
            .. steps
                .TakeWhile(step => step.Time <= limit)
                .Select(step => (step.Time, survival *= step.Survivors / step.AtRisk)),
        ];
    }

    /// <summary>
    /// The own influence of a statistic that moves by <paramref name="slopes"/>[u] with log(1 − d_u/r_u), at the first
    /// times u: −Σ_u slope_u (E 1{T = u} − 1{T ≥ u} d_u/r_u) / (r_u − d_u).
    /// </summary>
    public double[] Influence(double[] slopes)
    {
        double[] influence = new double[arm.Outcome.Length];
        double exposed = 0;
        foreach ((int u, Step step) in steps.Index())
        {
            // When all who are left have the event, S is 0 whatever their weights.
            double perEvent = u < slopes.Length && step.Survivors > 0 ? slopes[u] / step.Survivors : 0;
            exposed += perEvent * step.Events / step.AtRisk;
            foreach (int row in rows.AsSpan(step.Rows))
            {
                influence[row] = exposed - perEvent * arm.Events![row];
            }
        }

        return influence;
    }

    /// <summary>One distinct time, with the weight d of its events and r − d of those who outlast it.</summary>
    private readonly record struct Step(double Time, Range Rows, double Events, double Survivors)
    {
        public double AtRisk => Events + Survivors;
    }
}
