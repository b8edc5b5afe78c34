namespace Ips.Runtime.Events;

/// <summary>
/// The distinct times at which some rows end in a given way, numbered in order, one stratum after another.
/// Row i is at risk at the steps k with First[i] ≤ k &lt; End[i].
/// </summary>
internal sealed record Steps(double[] Times, int[] First, int[] End)
{
    public int Count => Times.Length;

    /// <summary>
    /// <paramref name="marked"/> says which rows make a step. It and the strata, numbered from 0, are in the cohort's
    /// order.
    /// </summary>
    public static Steps Of(Cohort cohort, bool[] marked, int[]? strata = null)
    {
        int[] bounds = Bounds(cohort, marked, strata);
        var steps = new Steps(new double[bounds[^1]], new int[cohort.Count], new int[cohort.Count]);
        for (int i = 0; strata is not null && i < cohort.Count; i++)
        {
            steps.First[i] = bounds[strata[i]];
        }

        // Time runs forward, and each stratum counts its steps so far.
        int[] next = [.. bounds];
        Entries entries = cohort.Entries ?? new Entries([], []);
        for (int tie = 0, end, entered = 0; tie < cohort.Count; tie = end)
        {
            double time = cohort.Times[tie];
            for (; entered < entries.Times.Length && entries.Times[entered] < time; entered++)
            {
                int i = entries.Positions[entered];
                steps.First[i] = next[strata?[i] ?? 0];
            }

            for (end = tie; end < cohort.Count && cohort.Times[end] == time; end++)
            {
                int stratum = strata?[end] ?? 0;
                if (marked[end] && (next[stratum] == bounds[stratum] || steps.Times[next[stratum] - 1] < time))
                {
                    steps.Times[next[stratum]++] = time;
                }
            }

            for (int i = tie; i < end; i++)
            {
                steps.End[i] = next[strata?[i] ?? 0];
            }
        }

        return steps;
    }

    /// <summary>How many steps are at or before a time, when there are no strata.</summary>
    public int UpTo(double time)
    {
        int found = Array.BinarySearch(Times, time);
        return found >= 0 ? found + 1 : ~found;
    }

    /// <summary>The number of each stratum's first step, and then the count of all steps.</summary>
    private static int[] Bounds(Cohort cohort, bool[] marked, int[]? strata)
    {
        int count = strata is null or [] ? 1 : strata.Max() + 1;
        int[] bounds = new int[count + 1];
        double[] latest = new double[count];
        Array.Fill(latest, double.NegativeInfinity);
        for (int i = 0; i < cohort.Count; i++)
        {
            int stratum = strata?[i] ?? 0;
            if (marked[i] && latest[stratum] < cohort.Times[i])
            {
                latest[stratum] = cohort.Times[i];
                bounds[stratum + 1]++;
            }
        }

        for (int stratum = 0; stratum < count; stratum++)
        {
            bounds[stratum + 1] += bounds[stratum];
        }

        return bounds;
    }
}
