using Ips.Runtime.Numerics;

namespace Ips;

/// <summary>How long work runs. None of it changes the numbers.</summary>
public record ComputeOptions
{
    /// <summary>The most threads to use. The default is one for each processor.</summary>
    public int Threads
    {
        get;
        init =>
            field =
                value >= 1
                    ? value
                    : throw new ArgumentOutOfRangeException(nameof(value), "At least one thread is needed.");
    } = Environment.ProcessorCount;

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Hears what is being done, and the share of it that is finished (NaN when that is unknown). It is called often, and from any thread.</summary>
    public Action<string, double>? Progress { get; init; }

    internal Compute ToCompute() => new(Threads, Cancellation) { Progress = Progress };
}
