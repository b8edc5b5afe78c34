namespace Ips;

/// <summary>How much a <see cref="Diagnostic"/> matters.</summary>
public enum Severity
{
    /// <summary>The statement gives no result.</summary>
    Error,

    /// <summary>The run goes on.</summary>
    Warning,
}
