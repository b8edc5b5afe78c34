using Ips.Lang.Diagnostics;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Scripting.Running;

namespace Ips;

/// <summary>What a run computed. After an error it holds what came before.</summary>
/// <remarks>It is immutable, and safe to share between threads.</remarks>
public sealed class RunResult
{
    private readonly Transcript transcript;

    internal RunResult(Transcript transcript, Table? data, IReadOnlyList<Diagnostic> errors) =>
        (this.transcript, Data, Errors) = (transcript, data, errors);

    /// <summary>Whether there was no error.</summary>
    public bool Succeeded => Errors.Count == 0;

    /// <summary>The mistakes in the script or its data.</summary>
    public IReadOnlyList<Diagnostic> Errors { get; }

    /// <summary>Every warning, in order.</summary>
    public IReadOnlyList<Diagnostic> Warnings => transcript.Warnings;

    /// <summary>The lines that C# printed.</summary>
    public IReadOnlyList<string> Output => transcript.Printed;

    /// <summary>Every result, in order.</summary>
    public IReadOnlyList<Result> Results => transcript.Results;

    /// <summary>The table that was current at the end.</summary>
    public Table? Data { get; }

    /// <summary>Those of the results, and of what has no name, such as a <c>describe</c>.</summary>
    internal IReadOnlyList<View> Views => transcript.Views;

    /// <summary>The result of that name and type.</summary>
    /// <exception cref="IpsException">There is none, perhaps because the run failed first.</exception>
    public T Get<T>(string name)
        where T : Result =>
        Results.OfType<T>().FirstOrDefault(result => result.Name == name)
        ?? throw new IpsException(
            $"There is no {typeof(T).Name} {Wording.Quote(name)}. "
                + (
                    Succeeded
                        ? Suggestions.For(name, Results.OfType<T>().Select(result => result.Name), "names")
                        : $"The run failed: {Errors[0]}"
                )
        );

    /// <summary>The object that <c>ips run --format json</c> prints.</summary>
    public string ToJson() => ResultsJson.Write(Views, Output, Warnings, Errors);
}
