using System.Collections.Immutable;
using Ips.Runtime.Scripting.Checkpoints;

namespace Ips;

/// <summary>What one run of a script is given.</summary>
/// <remarks>It is immutable, and as safe to share between threads as what it refers to.</remarks>
public sealed record RunOptions : ComputeOptions
{
    /// <summary>
    /// Values for the script's <c>param</c> statements: numbers, text, true or false, or lists of them.
    /// </summary>
    public IReadOnlyDictionary<string, object> Parameters { get; init; } = ImmutableDictionary<string, object>.Empty;

    /// <summary>Tables that <c>data name</c> can make current.</summary>
    public IReadOnlyDictionary<string, Table> Tables { get; init; } = ImmutableDictionary<string, Table>.Empty;

    /// <summary>The objects that <see cref="ScriptOptions.Objects"/> declared.</summary>
    public IReadOnlyDictionary<string, object> Objects { get; init; } = ImmutableDictionary<string, object>.Empty;

    /// <summary>Receives the text of each result as it is ready.</summary>
    public TextWriter? Output { get; init; }

    /// <summary>Hears each warning as it arises.</summary>
    public Action<Diagnostic>? OnWarning { get; init; }

    /// <summary>What <c>data "-"</c> reads.</summary>
    internal Func<Stream>? StandardInput { get; init; }

    internal CheckpointOptions? Checkpoint { get; init; }
}
