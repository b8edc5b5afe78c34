using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Imputation;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scripting.Binding;

namespace Ips.Runtime.Scripting.Running;

/// <summary>
/// The imputed copies of a session's table. Each has a session of its own, and a statement about the data runs in
/// them all, side by side. The parent then shows the first copy's table, and gets one pooled result.
/// </summary>
internal sealed class Copies
{
    private readonly Session parent;
    private readonly Session[] sessions;

    /// <summary><paramref name="filled"/> are the columns that earlier models should see too.</summary>
    public Copies(Session parent, IReadOnlyList<Table> tables, IReadOnlyList<string> filled)
    {
        (this.parent, AsMade) = (parent, tables);
        Original = parent.Scope.Table!.Origin == tables[0].Origin ? parent.Scope.Table : null;
        sessions = [.. tables.Select(table => parent.ForCopy(table, filled))];
        Mirror();
    }

    /// <summary>Before any later statement.</summary>
    public IReadOnlyList<Table> AsMade { get; }

    /// <summary>The table with its gaps. Null for copies that were made elsewhere.</summary>
    public Table? Original { get; }

    /// <summary>In the order of the copies.</summary>
    public IReadOnlyList<Session> Sessions => sessions;

    /// <summary>One under another, with a column that numbers them.</summary>
    public Table Stacked() => StackedCopies.Stack(Array.ConvertAll(sessions, copy => copy.Scope.Table!));

    /// <summary>The way back to the present state of every copy.</summary>
    public Action Undoer()
    {
        Action[] each = Array.ConvertAll(sessions, copy => copy.Undoer());
        return () => Array.ForEach(each, undo => undo());
    }

    public void Run(Bound bound)
    {
        // Each copy gets the same draws, so that they add nothing to the variance between copies.
        long seed = parent.Scope.Random!.Seed();
        Compute compute = parent.Workspace.Compute;
        var errors = new IpsException?[sessions.Length];
        Array.ForEach(sessions, copy => copy.Prepare(parent, seed));
        Action undo = Undoer();
        int done = 0;
        compute.For(sessions.Length, index =>
        {
            sessions[index].Execute([bound], error => errors[index] = error);
            compute.Report(
                $"{bound.Statement.Keyword} on each copy",
                Interlocked.Increment(ref done) / (double)sessions.Length
            );
        });
        try
        {
            List<Diagnostic> warnings = Warnings();
            RequireAll(errors);
            Gather(bound.Statement, warnings);
        }
        catch (IpsException)
        {
            // A statement that fails in one copy must change none.
            undo();
            throw;
        }
    }

    private static void RequireAll(IpsException?[] errors)
    {
        if (Array.FindIndex(errors, error => error is not null) is >= 0 and int first)
        {
            IpsException error = errors[first]!;
            throw errors.All(other => other is not null)
                ? error
                : new IpsException($"In copy {first + 1}: {error.Message}", error.Location) { Code = error.Code };
        }
    }

    private List<Diagnostic> Warnings() =>
        [
            .. PooledResults
                .Warnings([.. sessions.Select(copy => copy.Transcript.Warnings)])
                .Select(one => parent.Workspace.Announce(one.Code, one.Message)),
        ];

    private void Gather(Statement statement, List<Diagnostic> warnings)
    {
        Transcript first = sessions[0].Transcript;
        if (first.Results is [var result])
        {
            // A model keeps the pooled form that it has, so that tables can tell it for the same.
            Model Pool(Model[] fits) =>
                result is not Model && parent.Results.GetValueOrDefault(fits[0].Name) is Model known
                    ? known
                    : Model.Pool(fits);

            void Warn(string code, string message) =>
                parent.Workspace.Into(warnings)(code, $"{statement.Keyword} {result.Name}: {message}");

            Result pooled = PooledResults.Of(
                Array.ConvertAll(sessions, copy => copy.Transcript.Results[0]),
                Pool,
                Warn
            );
            pooled.Warnings = warnings.AsReadOnly();
            parent.Add(pooled);
        }

        bool areAlike = sessions.All(copy => copy.Transcript.DataSteps.SequenceEqual(first.DataSteps));
        Action<string> tell = statement.Keyword == "keep" ? parent.Transcript.DataSteps.Add : parent.TellOfData;
        first.DataSteps.ForEach(step => tell(areAlike ? step : $"In the first copy, {step}"));
        parent.Transcript.Settings.AddRange(first.Settings);
        Mirror();
    }

    private void Mirror()
    {
        Session first = sessions[0];
        parent.Scope = first.Scope with { Warn = parent.Warn, Random = parent.Scope.Random };
        (parent.Workspace.History, parent.Plans) = (first.Workspace.History, first.Plans);
    }
}
