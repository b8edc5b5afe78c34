namespace Ips;

/// <summary>
/// One fit by an <see cref="ILearner"/>. Its arrays are the learner's own, and no other thread has them.
/// </summary>
public sealed class LearningTask
{
    /// <summary>The names of the columns of <c>adjust=</c>. There is no intercept among them.</summary>
    public required IReadOnlyList<string> Columns { get; init; }

    /// <summary>The training rows, each with a number for every column.</summary>
    public required double[][] Rows { get; init; }

    /// <summary>The outcome of each training row.</summary>
    public required double[] Outcomes { get; init; }

    /// <summary>The sampling weight of each training row. They are positive, and their mean is 1.</summary>
    public required double[] Weights { get; init; }

    /// <summary>The rows to predict.</summary>
    public required double[][] NewRows { get; init; }

    /// <summary>The outcome's distribution. A prediction is a mean, never a log or a logit.</summary>
    public required OutcomeFamily Family { get; init; }

    /// <summary>For the learner's own random draws. It is not negative, and follows from <c>seed=</c>.</summary>
    public int Seed { get; init; }

    /// <summary>Asks a long fit to stop.</summary>
    public CancellationToken Cancellation { get; init; }
}
