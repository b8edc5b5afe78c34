using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Drafts;

/// <summary>A file that is read in the background, by the step that reads it in a run. It is safe to share.</summary>
internal sealed class DataFile : IDisposable
{
    /// <summary>The most rows that are checked at every keystroke.</summary>
    public const int HeadRows = 2000;

    private readonly CancellationTokenSource stop = new();
    private readonly Statement readBy;
    private volatile Table? whole;
    private volatile Table? head;
    private volatile IpsException? failure;

    public DataFile(string path, Statement data, Scope constants, ScriptSetting setting)
    {
        (Path, readBy) = (path, data);
        var options = new RunOptions { Cancellation = stop.Token };
        Reading = Task.Factory.StartNew(
            () => Read(constants, setting, options),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    public string Path { get; }

    public Task Reading { get; }

    /// <summary>Null until it has been read, and if it cannot be.</summary>
    public Table? Whole => whole;

    /// <summary>Its first rows. For a small file, it is <see cref="Whole"/> itself.</summary>
    public Table? Head => head;

    /// <summary>Why it could not be read, placed in a statement that reads it now.</summary>
    public Diagnostic? ErrorAt(Statement data)
    {
        if (failure is not { } error)
        {
            return null;
        }

        int offset = error.Location?.Offset ?? -1;
        string? option = readBy
            .Options.All.FirstOrDefault(one => one.Value.Location.Offset <= offset && offset < one.Value.Location.End)
            ?.Name.Text;
        Location place = option is null ? data.Location : data.Options[option]!.Location;
        return new Diagnostic(null, error.Message, place) { Id = Diagnostic.Error(error).Id };
    }

    public void Dispose()
    {
        stop.Cancel();
        Reading.ContinueWith(_ => stop.Dispose(), TaskScheduler.Default);
    }

    private void Read(Scope constants, ScriptSetting setting, RunOptions options)
    {
        using var run = new ScriptRun(setting, options, []);
        var session = new Session(run) { IsDry = true };
        session.Scope = session.Scope with { Parameters = constants.Parameters };
        try
        {
            session.Execute([new Bound(readBy)]);
            Table table = session.Scope.Table!;
            head = table.Take([.. Enumerable.Range(0, Math.Min(table.RowCount, HeadRows))]);
            whole = table;
        }
        catch (IpsException error)
        {
            failure = error;
        }
    }
}
