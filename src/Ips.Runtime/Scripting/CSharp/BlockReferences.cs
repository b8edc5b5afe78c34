using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Scripting;

namespace Ips.Runtime.Scripting.CSharp;

/// <summary>The assemblies that blocks see without <c>#r</c>, and the resolver of those that they name.</summary>
internal sealed class BlockReferences(string folder) : MetadataReferenceResolver
{
    private static readonly string[] Framework =
    [
        "System.Private.CoreLib",
        "System.Runtime",
        "netstandard",
        "Microsoft.CSharp",
        "System.Collections",
        "System.Collections.Concurrent",
        "System.Collections.Immutable",
        "System.Console",
        "System.Data.Common",
        "System.Linq",
        "System.Linq.Expressions",
        "System.Linq.Parallel",
        "System.Memory",
        "System.ObjectModel",
        "System.Runtime.Numerics",
        "System.Text.Json",
        "System.Text.RegularExpressions",
        "System.Threading",
        "System.Threading.Tasks.Parallel",
    ];

    /// <summary>
    /// Reading an assembly's metadata is slow and it never changes, so every compilation in the process shares it.
    /// </summary>
    private static readonly ConcurrentDictionary<string, PortableExecutableReference> Loaded = [];

    private readonly ScriptMetadataResolver named = ScriptMetadataResolver
        .Default.WithBaseDirectory(folder)
        .WithSearchPaths(FrameworkFolder);

    public static string FrameworkFolder => Path.GetDirectoryName(typeof(object).Assembly.Location) ?? "";

    /// <summary>The files outside the framework that <c>#r</c> has named.</summary>
    public HashSet<string> Files { get; } = [];

    public static MetadataReference[] Standard(IEnumerable<Assembly> own) =>
        own.Any(assembly => assembly.Location.Length == 0)
            ? throw new IpsException(
                "C# blocks need their assemblies as files, and this program's are not. "
                    + "Publish it without the single-file option."
            )
            :
            [
                .. Framework
                    .Select(name => Path.Combine(FrameworkFolder, name + ".dll"))
                    .Where(File.Exists)
                    .Union(own.Select(assembly => assembly.Location))
                    .Select(path => Loaded.GetOrAdd(path, _ => MetadataReference.CreateFromFile(path))),
            ];

    public override ImmutableArray<PortableExecutableReference> ResolveReference(
        string reference,
        string? baseFilePath,
        MetadataReferenceProperties properties
    )
    {
        ImmutableArray<PortableExecutableReference> found = named.ResolveReference(
            reference,
            Path.IsPathRooted(baseFilePath) ? baseFilePath : null,
            properties
        );
        Files.UnionWith(
            found
                .Select(one => one.FilePath)
                .OfType<string>()
                .Where(path => Path.GetDirectoryName(path) != FrameworkFolder)
        );
        return found;
    }

    public override bool Equals(object? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => named.GetHashCode();
}
