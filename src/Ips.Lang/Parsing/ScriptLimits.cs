using Ips.Lang.Diagnostics;

namespace Ips.Lang.Parsing;

/// <summary>
/// Limits far above real use. Past them a script is refused, where it would otherwise exhaust the stack or memory.
/// </summary>
internal static class ScriptLimits
{
    public const int Characters = 4_000_000;
    public const int Nesting = 100;
    public const int Statements = 100_000;
    public const int Columns = 20_000;
    public const int Errors = 20;

    public static IpsException Exceeded(string message, Location? location = null) =>
        new(message, location) { Code = ErrorCodes.Limit };

    public static IpsException TooDeep(Location location) =>
        Exceeded(
            $"This is nested more than {Nesting} levels deep, which is the limit. "
                + "Name the inner parts with let or terms.",
            location
        );

    public static IpsException TooLong() =>
        Exceeded(
            $"The script is longer than the limit of {Wording.Count(Characters)} characters. "
                + "Keep data in a file, and read it with data."
        );
}
