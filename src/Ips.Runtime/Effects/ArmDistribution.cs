using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Effects;

/// <summary>The outcome's distribution under one arm's weights.</summary>
internal sealed class ArmDistribution(double[] outcome, Weights weights, Sample sample, bool treated)
{
    private (double[] Support, double[] Cumulative)? steps;

    /// <summary>On every row, in either arm.</summary>
    public double[] Outcome => outcome;

    public Weights Weights => weights;

    /// <summary>Each row's part of the distribution. They sum to 1, and are 0 in the other arm.</summary>
    public double[] Shares { get; } = Vectors.Times(weights.Values, sample.Mass);

    public double Mean => Vectors.Dot(Shares, outcome);

    /// <summary>The arm's rows, by increasing outcome.</summary>
    public int[] Sorted => field ??= Sort();

    private (double[] Support, double[] Cumulative) Steps => steps ??= Rearrange();

    public double Below(double value)
    {
        int found = Array.BinarySearch(Steps.Support, value),
            last = found >= 0 ? found : ~found - 1;
        return last < 0 ? 0 : Steps.Cumulative[last];
    }

    public double Quantile(double probability)
    {
        double[] cumulative = Steps.Cumulative;
        int first = Array.FindIndex(cumulative, share => share >= probability - 1e-12);
        return Steps.Support[first < 0 ? cumulative.Length - 1 : first];
    }

    /// <summary>The Gaussian kernel estimate, evaluated exactly.</summary>
    public double Density(double value, double bandwidth)
    {
        double sum = 0;
        double[] shares = Shares;
        for (int i = 0; i < shares.Length; i++)
        {
            sum += shares[i] == 0 ? 0 : shares[i] * Descriptive.NormalDensity((outcome[i] - value) / bandwidth);
        }

        return sum / bandwidth;
    }

    private int[] Sort()
    {
        int[] rows = Vectors.Where(outcome.Length, i => sample.Treated[i] == treated && sample.Mass[i] > 0);
        Array.Sort(Vectors.Take(outcome, rows), rows);
        return rows;
    }

    /// <summary>Negative weights can make the running sum fall, so its values are sorted and clipped into a distribution function.</summary>
    private (double[], double[]) Rearrange()
    {
        List<double> support = [],
            cumulative = [];
        int[] rows = Sorted;
        double sum = 0,
            lost = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            // Compensated, since a million equal shares must reach one half within 1e-12.
            double term = Shares[rows[i]] - lost,
                next = sum + term;
            (lost, sum) = (next - sum - term, next);
            if (i + 1 == rows.Length || outcome[rows[i + 1]] != outcome[rows[i]])
            {
                support.Add(outcome[rows[i]]);
                cumulative.Add(sum);
            }
        }

        double[] shares = [.. cumulative.Select(share => Math.Clamp(share / sum, 0, 1))];
        Array.Sort(shares);
        return ([.. support], shares);
    }
}
