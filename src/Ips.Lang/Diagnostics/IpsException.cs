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
}
