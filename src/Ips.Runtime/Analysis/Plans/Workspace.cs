using System.Collections.Immutable;
using Ips.Runtime.Expressions;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>What results are computed with. A script has one, and so has each repetition of a simulation.</summary>
internal sealed class Workspace(Compute compute)
{
    private readonly List<Workspace> copies = [];
    private KernelCache? kernels = new();

    public Compute Compute { get; set; } = compute;

    /// <summary>Once the run is over, each use gets a cache that nothing else keeps alive.</summary>
    public KernelCache Kernels => kernels ?? new KernelCache();

    public Repeater Repeater { get; set; } = new();

    public ColumnHistory History { get; set; } = ColumnHistory.Empty;

    /// <summary>The host's own choices for <c>learner=</c>.</summary>
    public IReadOnlyDictionary<string, ILearner> Learners { get; set; } = ImmutableDictionary<string, ILearner>.Empty;

    /// <summary>Null unless the current table is one of several imputed copies.</summary>
    public ImputedData? Imputed { get; set; }

    /// <summary>Places a warning in the script, and passes it on.</summary>
    public Func<string, string, Diagnostic> Announce { get; set; } = Unplaced;

    /// <summary>Inside a simulation, the repetition's own seed.</summary>
    public long? RepetitionSeed { get; init; }

    /// <summary>Draws differ from one repetition to the next, even with <c>seed=</c>.</summary>
    public long SeedFor(long? given) =>
        RepetitionSeed is { } own ? new RandomStream(given ?? 1, RandomPurpose.Repetition, own).Seed() : given ?? 1;

    /// <summary>Announces warnings, and keeps them for a result.</summary>
    public Warn Into(List<Diagnostic> warnings) => (code, message) => warnings.Add(Announce(code, message));

    /// <summary>For a call from C#, whose draws are never checkpointed.</summary>
    public Workspace ForCall(ComputeOptions? options) =>
        new(options?.ToCompute() ?? Compute)
        {
            kernels = kernels,
            History = History,
            Learners = options?.Learners is { Count: > 0 } own ? own : Learners,
            Announce = Announce,
            RepetitionSeed = RepetitionSeed,
            Imputed = Imputed,
        };

    /// <summary>
    /// For one of several copies that run side by side. It keeps no kernel, since each would keep its own.
    /// </summary>
    public Workspace ForCopy()
    {
        copies.Add(
            new Workspace(Compute.Serial)
            {
                kernels = null,
                History = History,
                Learners = Learners,
                RepetitionSeed = RepetitionSeed,
                Imputed = Imputed,
            }
        );
        return copies[^1];
    }

    /// <summary>Results outlive their run. They must not keep its kernels, callbacks or cancellation.</summary>
    public void Close()
    {
        (Compute, kernels, Repeater, Announce) = (
            new Compute(Compute.Threads, default),
            null,
            new Repeater(),
            Unplaced
        );
        Learners = ImmutableDictionary<string, ILearner>.Empty;
        copies.ForEach(copy => copy.Close());
        copies.Clear();
    }

    private static Diagnostic Unplaced(string code, string message) => new(code, message, null);
}
