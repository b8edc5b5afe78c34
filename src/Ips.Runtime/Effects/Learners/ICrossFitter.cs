using Ips.Runtime.Numerics;

namespace Ips.Runtime.Effects.Learners;

/// <summary>A learner that sees all the folds at once, so that they can share one choice of its size.</summary>
internal interface ICrossFitter
{
    /// <summary>As in "adjusted by boosted trees".</summary>
    string Description { get; }

    /// <summary>The outcome's mean on every row, from a fit to the other folds.</summary>
    double[] Predict(FoldedRows rows, Compute compute);
}
