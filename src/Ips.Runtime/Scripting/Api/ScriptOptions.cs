using System.Collections.Immutable;

namespace Ips;

/// <summary>What a script may use. These are fixed when it is compiled.</summary>
/// <remarks>It is immutable, and as safe to share between threads as what it refers to.</remarks>
public sealed record ScriptOptions
{
    /// <summary>The script's name in messages.</summary>
    public string Name { get; init; } = "script";

    /// <summary>The folder that the script's paths are relative to. The default is the working directory.</summary>
    public string? Folder { get; init; }

    /// <summary>
    /// Whether <c>csharp</c> blocks may run. They are not a sandbox: they can do whatever the host process can,
    /// whatever <see cref="Files"/> says.
    /// </summary>
    public bool AllowCSharp { get; init; }

    /// <summary>The files that statements may read and write.</summary>
    public FilePolicy Files { get; init; } = FilePolicy.Unrestricted;

    /// <summary>
    /// More functions for expressions. Each is given one row's arguments, none of them missing, and may be called from
    /// any thread.
    /// </summary>
    public IReadOnlyDictionary<string, Func<double[], double>> Functions { get; init; } =
        ImmutableDictionary<string, Func<double[], double>>.Empty;

    /// <summary>
    /// The names and public types of the host's objects in C# blocks. <see cref="RunOptions.Objects"/> gives each run
    /// its own.
    /// </summary>
    public IReadOnlyDictionary<string, Type> Objects { get; init; } = ImmutableDictionary<string, Type>.Empty;

    /// <summary>
    /// A folder in which compiled C# is kept from one process to the next. Only the host's user may be able to write to
    /// it. Null keeps nothing.
    /// </summary>
    public string? CacheFolder { get; init; }
}
