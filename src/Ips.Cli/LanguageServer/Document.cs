using Ips.Lang.Diagnostics;
using Ips.Runtime.Scripting.Drafts;

namespace Ips.Cli.LanguageServer;

/// <summary>
/// One version of an open script, which checks itself in the background: briefly at once, and then, if the typing
/// pauses, on all rows and with its C#. Once it is disposed it publishes nothing.
/// </summary>
internal sealed class Document : IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);

    /// <summary>The compiler cannot be stopped, so slow checks take turns and do not pile up.</summary>
    private static readonly SemaphoreSlim SlowTurn = new(1);

    private readonly Lock gate = new();
    private readonly CancellationTokenSource stop = new();
    private readonly Action<PublishDiagnosticsParams> publish;
    private volatile Problem[] problems = [];
    private volatile DraftCheck? draftCheck;

    /// <summary>
    /// What only the slow check finds. Until that ends they are the last version's, so that they do not flicker.
    /// </summary>
    private volatile Problem[] slow;

    public Document(TextDocument identity, Draft draft, Document? earlier, Action<PublishDiagnosticsParams> publish)
    {
        (Identity, Draft, this.publish) = (identity, draft, publish);
        slow = earlier is null ? [] : [.. Problem.AfterEdit(earlier.slow, earlier.Source.Text, Source.Text)];
        CancellationToken cancellation = stop.Token;
        _ = Task.Run(() => CheckAsync(cancellation), cancellation);
    }

    public TextDocument Identity { get; }

    public Draft Draft { get; }

    public SourceText Source => Draft.Source;

    /// <summary>Those last published.</summary>
    public IReadOnlyList<Problem> Problems => problems;

    /// <summary>The latest that has ended.</summary>
    public DraftCheck? DraftCheck => draftCheck;

    public void Dispose()
    {
        lock (gate)
        {
            stop.Cancel();
            stop.Dispose();
        }
    }

    private async Task CheckAsync(CancellationToken cancellation)
    {
        Task reading = Task.WhenAll(Draft.Inputs.Files.Select(file => file.Reading));
        if (!reading.IsCompleted)
        {
            Publish([.. Draft.Errors.Select(Place), .. slow], cancellation);
            await reading.WaitAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        Problem[] quick = Find(() =>
        {
            cancellation.ThrowIfCancellationRequested();
            reading.GetAwaiter().GetResult();
            draftCheck = DraftCheck.Brief(Draft, cancellation);
            return draftCheck.Diagnostics;
        });
        bool needsAllRows = draftCheck is { IsComplete: false };
        slow = needsAllRows || Draft.HasCode ? slow : [];
        Publish([.. quick, .. slow], cancellation);
        if (needsAllRows || Draft.HasCode)
        {
            await Task.Delay(Pause, cancellation);
            await SlowTurn.WaitAsync(cancellation);
            try
            {
                CheckSlowly(quick, needsAllRows, cancellation);
            }
            finally
            {
                SlowTurn.Release();
            }
        }
    }

    private void CheckSlowly(Problem[] quick, bool needsAllRows, CancellationToken cancellation)
    {
        Problem[] inData = needsAllRows
            ? Find(() => (draftCheck = DraftCheck.Full(Draft, cancellation)).Diagnostics)
            : quick;
        cancellation.ThrowIfCancellationRequested();
        Problem[] all = [.. inData, .. Find(Draft.CompileCode)];
        slow = [.. all.ExceptBy(quick.Select(Identify), Identify)];
        Publish(all, cancellation);
    }

    private static (int, int, string) Identify(Problem problem) => (problem.Start, problem.End, problem.Message);

    private Problem Place(Diagnostic diagnostic) => Problem.Of(diagnostic, Source);

    /// <summary>
    /// The draft's own errors and those of a check. If the check itself fails, that is shown as an error.
    /// </summary>
    private Problem[] Find(Func<IEnumerable<Diagnostic>> check) =>
        [.. Draft.Errors.Concat(SharedOptions.Guard(check, failure => [failure])).Select(Place)];

    private void Publish(IEnumerable<Problem> found, CancellationToken cancellation)
    {
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            problems = [.. found.DistinctBy(Identify).OrderBy(problem => problem.Start)];
            publish(new(Identity.Uri, Identity.Version, [.. problems.Select(problem => problem.In(Source))]));
        }
    }
}
