using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.CSharp;

namespace Ips.Runtime.Scripting.Running;

/// <summary>
/// A script that is typed a statement at a time. A statement that fails or is cancelled changes nothing, except what
/// its C# did to earlier variables and to files.
/// </summary>
internal sealed class InteractiveSession : IDisposable
{
    private readonly ScriptRun run;
    private readonly Session session;
    private readonly Lazy<BlockCompiler> compiler;
    private readonly List<string> blocks = [];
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

    public IEnumerable<string> Models => session.Plans.Keys;

    public IEnumerable<string> Blocks => blocks;

    /// <summary>Runs statements and prints bare expressions, up to the first error, and returns the errors.</summary>
    public IReadOnlyList<Diagnostic> Submit(string text, CancellationToken cancellation)
    {
        List<Diagnostic> errors = [];
        session.Workspace.Compute = session.Workspace.Compute with { Cancellation = cancellation };
        string name = run.Setting.Source.Name;
        Expression[] bare = BareExpressions.In(new SourceText(name, text), IsDefined);
        string script = BareExpressions.Blank(text, bare);
        IEnumerable<(int Offset, Action Do)> work =
        [
            .. ScriptParser
                .Parse(new SourceText(name, script), errors)
                .Select(statement => (statement.Location.Offset, (Action)(() => Run(statement, errors)))),
            .. bare.Select(expression => (expression.Location.Offset, (Action)(() => Print(expression, errors)))),
        ];
        foreach ((_, Action next) in work.OrderBy(one => one.Offset).TakeWhile(_ => errors.Count == 0))
        {
            next();
        }

        run.Typed += errors.Count == 0 && !string.IsNullOrWhiteSpace(script) ? script + "\n" : "";
        return errors;
    }

    public void Dispose() => run.Dispose();

    private bool IsDefined(string name) => Columns.Concat(Constants).Concat(Results).Contains(name);

    private void Run(Statement statement, List<Diagnostic> errors)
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
            if (statement is { Keyword: "block", Name: { } name })
            {
                blocks.Add(name.Text);
            }
        }
    }

    /// <summary>It has no random stream: a draw here would change those of the statements that a report shows.</summary>
    private void Print(Expression expression, List<Diagnostic> errors)
    {
        if (expression is Name name && Results.Except(Columns).Contains(name.Text))
        {
            Run(new Statement("show", name.Location) { Subject = name }, errors);
            return;
        }

        Scope scope = session.Scope with
        {
            Random = null,
            Warn = (code, message) => run.Options.OnWarning?.Invoke(new Diagnostic(code, message, expression.Location)),
        };
        try
        {
            session.Transcript.Mention(BareExpressions.Show(scope.Evaluate(expression)));
        }
        catch (IpsException error)
        {
            errors.Add(Diagnostic.Error(error, expression.Location));
        }
    }

    private bool Attempt(IEnumerable<Bound> statements, List<Diagnostic> errors)
    {
        Action undo = session.Undoer();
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
                undo();
            }
        }

        return done;
    }
}
