using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Cli.Serving;

/// <summary>
/// How one request runs statements. They are built as syntax, so no name or value is read as a script.
/// </summary>
internal sealed record Caller(ScriptOptions Scripts, RunOptions Running, Dialect Dialect)
{
    /// <summary>An empty session, whose warnings are in the caller's language. Close its workspace after use.</summary>
    public Session NewSession()
    {
        var setting = new ScriptSetting(new SourceText("the analysis", ""), Scripts, null);
        var session = new Session(new ScriptRun(setting, Running, []) { Say = Dialect.Say });
        session.Workspace.Announce = (code, message) =>
            session.Transcript.Warn(new Diagnostic(code, Dialect.Say(message), null));
        return session;
    }

    /// <summary>Checks and runs a statement. <paramref name="makers"/> made the results that it names.</summary>
    public void Run(Statement statement, Session session, params IEnumerable<(string Name, Statement Maker)> makers)
    {
        var binder = new Binder(Scripts) { HasData = true };
        foreach ((string name, Statement maker) in makers)
        {
            binder.Assume(name, maker);
        }

        // A script's names are identifiers, and those of a client need not be.
        List<Diagnostic> errors = [];
        var checkedOne = binder.BindAll([statement with { Name = null }], errors);
        if (errors is [var first, ..])
        {
            throw new IpsException(first.Message, first.Location) { Code = first.Id };
        }

        session.Execute([new Bound(statement) { Source = checkedOne[0].Source }]);
    }
}
