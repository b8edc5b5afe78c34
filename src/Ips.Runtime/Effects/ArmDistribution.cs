using Ips.Lang.Diagnostics;
using Ips.Runtime.Events;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Effects;

/// <summary>The outcome's distribution under one arm's weights.</summary>
/// <param name="outcome">On every row, in any arm.</param>
/// <param name="shares">Each row's part of the distribution. They sum to 1, and are 0 in other arms.</param>
/// <param name="isInArm">Whether a row is one of the arm's.</param>
internal sealed class ArmDistribution(double[] outcome, double[] shares, Func<int, bool> isInArm)
{
    private (double[] Support, double[] Cumulative)? steps;
    private double? mean;

    /// <summary>For messages, as in "the control arm in group 'east'".</summary>
    public required string Name { get; init; }

    public double[] Outcome => outcome;

    /// <summary>When the outcome is a time: its entries and events.</summary>
    public FollowUp? FollowUp { get; init; }

    public double[] Shares => shares;

    public double Mean => mean ??= Descriptive.Mean(outcome, shares);

    /// <summary>The arm's rows, by increasing outcome.</summary>
    public int[] Sorted => field ??= Sort();

    public IncidenceCurve Curve => field ??= new IncidenceCurve(FollowUp!, shares);

    private (double[] Support, double[] Cumulative) Steps => steps ??= Rearrange();

    /// <summary>The curve, which is not known past the arm's last time unless it has reached 0.</summary>
    public IncidenceCurve CurveUpTo(double time) =>
        time <= Curve.LastTime || Curve.ReachesZeroAt is not null
            ? Curve
            : throw new IpsException(
                $"The time {Wording.Number(time)} is past the end of follow-up in {Name}, whose last time is "
                    + $"{Wording.Number(Curve.LastTime)}. Give earlier times in at=."
            );

    public double Below(double value)
    {
        int found = Array.BinarySearch(Steps.Support, value);
        int last = found >= 0 ? found : ~found - 1;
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
        for (int i = 0; i < shares.Length; i++)
        {
            sum += shares[i] == 0 ? 0 : shares[i] * Descriptive.NormalDensity((outcome[i] - value) / bandwidth);
        }

        return sum / bandwidth;
    }

    private int[] Sort()
    {
        int[] rows = Vectors.Where(outcome.Length, isInArm);
        Array.Sort(Vectors.Take(outcome, rows), rows);
        return rows;
    }

    /// <summary>
    /// Negative weights can make the running sum fall, so its values are sorted and clipped to [0, 1].
    /// </summary>
    private (double[], double[]) Rearrange()
    {
        List<double> support = [];
        List<double> cumulative = [];
        int[] rows = Sorted;
        (double sum, double lost) = (0, 0);
        for (int i = 0; i < rows.Length; i++)
        {
            // Compensated, since a million equal shares must reach one half within 1e-12.
            double term = shares[rows[i]] - lost;
            double next = sum + term;
            (lost, sum) = (next - sum - term, next);
            if (i + 1 == rows.Length || outcome[rows[i + 1]] != outcome[rows[i]])
            {
                support.Add(outcome[rows[i]]);
                cumulative.Add(sum);
            }
        }

        double[] clipped = [.. cumulative.Select(share => Math.Clamp(share / sum, 0, 1))];
        Array.Sort(clipped);
        return ([.. support], clipped);
    }
}
