namespace Ips.Lang.Diagnostics;

/// <summary>The codes of errors. Programs test them, so they never change. docs/messages.md explains each.</summary>
internal static class ErrorCodes
{
    public const string Syntax = "syntax";
    public const string Unmatched = "unmatched";
    public const string UnknownStatement = "unknown-statement";
    public const string UnknownOption = "unknown-option";
    public const string UnknownChoice = "unknown-choice";
    public const string UnknownFunction = "unknown-function";
    public const string UnknownName = "unknown-name";
    public const string Duplicate = "duplicate";
    public const string RefusedOption = "refused-option";
    public const string Limit = "limit";
    public const string CSharp = "csharp";

    /// <summary>Any other mistake that no other rows would cure.</summary>
    public const string Invalid = "invalid";

    /// <summary>Any other failure, which comes from the data, a file or the machine.</summary>
    public const string Failed = "failed";
}
