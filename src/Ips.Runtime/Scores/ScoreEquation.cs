using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>All that it takes to score a row of the design.</summary>
/// <param name="Link">The link, for two arms.</param>
/// <param name="Coefficients">
/// A row for each column of the design, 0 if it was dropped, and a column for each index.
/// </param>
/// <param name="SeparatingDirections">A row that one of these moves has a score of 0 or 1.</param>
internal sealed record ScoreEquation(Link Link, Matrix Coefficients, IReadOnlyList<double[]> SeparatingDirections)
{
    /// <summary>One arm's probability on each row.</summary>
    public double[] Probabilities(ModelMatrix design, int arm, Compute compute)
    {
        Matrix index = design.Times(Coefficients, compute);
        if (index.Columns > 1)
        {
            return MultinomialScore.Softmax(index, compute).Column(arm).ToArray();
        }

        foreach (double[] direction in SeparatingDirections.Reverse())
        {
            double[] moves = design.Times(Matrix.Over(direction), compute).Data;
            foreach (int row in Vectors.Where(moves.Length, i => Math.Abs(moves[i]) > Likelihood.Moved))
            {
                index[row, 0] = moves[row] * double.PositiveInfinity;
            }
        }

        return Vectors.Build(index.Rows, row => Link.Probability((2 * arm - 1) * index[row, 0]));
    }
}
