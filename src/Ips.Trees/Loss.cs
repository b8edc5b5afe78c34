using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;

namespace Ips.Trees;

/// <summary>What boosting minimises: the family's deviance, as a function of each row's index η.</summary>
internal sealed class Loss
{
    /// <summary>How far an index may go towards a probability of 0 or 1, or a rate of 0, in logs.</summary>
    private const double Reach = 20;

    /// <summary>
    /// A slope under this share of the mean slope is raised to it, so that one surprise cannot swamp a leaf.
    /// </summary>
    private const double LeastSlope = 0.1;

    private readonly FoldedRows rows;
    private readonly Family family;
    private readonly (double Least, double Most) indexRange = (double.NegativeInfinity, double.PositiveInfinity);

    public Loss(FoldedRows rows)
    {
        (this.rows, family) = (rows, rows.Family);
        if (family == Family.Binomial)
        {
            indexRange = (-Reach, Reach);
        }
        else if (family == Family.Poisson)
        {
            // A row far outside the arm would otherwise get a rate that overflows.
            double largest = Math.Log(rows.Outcome.Max());
            indexRange = (largest - 2 * Reach, largest + 1);
        }
    }

    /// <summary>Whether one Newton step is exact.</summary>
    public bool IsQuadratic => family == Family.Gaussian;

    public double Mean(double index) => family.Mean(Math.Clamp(index, indexRange.Least, indexRange.Most));

    /// <summary>
    /// The part of a step in η that is taken. The curvature that a Newton step assumes holds only nearby.
    /// </summary>
    public double Trusted(double step) => IsQuadratic ? step : Math.Clamp(step, -2, 2);

    /// <summary>The index of the rows' mean outcome.</summary>
    public double Start(int[] training)
    {
        double mass = training.Sum(row => rows.Weights[row]);
        double mean = training.Sum(row => rows.Weights[row] * rows.Outcome[row]) / mass;
        if (IsQuadratic)
        {
            return mean;
        }

        double index = Math.Log(family == Family.Binomial ? mean / Math.Max(1 - mean, 0) : mean);
        return Math.Clamp(index, indexRange.Least, indexRange.Most);
    }

    /// <summary>One row's deviance, times its sampling weight.</summary>
    public double Deviance(int row, double index)
    {
        static double Gain(double y, double mean) => y > 0 ? y * Math.Log(y / mean) : 0;

        (double y, double mean, double weight) = (rows.Outcome[row], Mean(index), rows.Weights[row]);
        if (IsQuadratic)
        {
            return weight * (y - mean) * (y - mean);
        }

        return 2 * weight * (Gain(y, mean) + (family == Family.Binomial ? Gain(1 - y, 1 - mean) : mean - y));
    }

    public Residuals Residuals(int[] training, Func<int, double> index)
    {
        double[] means = Array.ConvertAll(training, row => Mean(index(row)));
        double[] slopes = Array.ConvertAll(means, family.Slope.Invoke);
        double least = LeastSlope * slopes.Average();
        slopes = Array.ConvertAll(slopes, slope => Math.Max(slope, least));
        double[] values = Vectors.Build(training.Length, i => (rows.Outcome[training[i]] - means[i]) / slopes[i]);
        double[] weights = Vectors.Times(Vectors.Take(rows.Weights, training), slopes);
        Vectors.Scale(weights, 1 / Vectors.Sum(weights));
        return new Residuals(training, values, weights);
    }
}
