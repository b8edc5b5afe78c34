using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips;

/// <summary>Saves and plots a result with no script. A file is written whole and then renamed. These are thread-safe.</summary>
public static class ResultFiles
{
    private const string Name = "result";

    /// <summary>Does what the <c>save</c> statement does. The path's ending chooses the format.</summary>
    /// <param name="result">What to save.</param>
    /// <param name="path">Such as <c>table.docx</c> or, for a model, <c>m.ipsmodel</c>.</param>
    /// <param name="options">More options of the statement, such as <c>digits=2</c>.</param>
    /// <exception cref="IpsException">The format or an option does not suit the result, or the file cannot be written.</exception>
    public static void Save(this Result result, string path, string? options = null) =>
        Run("save", result, path, options);

    /// <summary>Does what the <c>plot</c> statement does. The path's ending chooses the format.</summary>
    /// <param name="result">What to draw.</param>
    /// <param name="path">Such as <c>curve.svg</c>.</param>
    /// <param name="options">More options of the statement, such as <c>kind=arms, width=5</c>.</param>
    /// <exception cref="IpsException">The format or an option does not suit the result, or the file cannot be written.</exception>
    public static void Plot(this Result result, string path, string? options = null) =>
        Run("plot", result, path, options);

    private static void Run(string keyword, Result result, string path, string? options)
    {
        var source = new SourceText(
            keyword,
            $"{keyword} {Name} | to={Deparser.QuoteText(path)}{(options is null ? "" : $", {options}")}"
        );
        var setting = new ScriptSetting(source, new ScriptOptions(), null);
        List<Diagnostic> errors = [];
        var statements = ScriptParser.Parse(source, errors);
        var binder = new Binder(setting.Options);
        binder.Assume(Name, Maker(result, new Location(source, 0)));
        var bound = binder.BindAll(statements, errors);
        if (errors.Count > 0 || bound.Length != 1)
        {
            throw new IpsException(errors.Count > 0 ? errors[0].Message : "The options must stand on one line.");
        }

        using var run = new ScriptRun(setting, new RunOptions(), bound);
        var session = new Session(run);
        session.Results = session.Results.Add(Name, result);
        if (result is Model model)
        {
            session.Plans = session.Plans.Add(Name, model.Plan);
            session.Scope = model.Plan.Frame.Scope with { Warn = session.Warn };
        }

        session.Execute(bound);
    }

    /// <summary>A statement of the kind that makes the result.</summary>
    private static Statement Maker(Result result, Location place) =>
        result switch
        {
            Model model => new Statement("model", place) { Formula = model.Spec, Options = model.Spec.Settings },
            Effect effect => effect.Statement,
            Regression regression => regression.Statement,
            Sensitivity => new Statement("sensitivity", place),
            Balance => new Statement("balance", place),
            SpecificationTest => new Statement("test", place),
            StoredModel => new Statement("load", place),
            _ => new Statement("simulate", place),
        };
}
