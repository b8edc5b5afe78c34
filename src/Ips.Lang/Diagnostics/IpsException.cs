using Ips.Lang.Diagnostics;

namespace Ips;

/// <summary>A mistake in a script, a formula or the data. The message names the cause and the likely fix.</summary>
public sealed class IpsException : Exception
{
    internal IpsException(string message, Location? location = null)
        : base(message) => Location = location;

    internal Location? Location { get; }

    /// <summary>True for a mistake that no other random draw would cure, so that a simulation stops at once.</summary>
    internal bool IsPermanent { get; init; }

    /// <summary>True when some columns predict an arm perfectly.</summary>
    internal bool IsSeparation { get; init; }

    /// <summary>One of <see cref="ErrorCodes"/>, or null to leave it to whoever reports the error.</summary>
    internal string? Code { get; init; }

    /// <summary>Texts that were probably meant, each to stand in place of the location's span.</summary>
    internal IReadOnlyList<string> Replacements { get; init; } = [];

    /// <summary>This error, at the given place if it has none of its own.</summary>
    internal IpsException OrAt(Location fallback) =>
        new(Message, Location ?? fallback)
        {
            IsPermanent = IsPermanent,
            Code = Code,
            Replacements = Replacements,
        };
}
