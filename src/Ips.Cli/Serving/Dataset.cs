using System.Security.Cryptography;
using System.Text;
using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Running;
using Ips.Runtime.Scripting.Steps;

namespace Ips.Cli.Serving;

/// <summary>
/// A caller's table, as a panel and with imputed copies if the fit asks for those. It is immutable. Models of equal
/// tables share one, so that it is imputed once and their weights can be multiplied.
/// </summary>
internal sealed class Dataset
{
    private readonly Scope unimputed;
    private readonly Scope[] scopes;
    private readonly ImputedData? imputed;
    private readonly IReadOnlyList<Table> copies;

    public Dataset(Message request, string key, Caller caller)
    {
        (Key, Given) = (key, TableReader.Read(request.Part("data")));
        Dictionary<string, Message> options = OptionsOf(request);
        Statement? panel = options.TryGetValue("panel", out Message columns) ? Panel(columns) : null;
        Statement? imputation = Imputation(options);
        CopyColumn = imputation is { Keyword: "copies", Subject: Name column } ? column : null;

        // Stacked copies are no panel until they are parted. A panel warns impute of what that ignores.
        Declarations =
        [
            .. (CopyColumn is null ? new[] { panel, imputation } : [imputation, panel]).OfType<Statement>(),
        ];
        Session session = caller.NewSession();
        session.SetTable(Given);
        session.Reading = "From a data frame.";
        session.TellOfData(
            $"{session.Reading} {Wording.Count(Given.RowCount, "row")}, "
                + $"{Wording.Count(Given.ColumnNames.Count, "column")}."
        );
        unimputed = session.Scope;
        foreach (Statement statement in Declarations)
        {
            unimputed = statement == imputation ? session.Scope : unimputed;
            caller.Run(statement, session);
        }

        scopes = [.. Parts(session).Select(part => part.Scope)];
        (imputed, copies) = (session.Workspace.Imputed, session.Copies?.AsMade ?? []);
        (Steps, Warnings) = (session.Transcript.DataSteps, session.Transcript.Warnings);
        session.Workspace.Close();
    }

    /// <summary>The options of a fit that are about its table.</summary>
    public static string[] Options { get; } = ["panel", "impute", "copies", "seed"];

    public string Key { get; }

    public Table Given { get; }

    /// <summary>The column that numbers copies which were made elsewhere.</summary>
    public Name? CopyColumn { get; }

    public IReadOnlyList<Statement> Declarations { get; }

    public IReadOnlyList<string> Steps { get; }

    public IReadOnlyList<Diagnostic> Warnings { get; }

    /// <summary>The columns that make it a panel, that impute used, or that match its copies' rows.</summary>
    public IEnumerable<string> Columns =>
        Declarations
            .Where(statement => statement.Keyword != "impute")
            .SelectMany(statement => statement.Expressions)
            .SelectMany(expression => expression.Names(), (_, name) => name.Text)
            .Concat(CopyColumn is null ? imputed?.Columns ?? [] : [".id", "_mi_id"]);

    public static string KeyOf(Message request)
    {
        IEnumerable<Message> parts = OptionsOf(request).Values.Prepend(request.Part("data"));
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (Message part in parts)
        {
            hash.AppendData(part.Bytes);
        }

        hash.AppendData(Encoding.UTF8.GetBytes(request.Optional("language") ?? ""));
        return Convert.ToHexString(hash.GetHashAndReset());
    }

    /// <summary>The sessions that hold the rows: each copy's, or else its own.</summary>
    public static IReadOnlyList<Session> Parts(Session session) => session.Copies?.Sessions ?? [session];

    /// <summary>A new session on it, with some of its models.</summary>
    public Session Open(Caller caller, IEnumerable<Model> models)
    {
        Session session = caller.NewSession();
        Scope Own(Scope kept, Session owner) => kept with { Warn = owner.Warn, Random = session.Scope.Random };

        if (imputed is not null)
        {
            session.Scope = Own(unimputed, session);
            ImputeStep.Start(session, imputed, copies);
        }

        foreach ((Session part, Scope scope) in Parts(session).Zip(scopes))
        {
            part.Scope = Own(scope, part);
        }

        session.Scope = Own(scopes[0], session);
        foreach (Model model in models)
        {
            foreach ((int index, Session part) in Parts(session).Index())
            {
                Add(model.Copies.ElementAtOrDefault(index) ?? model, part);
            }

            Add(model, session);
        }

        return session;
    }

    private static void Add(Model model, Session session) =>
        (session.Results, session.Plans) = (
            session.Results.SetItem(model.Name, model),
            session.Plans.SetItem(model.Name, model.Plan)
        );

    private static Dictionary<string, Message> OptionsOf(Message request) =>
        ScriptRequest.ByName(
            [.. request.Parts("options").Where(option => Options.Contains(option.Text("name")))],
            option => option
        );

    private static Statement Panel(Message columns) =>
        TableReader.Cells(columns) is [string unit, string time]
            ? new Statement("panel", Nodes.Nowhere)
            {
                Subject = Nodes.Name(unit),
                Options = OptionSet.Checked(Nodes.Options(("time", Nodes.Name(time))), StatementShapes.Of("panel")),
            }
            : throw new IpsException(
                "panel= takes the names of two columns, the unit and then the time, such as [\"county\", \"year\"]."
            );

    private Statement? Imputation(Dictionary<string, Message> options)
    {
        if (options.TryGetValue("impute", out Message terms))
        {
            StatementShape shape = StatementShapes.Of("impute");
            IEnumerable<Message> settings = options
                .Where(one => one.Key is "copies" or "seed")
                .Select(one => one.Value);
            return new Statement("impute", Nodes.Nowhere)
            {
                Subject = RequestOptions.Terms(terms, Given),
                Options = OptionSet.Checked(settings.Select(one => RequestOptions.Read(one, shape, Given)), shape),
            };
        }

        if (options.ContainsKey("seed"))
        {
            throw new IpsException(
                "seed= on a model fixes the draws of impute=. For other draws, give it to the effect."
            );
        }

        return !options.TryGetValue("copies", out Message column) ? null
            : TableReader.Cells(column) is [string name]
                ? new Statement("copies", Nodes.Nowhere) { Subject = Nodes.Name(name) }
            : throw new IpsException(
                "copies= names the column that numbers stacked copies. To make copies here, give impute= too."
            );
    }
}
