using Ips.Runtime.Numerics;

namespace Ips.Runtime.Events;

/// <summary>
/// Fine and Gray's addition to the risk sets: a row with a competing event at T stays at each later step u, with the
/// share G(u−)/G(T−). G is the Kaplan-Meier curve of censoring. There are no entries or strata.
/// </summary>
internal sealed class Lingering
{
    private readonly Cohort cohort;
    private readonly Steps steps;
    private readonly ProductLimit censoring;

    /// <summary>The rows that have a competing event, by increasing time.</summary>
    private readonly int[] rows;

    /// <summary>G(T−) for each of those rows, and G(u−) for each step.</summary>
    private readonly double[] atExit,
        atStep;

    public Lingering(Cohort cohort, Steps steps)
    {
        (this.cohort, this.steps) = (cohort, steps);
        censoring = new ProductLimit(cohort, ending => ending == Ending.Censored);
        rows = Vectors.Where(cohort.Count, i => cohort.Endings[i] == Ending.Competing);
        atExit = JustBefore(Vectors.Take(cohort.Times, rows));
        atStep = JustBefore(steps.Times);
    }

    /// <summary>Adds to each step G(u−) Σ_{T &lt; u} value / G(T−).</summary>
    public void AddOverRows(ReadOnlySpan<double> ofRows, Span<double> sums)
    {
        double earlier = 0;
        for (int k = 0, j = 0; k < steps.Count; k++)
        {
            for (; j < rows.Length && steps.End[rows[j]] <= k; j++)
            {
                earlier += ofRows[rows[j]] / atExit[j];
            }

            sums[k] += atStep[k] * earlier;
        }
    }

    /// <summary>Adds to each row that has a competing event Σ_{u &gt; T} G(u−) value / G(T−).</summary>
    public void AddOverSteps(ReadOnlySpan<double> ofSteps, Span<double> sums)
    {
        double later = 0;
        for (int j = rows.Length - 1, k = steps.Count - 1; j >= 0; j--)
        {
            for (; k >= steps.End[rows[j]]; k--)
            {
                later += atStep[k] * ofSteps[k];
            }

            sums[rows[j]] += later / atExit[j];
        }
    }

    /// <summary>
    /// ∂/∂W, through G alone, of Σ_rows Σ_{u &gt; T} x y G(u−)/G(T−), for x on the rows and y on the steps. The ratio
    /// has
    /// a factor for each censoring time c with T ≤ c &lt; u, so the stake of c is a sum over rows times a sum over
    /// steps.
    /// </summary>
    public double[] Influence(ReadOnlySpan<double> ofRows, ReadOnlySpan<double> ofSteps)
    {
        double[] times = censoring.Steps.Times,
            stakes = new double[times.Length];
        double earlier = 0,
            later = 0;
        for (int c = 0, j = 0; c < times.Length; c++)
        {
            for (; j < rows.Length && cohort.Times[rows[j]] <= times[c]; j++)
            {
                earlier += ofRows[rows[j]] / atExit[j];
            }

            stakes[c] = earlier;
        }

        for (int c = times.Length - 1, k = steps.Count - 1; c >= 0; c--)
        {
            for (; k >= 0 && steps.Times[k] > times[c]; k--)
            {
                later += atStep[k] * ofSteps[k];
            }

            stakes[c] *= later;
        }

        return censoring.Influence(stakes);
    }

    /// <summary>G just before each of some increasing times.</summary>
    private double[] JustBefore(double[] times)
    {
        double[] values = new double[times.Length];
        for (int j = 0, c = 0; j < times.Length; j++)
        {
            while (c < censoring.Steps.Count && censoring.Steps.Times[c] < times[j])
            {
                c++;
            }

            values[j] = censoring.After(c);
        }

        return values;
    }
}
