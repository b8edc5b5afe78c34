using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>Each arm's probability on each row at one value of the coefficients, and how it moves with them.</summary>
internal abstract class ScoreValues(ScoreModel model, Matrix index)
{
    public ScoreModel Model => model;

    /// <summary>η = x'β, with a column for each arm but the control.</summary>
    public Matrix Index => index;

    /// <summary>(1 − q)/q, where q is the probability of the row's own arm.</summary>
    public double[] Odds { get; } = new double[index.Rows];

    public abstract double Probability(int row, int arm);

    /// <summary>Each arm's probability, as one index moves or, if the two differ, as both move together.</summary>
    public abstract void Probabilities(int row, int first, int second, Span<Dual> p);

    /// <summary>∂ log q/∂η on each row: T − p for the logit.</summary>
    public abstract double[] LikelihoodSlopes(int index);

    /// <summary>−∂² log q/∂η∂η on each row, in a new array.</summary>
    public abstract double[] Information(int first, int second);

    /// <summary>Whether every arm's probability is at least the margin.</summary>
    public virtual bool IsWithin(int row, double margin)
    {
        for (int arm = 0; arm <= model.Indices; arm++)
        {
            if (Probability(row, arm) < margin)
            {
                return false;
            }
        }

        return true;
    }
}
