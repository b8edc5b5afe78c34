using Ips.Runtime.Numerics;

namespace Ips.Trees;

/// <summary>Takes candidates one at a time, each judged by what it adds to the terms that are already in.</summary>
internal sealed class ForwardSelection
{
    /// <summary>A term with less than this share of its variance left is a combination of the others.</summary>
    private const double Spent = 1e-6;

    private readonly double[] variances;

    /// <summary>For each term, the variance of its pull over its own variance.</summary>
    private readonly double[] noiseRates;

    /// <summary>The terms' covariances with each other and with the residual, given those that are in.</summary>
    private readonly Matrix covariance;
    private readonly double[] pulls;

    /// <param name="values">The terms, about their means.</param>
    /// <param name="residuals">What they are to explain.</param>
    /// <param name="compute">The threads.</param>
    public ForwardSelection(Matrix values, Residuals residuals, Compute compute)
    {
        covariance = compute.WeightedGram(values, residuals.Weights);
        pulls = compute.Cross(values, residuals.Pull());
        variances = Vectors.Build(values.Columns, j => covariance[j, j]);
        double[] noise = residuals.Noise();
        noiseRates = Vectors.Build(values.Columns, j =>
            Vectors.Dot(noise, Vectors.Times(values.Column(j), values.Column(j))) / variances[j]
        );
    }

    /// <summary>Puts in the first <paramref name="given"/> terms, and returns those of the rest that reach a t.</summary>
    public List<int> Choose(int given, double leastT)
    {
        for (int j = 0; j < given; j++)
        {
            PutIn(j);
        }

        List<int> chosen = [];
        int[] candidates = Vectors.Indices(pulls.Length - given, given);
        while (candidates.Length > 0 && candidates.MaxBy(T) is var best && T(best) > leastT)
        {
            chosen.Add(best);
            PutIn(best);
        }

        return chosen;
    }

    private bool IsSpent(int j) => !(covariance[j, j] > Spent * variances[j]);

    private double T(int j) => IsSpent(j) ? 0 : Math.Abs(pulls[j]) / Math.Sqrt(noiseRates[j] * covariance[j, j]);

    /// <summary>Replaces every term, and the residual, by what is left after a regression on term j.</summary>
    private void PutIn(int j)
    {
        if (IsSpent(j))
        {
            return;
        }

        double[] with = covariance.Column(j).ToArray();
        Vectors.AddTo(pulls, with, -pulls[j] / with[j]);
        for (int k = 0; k < with.Length; k++)
        {
            Vectors.AddTo(covariance.Column(k), with, -with[k] / with[j]);
        }
    }
}
