using Ips.Runtime.Output;
using Ips.Runtime.Results.Views;

namespace Ips;

/// <summary>What a statement computed: a model, an effect, a balance table, a test or a simulation.</summary>
public abstract class Result
{
    private protected Result(string name, IReadOnlyList<Diagnostic> warnings) => (Name, Warnings) = (name, warnings);

    /// <summary>Its name in the script.</summary>
    public string Name { get; }

    /// <summary>The warnings that concern it.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; }

    internal abstract View View { get; }

    /// <summary>The result in full, as <c>show</c> prints it.</summary>
    public override string ToString() => TextFormat.Write(View.Full());
}
