namespace Ips;

/// <summary>
/// A host's own outcome model for <c>adjust=</c>. Name it in <see cref="ComputeOptions.Learners"/>, and choose it with
/// <c>learner=</c>. ips makes the folds, and calls it once for each fold of each arm that the effect needs.
/// </summary>
public interface ILearner
{
    /// <summary>
    /// Fits the task's training rows, and returns the outcome's mean for each of its new rows. It may be called from
    /// several threads at once.
    /// </summary>
    /// <exception cref="IpsException">
    /// These rows allow no fit. A bootstrap or a simulation counts the draw as failed, and goes on.
    /// </exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    double[] Predict(LearningTask task);
}
