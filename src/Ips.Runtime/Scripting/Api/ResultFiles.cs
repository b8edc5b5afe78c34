using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips;

/// <summary>
/// Saves and plots a result with no script. A file is written whole and then renamed. These are thread-safe.
/// </summary>
public static class ResultFiles
{
    private const string Name = "result";

    /// <summary>Does what the <c>save</c> statement does. The path's ending chooses the format.</summary>
    /// <param name="result">What to save.</param>
    /// <param name="path">Such as <c>table.docx</c> or, for a model, <c>m.ipsmodel</c>.</param>
    /// <param name="options">More options of the statement, such as <c>digits=2</c>.</param>
    /// <exception cref="IpsException">
    /// The format or an option does not suit the result, or the file cannot be written.
    /// </exception>
    public static void Save(this Result result, string path, string? options = null) =>
        Run("save", result, path, options);

    /// <summary>Does what the <c>plot</c> statement does. The path's ending chooses the format.</summary>
    /// <param name="result">What to draw.</param>
    /// <param name="path">Such as <c>curve.svg</c>.</param>
    /// <param name="options">More options of the statement, such as <c>kind=arms, width=5</c>.</param>
    /// <exception cref="IpsException">
    /// The format or an option does not suit the result, or the file cannot be written.
    /// </exception>
    public static void Plot(this Result result, string path, string? options = null) =>
        Run("plot", result, path, options);

    private static void Run(string keyword, Result result, string path, string? options)
    {
        IEnumerable<Option> given = options is null
            ? []
            : ScriptParser.ParseOptions(new SourceText("options", options));
        var statement = new Statement(keyword, Nodes.Nowhere)
        {
            Models = [Nodes.Name(Name)!],
            Options = OptionSet.Checked(
                [.. Nodes.Options(("to", Nodes.Text(path))), .. given],
                StatementShapes.Of(keyword)
            ),
        };
        var setting = new ScriptSetting(Nodes.Nowhere.Source, new ScriptOptions(), null);
        List<Diagnostic> errors = [];

        var binder = new Binder(setting.Options);
        binder.Assume(Name, Maker(result, Nodes.Nowhere));
        var bound = binder.BindAll([statement], errors);
        if (errors is [var first, ..])
        {
            throw new IpsException(first.Message);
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
