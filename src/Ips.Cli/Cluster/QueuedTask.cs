namespace Ips.Cli.Cluster;

/// <summary>A job or array task that has not ended.</summary>
internal sealed record QueuedTask(string Job, string State, string Reason)
{
    /// <summary>What somebody must do before the task can start. Null if waiting is enough.</summary>
    public string? Remedy
    {
        get
        {
            if (IsHeld)
            {
                return Reason == "JobHeldAdmin"
                    ? "Ask the cluster's administrators to release it."
                    : $"Release it with: scontrol release {Job}";
            }

            return
                State == "PENDING" && Reason is "DependencyNeverSatisfied" or "BadConstraints" or "PartitionTimeLimit"
                ? $"Correct the options of --slurm, and cancel it with: scancel {Job}"
                : null;
        }
    }

    /// <summary>Reasons include JobHeldUser, JobHoldMaxRequeue and "launch failed requeued held".</summary>
    private bool IsHeld =>
        State is "REQUEUE_HOLD" or "RESV_DEL_HOLD" or "SPECIAL_EXIT"
        || (State == "PENDING" && (Mentions("held") || Mentions("JobHold")));

    private bool Mentions(string word) => Reason.Contains(word, StringComparison.OrdinalIgnoreCase);
}
