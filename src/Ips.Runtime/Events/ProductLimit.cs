using Ips.Runtime.Numerics;

namespace Ips.Runtime.Events;

/// <summary>
/// Kaplan and Meier's product over steps k of 1 − d_k/r_k, where r_k is the weight at risk and d_k the weight that
/// fails.
/// Rows are in the cohort's order.
/// </summary>
internal sealed class ProductLimit
{
    private readonly bool[] fails;

    /// <summary>The steps that each row is at risk at and outlasts.</summary>
    private readonly Spans outlasted;

    /// <summary>d, and r − d. The second is summed and not subtracted, so it is exactly 0 when all fail.</summary>
    private readonly double[] failed,
        survivors;

    /// <summary>The product over the first k steps.</summary>
    private readonly double[] curve;

    public ProductLimit(Cohort cohort, Converter<Ending, bool> isFailure)
    {
        fails = Array.ConvertAll(cohort.Endings, isFailure);
        Steps = Steps.Of(cohort, fails);
        (failed, survivors) = (new double[Steps.Count], new double[Steps.Count]);
        int[] ends = [.. Steps.End];
        for (int i = 0; i < cohort.Count; i++)
        {
            if (fails[i])
            {
                ends[i]--;
                failed[ends[i]] += cohort.Weights[i];
            }
        }

        outlasted = new Spans(Steps.First, ends, Steps.Count);
        outlasted.SumOverRows(cohort.Weights, survivors);
        curve = Vectors.Filled(Steps.Count + 1, 1);
        for (int k = 0; k < Steps.Count; k++)
        {
            curve[k + 1] = curve[k] * (survivors[k] / AtRisk(k));
        }
    }

    public Steps Steps { get; }

    /// <summary>The curve after a number of steps, which is its value just before the step of that number.</summary>
    public double After(int steps) => curve[steps];

    public double AtRisk(int step) => failed[step] + survivors[step];

    /// <summary>For each row, the sum of a value over the steps at which it is at risk.</summary>
    public double[] SumWhileAtRisk(double[] ofSteps)
    {
        double[] sums = new double[fails.Length];
        outlasted.SumOverSteps(ofSteps, sums);
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += fails[i] ? ofSteps[Steps.End[i] - 1] : 0;
        }

        return sums;
    }

    /// <summary>
    /// ∂θ/∂W, for a θ that moves by stakes[k] with log(1 − d_k/r_k). That log moves by d/(r (r − d)) with the weight of
    /// a row that outlasts the step, and by −1/r with that of a row that fails at it.
    /// </summary>
    public double[] Influence(double[] stakes)
    {
        // When all fail, no row outlasts the step.
        double[] gains = Vectors.Build(Steps.Count, k =>
            survivors[k] > 0 ? stakes[k] / survivors[k] * (failed[k] / AtRisk(k)) : 0
        );
        double[] influence = new double[fails.Length];
        outlasted.SumOverSteps(gains, influence);
        for (int i = 0; i < influence.Length; i++)
        {
            if (fails[i])
            {
                int k = Steps.End[i] - 1;
                influence[i] -= stakes[k] / AtRisk(k);
            }
        }

        return influence;
    }
}
