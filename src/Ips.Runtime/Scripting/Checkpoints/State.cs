using System.Reflection;

namespace Ips.Runtime.Scripting.Checkpoints;

/// <summary>
/// Values in memory that saved work rests on. The folder's format decides which fingerprint stands for them.
/// </summary>
/// <param name="Exact">The fingerprint from format 2 on.</param>
/// <param name="Rounded">The fingerprint in format 1.</param>
/// <param name="HasNumbers">Whether there are numbers in it, of which format 1 misses the last digits.</param>
internal sealed record State(Func<string> Exact, Func<string> Rounded, bool HasNumbers)
{
    private const BindingFlags Statics = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static;

    /// <summary>
    /// The named variables, in the objects that hold the state of C# blocks and in the classes that they declare.
    /// </summary>
    public static State OfVariables(IEnumerable<object?> submissions, IReadOnlyCollection<string> names)
    {
        object[] holders = [.. submissions.Skip(1).OfType<object>()];
        object?[] own = [.. holders.SelectMany(holder => Values(holder.GetType(), holder, names))];
        object?[] all =
        [
            .. own,
            .. holders.SelectMany(holder => Classes(holder.GetType())).SelectMany(type => Values(type, null, names)),
        ];
        return new State(
            () => ExactFingerprint.Of(all),
            () => RoundedFingerprint.OfVariables(own),
            HasNumbers: all.Any(value => value is double or Table or Result)
        );
    }

    public string In(int format) => format == 1 ? Rounded() : Exact();

    private static IEnumerable<Type> Classes(Type outer) =>
        outer
            .GetNestedTypes(BindingFlags.Public | BindingFlags.NonPublic)
            .Where(type => !type.ContainsGenericParameters)
            .OrderBy(type => type.MetadataToken)
            .SelectMany(type => Classes(type).Prepend(type));

    private static IEnumerable<object?> Values(Type type, object? holder, IReadOnlyCollection<string> names) =>
        type.GetFields(holder is null ? Statics : Statics | BindingFlags.Instance)
            .Where(variable => names.Any(name => variable.Name == name || variable.Name == $"<{name}>k__BackingField"))
            .OrderBy(variable => variable.MetadataToken)
            .Select(variable => Read(variable, holder));

    private static object? Read(FieldInfo variable, object? holder)
    {
        try
        {
            return variable.GetValue(holder);
        }
        catch (Exception error) when (error is TargetInvocationException or TypeInitializationException)
        {
            // The class's initialiser threw. The repetitions that use it will say so.
            return null;
        }
    }
}
