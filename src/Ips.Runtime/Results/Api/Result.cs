using Ips.Runtime.Output;
using Ips.Runtime.Results.Views;

namespace Ips;

/// <summary>What a statement computed, such as a model or an effect. It is immutable, and safe to share between threads.</summary>
public abstract class Result
{
    private protected Result(string name, IReadOnlyList<Diagnostic> warnings) => (Name, Warnings) = (name, warnings);

    /// <summary>Its name in the script.</summary>
    public string Name { get; }

    /// <summary>The warnings that concern it.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; }

    internal abstract View View { get; }

    /// <summary>Its estimates that have a <c>truth=</c>, for a simulation to tally.</summary>
    internal virtual IEnumerable<Attempt> Attempts => [];

    /// <summary>The result in full, as <c>show</c> prints it.</summary>
    public override string ToString() => TextFormat.Write(View.Full());
}
