namespace Ips.Tests.Project;

/// <summary>Each type below refers to <see cref="SoughtException"/> in just one way.</summary>
internal static class ReferenceSamples
{
    public static CompiledType[] All { get; } = CompiledTypes.Of(typeof(ReferenceSamples).Assembly);
}

internal class SoughtException : Exception;

internal sealed class AsBase : SoughtException;

internal interface AsTypeArgument : IEnumerable<SoughtException[]>;

internal delegate void InSignature(ref SoughtException value);

internal sealed class InConstraint<T>
    where T : SoughtException;

internal static class InLambda
{
    public static Func<object> Make() => () => Array.Empty<SoughtException>();
}

internal static class InCatch
{
    public static bool Fails(Action action)
    {
        try
        {
            action();
            return false;
        }
        catch (SoughtException)
        {
            return true;
        }
    }
}
