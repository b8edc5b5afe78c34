using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Checkpoints;
using Ips.Runtime.Scripting.CSharp;
using Ips.Runtime.Scripting.Running;

namespace Ips;

/// <summary>A compiled script. It is immutable: run it any number of times, from any number of threads.</summary>
public sealed class Script
{
    private readonly ScriptSetting setting;
    private readonly ImmutableArray<Bound> statements;

    internal Script(
        SourceText source,
        ImmutableArray<Statement> parsed,
        List<Diagnostic> errors,
        ScriptOptions options,
        string? path = null
    )
    {
        setting = new ScriptSetting(source, options, path);
        var binder = new Binder(setting.Options);
        statements = binder.BindAll(parsed, errors);

        if (binder.Blocks.Count > 0 && options.AllowCSharp)
        {
            CodeCache.Compile(binder.Blocks, setting.Options, errors);
        }

        Diagnostics = Tidy(errors);
        IEnumerable<Statement> parameters = statements
            .Select(bound => bound.Statement)
            .Where(one => one.Keyword == "param");
        Parameters = [.. parameters.Select(parameter => parameter.Name?.Text).OfType<string>()];
    }

    /// <summary>
    /// The errors that were found with no data at hand, C# included. A script that has any does not run.
    /// </summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>The names of its <c>param</c> statements.</summary>
    public IReadOnlyList<string> Parameters { get; }

    /// <summary>
    /// Compiles a script's text. Mistakes in it are in <see cref="Diagnostics"/>, and are not thrown.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// A host's function or object has a name or type that cannot be used.
    /// </exception>
    public static Script Compile(string text, ScriptOptions? options = null) =>
        Compile(text, options ?? new ScriptOptions(), null);

    /// <summary>
    /// Compiles a script's file. Unless the options say otherwise, its paths are relative to its own folder.
    /// </summary>
    /// <exception cref="IpsException">The file cannot be read.</exception>
    /// <exception cref="ArgumentException">
    /// A host's function or object has a name or type that cannot be used.
    /// </exception>
    public static Script Load(string path, ScriptOptions? options = null)
    {
        if (!File.Exists(path))
        {
            throw new IpsException($"There is no script at {Wording.Shorten(path, 300)}. Check the path.");
        }

        if (new FileInfo(path).Length > 4L * ScriptLimits.Characters)
        {
            throw ScriptLimits.TooLong();
        }

        byte[] bytes = TableFile.Load(path, default);
        string text = System.Text.Encoding.UTF8.GetString(TextDecoding.ToUtf8(bytes, null, out _).Text.Span);
        options ??= new ScriptOptions();
        string? folder = options.Folder ?? Path.GetDirectoryName(Path.GetFullPath(path));
        return Compile(text, options with { Name = path, Folder = folder }, FilePolicy.RealPath(path));
    }

    /// <summary>
    /// Runs the statements in order, up to the first error. Errors are in the result, and are not thrown.
    /// </summary>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public RunResult Run(RunOptions? options = null) => Execute(options ?? new RunOptions(), isDry: false);

    /// <summary>
    /// Finds every error that needs no fitting. It reads the data, but fits nothing, runs no C# and writes no file.
    /// </summary>
    /// <exception cref="OperationCanceledException">The check was cancelled.</exception>
    public RunResult Check(RunOptions? options = null) =>
        Execute((options ?? new RunOptions()) with { Output = null, Checkpoint = null }, isDry: true);

    /// <summary>The same as <see cref="Run"/>, on another thread.</summary>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public Task<RunResult> RunAsync(
        RunOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellation = default
    ) => WorkProgress.RunAsync<RunOptions, RunResult>(Run, options ?? new RunOptions(), progress, cancellation);

    private static Script Compile(string text, ScriptOptions options, string? path)
    {
        List<Diagnostic> errors = [];
        var source = new SourceText(options.Name, text);
        return new Script(source, ScriptParser.Parse(source, errors), errors, options, path);
    }

    private static Diagnostic[] Tidy(IEnumerable<Diagnostic> errors) =>
        [
            .. errors
                .DistinctBy(error => (error.Location, error.Message))
                .OrderBy(error => error.Line)
                .Take(ScriptLimits.Errors),
        ];

    /// <summary>Goes through the statements with no fit, and past every error.</summary>
    private void Rehearse(ScriptRun run, Session session, List<Diagnostic> errors)
    {
        try
        {
            run.Start(session, Parameters);
        }
        catch (IpsException error)
        {
            errors.Add(Diagnostic.Error(error));
        }

        session.Execute(statements, error => errors.Add(Diagnostic.Error(error)));
    }

    private RunResult Execute(RunOptions options, bool isDry)
    {
        using var run = new ScriptRun(setting, options, statements) { IsCheck = isDry };
        var session = new Session(run) { IsDry = isDry };
        List<Diagnostic> errors = [.. Diagnostics];
        try
        {
            if (isDry)
            {
                Rehearse(run, session, errors);
            }
            else if (errors.Count == 0)
            {
                run.Start(session, Parameters);
                session.Execute(statements);
                run.Checkpoint?.Finish(session);
            }
        }
        catch (IpsException error)
        {
            errors.Add(Diagnostic.Error(error));
        }
        catch (AssignmentFinishedException)
        {
            // A cluster task stops once its chunks are saved.
        }
        finally
        {
            session.Workspace.Close();
        }

        return new RunResult(session.Transcript, session.Copies?.Stacked() ?? session.Scope.Table, Tidy(errors));
    }
}
