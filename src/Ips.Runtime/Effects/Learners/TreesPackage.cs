namespace Ips.Runtime.Effects.Learners;

/// <summary>Finds the package Ips.Trees by name, so that a program that grows no trees need not have it.</summary>
internal static class TreesPackage
{
    /// <summary>Null when the program lacks the package.</summary>
    public static ICrossFitter? Load() =>
        Type.GetType("Ips.Trees.BoostedTrees, Ips.Trees", throwOnError: false) is { } type
            ? (ICrossFitter?)Activator.CreateInstance(type)
            : null;
}
