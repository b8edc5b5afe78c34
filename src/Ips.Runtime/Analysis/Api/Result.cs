using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Views;

namespace Ips;

/// <summary>
/// What a statement computed, such as a model or an effect. It is immutable, and safe to share between threads.
/// </summary>
public abstract class Result
{
    private protected Result(string name, IReadOnlyList<Diagnostic> warnings) => (Name, Warnings) = (name, warnings);

    /// <summary>Its name in the script.</summary>
    public string Name { get; }

    /// <summary>The warnings that concern it.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; internal set; }

    /// <summary>For an effect, a regression or bounds, each model's answer.</summary>
    internal IReadOnlyList<ResultPart> Parts { get; private protected set; } = [];

    /// <summary>Results that each answer one question: itself, unless it is an effect with lists.</summary>
    internal virtual IReadOnlyList<Result> Members => [this];

    internal IEnumerable<ModelEstimate> AllEstimates => Parts.SelectMany(part => part.Estimates);

    /// <summary>The result in full, as <c>show</c> prints it.</summary>
    public override string ToString() => TextFormat.Write(View.Of(this).Full());
}
