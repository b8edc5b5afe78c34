using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Output;
using Ips.Runtime.Scripting.Running;

namespace Ips.Cli.Serving;

/// <summary>The requests that write kept results to a file: <c>save</c>, <c>plot</c> and <c>report</c>.</summary>
internal static class OutputRequest
{
    public static Fields Answer(string keyword, Message request, Kept[] items, Caller caller)
    {
        Kept.RequireDistinctNames(items);
        Kept first = items.FirstOrDefault() ?? throw new IpsException("There is nothing to write. Give a result.");
        Session session = first.Data.Open(caller, []);
        OptionSet options = RequestOptions.Merge(OptionSet.Empty, request, keyword, first.Data.Given);
        var file = new Literal(Nodes.Nowhere, request.Path("file"));
        var statement = new Statement(keyword, Nodes.Nowhere);
        (string Name, Statement Maker)[] makers = [];
        if (keyword == "report")
        {
            Transcribe(items, session, caller.Dialect);
            statement = statement with
            {
                Subject = file,
                Options = With(options, "title", Nodes.Text("Analysis")!, keyword),
            };
        }
        else
        {
            makers = Name(items, session);
            IEnumerable<string> names = request.Flag("imputed") ? ["data"] : makers.Select(one => one.Name);
            options.Refuse("to", "is the file, which has an argument of its own. Remove it.");
            statement = statement with
            {
                Models = [.. names.Select(name => Nodes.Name(name)!)],
                Options = With(options, "to", file, keyword),
            };
        }

        caller.Run(statement, session, makers);
        return Reply.Of([], keyword == "report" ? [] : session.Transcript.Warnings, []);
    }

    /// <summary>Adds an option, unless it is there.</summary>
    private static OptionSet With(OptionSet options, string name, Expression value, string keyword) =>
        options[name] is not null
            ? options
            : OptionSet.Checked([.. options.All, .. Nodes.Options((name, value))], StatementShapes.Of(keyword));

    private static (string, Statement)[] Name(Kept[] items, Session session)
    {
        if (items is [{ History: { } history }])
        {
            session.Workspace.History = history;
        }

        return
        [
            .. items.Select(
                (item, index) =>
                {
                    string name = $"result {index + 1}";
                    session.Results = session.Results.SetItem(name, item.Result);
                    if (item.Result is Model)
                    {
                        session.Plans = session.Plans.SetItem(name, item.RequireOneFit("table or plot").Plan);
                    }

                    return (name, item.Statement);
                }
            ),
        ];
    }

    /// <summary>As if one script had made the results, and all that they rest on.</summary>
    private static void Transcribe(Kept[] items, Session session, Dialect dialect)
    {
        Kept[] all = [.. items.SelectMany(item => item.Lineage).Distinct()];
        Dataset[] tables = [.. all.Select(one => one.Data).Distinct()];
        session.Transcript.DataSteps.AddRange(tables.SelectMany(data => data.Steps));
        session.Transcript.Results.AddRange(all.Select(one => one.Result));
        session.Transcript.Warnings.AddRange(
            tables.SelectMany(data => data.Warnings).Concat(all.SelectMany(one => one.Result.Warnings)).Distinct()
        );
        session.Run.Typed = string.Concat(all.Select(one => Listed(one, dialect) + "\n"));
    }

    private static string Listed(Kept one, Dialect dialect)
    {
        Statement statement = one.Statement;
        string Options(OptionSet options) => options.All.IsEmpty ? "" : $"; {dialect.Say(options.ToString())}";

        if (statement.Formula is { } spec)
        {
            IEnumerable<string> declared = one.Data.Declarations.Select(step =>
                $"\n  {step.Keyword}: {step.Subject}{Options(step.Options)}"
            );
            return $"model {one.Result.Name}: {spec.Left} ~ {spec.Right}{Options(statement.Options)}{string.Concat(declared)}";
        }

        string subject = $"{statement.Subject}{(statement.Terms is null ? "" : $" ~ {statement.Terms}")}";
        string models = string.Join(" * ", one.Fits.Select(fit => fit.Result.Name));
        return $"{statement.Keyword} under {models}: {subject}".TrimEnd(' ', ':') + Options(statement.Options);
    }
}
