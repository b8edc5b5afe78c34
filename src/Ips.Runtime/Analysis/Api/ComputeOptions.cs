using System.Collections.Immutable;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Numerics;

namespace Ips;

/// <summary>How long work runs. Only a learner that an effect names changes the numbers.</summary>
/// <remarks>It is immutable, and as safe to share between threads as what it refers to.</remarks>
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

    /// <summary>
    /// Hears what is being done, and the share of it that is finished (NaN when that is unknown). It is called often,
    /// and from any thread.
    /// </summary>
    public Action<string, double>? Progress { get; init; }

    /// <summary>
    /// The host's own outcome models, by the name that <c>learner=</c> gives. A model does not keep them.
    /// </summary>
    /// <exception cref="ArgumentException">A name is <c>linear</c> or <c>trees</c>, or a learner is null.</exception>
    public IReadOnlyDictionary<string, ILearner> Learners
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value);
            foreach ((string name, ILearner learner) in value)
            {
                ArgumentNullException.ThrowIfNull(learner, $"Learners[{name}]");
                if (LearnerChoice.BuiltIn.Contains(name))
                {
                    throw new ArgumentException($"learner={name} is built in. Give yours another name.", nameof(value));
                }
            }

            field = value.ToImmutableDictionary();
        }
    } = ImmutableDictionary<string, ILearner>.Empty;

    /// <summary>Hears of work that will take minutes. With none, <see cref="Progress"/> does, as of a step.</summary>
    internal Action<string>? Notice { get; init; }

    internal Compute ToCompute() =>
        new(Threads, Cancellation)
        {
            Progress = Progress,
            Notice = Notice ?? (Progress is null ? null : text => Progress(text, double.NaN)),
        };
}
