using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scripting.Checkpoints;

/// <summary>Where repetitions are kept, and who computes those that are missing.</summary>
internal sealed record CheckpointOptions(string Folder)
{
    /// <summary>
    /// Has a stage's missing chunks computed elsewhere, and returns when they are all there. Null computes them here.
    /// </summary>
    public Action<Stage, Compute>? Dispatch { get; init; }

    /// <summary>In a cluster task, all that it is to do.</summary>
    public Assignment? Assignment { get; init; }
}

/// <summary>Some chunks of the stage with this number, from 1.</summary>
internal sealed record Assignment(int Stage, IReadOnlyList<int> Chunks);

/// <summary>Ends a cluster task's run, from wherever in the script its stage is.</summary>
internal sealed class AssignmentFinishedException : Exception;
