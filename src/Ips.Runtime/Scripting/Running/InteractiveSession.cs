using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Numerics;
using Ips.Runtime.Results.Plans;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.CSharp;

namespace Ips.Runtime.Scripting.Running;

/// <summary>A script that is typed a statement at a time. A statement that fails or is cancelled changes nothing, except what its C# did to earlier variables and to files.</summary>
internal sealed class InteractiveSession : IDisposable
{
    private readonly ScriptRun run;
    private readonly Session session;
    private readonly Lazy<BlockCompiler> compiler;
    private Binder binder;

    public InteractiveSession(ScriptOptions script, RunOptions options)
    {
        run = new ScriptRun(new ScriptSetting(new SourceText(script.Name, ""), script, null), options, []);
        session = new Session(run);
        binder = new Binder(run.Setting.Options) { IsInteractive = true };
        compiler = new(() => new BlockCompiler(run.Setting.Options));
    }

    public IEnumerable<string> Columns => session.Scope.Table?.ColumnNames ?? [];

    public IEnumerable<string> Results => session.Results.Keys;

    public IEnumerable<string> Constants => session.Scope.Parameters.Keys.Concat(session.Scope.Terms.Names);

    /// <summary>Runs statements up to the first error, and returns the errors.</summary>
    public IReadOnlyList<Diagnostic> Submit(string text, CancellationToken cancellation)
    {
        List<Diagnostic> errors = [];
        session.Workspace.Compute = session.Workspace.Compute with { Cancellation = cancellation };
        foreach (
            Statement statement in ScriptParser
                .Parse(new SourceText(run.Setting.Source.Name, text), errors)
                .TakeWhile(_ => errors.Count == 0)
        )
        {
            Binder next = binder.Copy();
            var bound = next.BindAll([statement], errors);
            foreach (Block block in next.Blocks.Skip(binder.Blocks.Count).TakeWhile(_ => errors.Count == 0))
            {
                compiler.Value.Compile(block, errors);
            }

            if (errors.Count == 0 && Attempt(bound, errors))
            {
                binder = next;
            }
        }

        run.Typed += errors.Count == 0 ? text + "\n" : "";
        return errors;
    }

    public void Dispose() => run.Dispose();

    private bool Attempt(IEnumerable<Bound> statements, List<Diagnostic> errors)
    {
        (Scope scope, ColumnHistory history, var plans, var results, object?[] submissions) = (
            session.Scope,
            session.Workspace.History,
            session.Plans,
            session.Results,
            session.Submissions
        );
        RandomStream random = scope.Random!;
        var position = random.Position;
        string? reading = session.Reading;
        bool done = false;
        try
        {
            session.Execute(statements);
            done = true;
        }
        catch (IpsException error)
        {
            errors.Add(Diagnostic.Error(error));
        }
        finally
        {
            if (!done)
            {
                (session.Scope, session.Workspace.History, session.Plans, session.Results, session.Submissions) = (
                    scope,
                    history,
                    plans,
                    results,
                    submissions
                );
                session.Reading = reading;

                // The stream is wound back in place, since a C# variable may hold it.
                random.Position = position;
            }
        }

        return done;
    }
}
