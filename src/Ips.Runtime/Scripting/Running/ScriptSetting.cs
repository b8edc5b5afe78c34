using System.Collections.Immutable;
using System.Reflection;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Scripting.Running;

/// <summary>A script's text and options, copied so that the host cannot change them afterwards.</summary>
internal sealed class ScriptSetting(SourceText source, ScriptOptions options, string? path)
{
    /// <summary>From the git tag, with the commit cut to seven digits.</summary>
    public static string Version { get; } =
        ShortVersion(
            typeof(Script).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion
        );

    public SourceText Source => source;

    /// <summary>The script's own file, if it has one.</summary>
    public string? Path => path;

    public ScriptOptions Options { get; } =
        options with
        {
            Folder = System.IO.Path.GetFullPath(options.Folder ?? "."),
            Functions = FunctionsOf(options),
            Objects = ObjectsOf(options),
        };

    private static ImmutableDictionary<string, Func<double[], double>> FunctionsOf(ScriptOptions options)
    {
        if (
            options.Functions.Keys.FirstOrDefault(name => Functions.IsReserved(name) || !Identifiers.IsPlain(name)) is
            { } taken
        )
        {
            throw new ArgumentException(
                $"{Wording.Quote(taken)} cannot name a host function: it is built in, or is not a plain name.",
                nameof(options)
            );
        }

        return options.Functions.ToImmutableDictionary();
    }

    private static ImmutableSortedDictionary<string, Type> ObjectsOf(ScriptOptions options)
    {
        bool IsUsable(string name) => options.Objects[name].IsVisible && Identifiers.IsResultName(name);

        if (options.Objects.Keys.FirstOrDefault(name => !IsUsable(name)) is { } hidden)
        {
            throw new ArgumentException(
                $"The host object {Wording.Quote(hidden)} needs a public type, and a name that is a C# identifier.",
                nameof(options)
            );
        }

        return options.Objects.ToImmutableSortedDictionary(StringComparer.Ordinal);
    }

    private static string ShortVersion(string full) =>
        full.Split('+') is [string number, { Length: > 7 } commit] ? $"{number}+{commit[..7]}" : full;
}
