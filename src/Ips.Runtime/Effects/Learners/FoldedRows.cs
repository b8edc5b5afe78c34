using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;

namespace Ips.Runtime.Effects.Learners;

/// <summary>What one arm's outcome model is cross-fitted to. The rows come in an order fixed by their values.</summary>
/// <param name="Terms">The columns, with no intercept.</param>
/// <param name="Outcome">It counts only on the rows that have weight.</param>
/// <param name="Weights">The sampling weights of the arm's rows that have an outcome, and 0 on the other rows.</param>
/// <param name="Fold">Each row's fold.</param>
/// <param name="Family">The outcome's distribution.</param>
/// <param name="Seed">For a learner's own draws.</param>
internal sealed record FoldedRows(
    Regressors Terms,
    double[] Outcome,
    double[] Weights,
    int[] Fold,
    Family Family,
    long Seed
)
{
    public int Count => Fold.Length;

    /// <summary>The rows from which a fold is predicted.</summary>
    public int[] Training(int fold) => Vectors.Where(Count, row => Weights[row] > 0 && Fold[row] != fold);

    /// <summary>A fold's own rows, in every arm.</summary>
    public int[] Members(int fold) => Vectors.Where(Count, row => Fold[row] == fold);

    public RandomStream Random(int fold) => new(Seed, RandomPurpose.Learner, fold);
}
