using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Drafts;

/// <summary>
/// The check of a draft against its data, as <c>ips check</c> does it. Files are not read again: their tables are
/// handed to the statements as a host's would be. A file that has not been read yet counts as unknown.
/// </summary>
internal sealed class DraftCheck
{
    private readonly Draft draft;
    private readonly bool isBrief;
    private readonly Dictionary<string, Table> tables = [];
    private readonly Dictionary<Location, Table> tablesAfter = [];
    private readonly List<Diagnostic> found = [];

    private DraftCheck(Draft draft, bool isBrief) => (this.draft, this.isBrief) = (draft, isBrief);

    /// <summary>Whether it saw every row of every table that can be known.</summary>
    public bool IsComplete { get; private set; } = true;

    /// <summary>If it is not complete, only the unknown names, which no further row could cure.</summary>
    public IEnumerable<Diagnostic> Diagnostics => IsComplete ? found : found.Where(IsAboutName);

    /// <summary>On the first rows of each table, so that its time does not grow with the data.</summary>
    public static DraftCheck Brief(Draft draft, CancellationToken cancellation) =>
        new DraftCheck(draft, isBrief: true).Run(cancellation);

    public static DraftCheck Full(Draft draft, CancellationToken cancellation) =>
        new DraftCheck(draft, isBrief: false).Run(cancellation);

    /// <summary>The current table once a statement has run, if that is known. It is not inside a simulation.</summary>
    public Table? TableAfter(Statement statement) =>
        IsComplete ? tablesAfter.GetValueOrDefault(statement.Location) : null;

    private static bool IsAboutName(Diagnostic diagnostic) =>
        diagnostic.Id.StartsWith("unknown-", StringComparison.Ordinal);

    private static Statement Unknown(Statement data) => UnreadStatement.Of(data.Keyword, data.Location, null);

    private DraftCheck Run(CancellationToken cancellation)
    {
        // The draft has the errors of binding already.
        ImmutableArray<Bound> statements = new Binder(draft.Setting.Options).BindAll(Supply(draft.Expanded), []);
        var options = new RunOptions
        {
            Tables = tables,
            Threads = 1,
            Cancellation = cancellation,
        };
        using var run = new ScriptRun(draft.Setting, options, statements) { IsCheck = true };
        foreach (DataFile file in draft.Inputs.Files)
        {
            run.Files.Protect(file.Path);
        }

        var session = new Session(run) { IsDry = true };
        try
        {
            foreach (Bound bound in statements)
            {
                session.Execute([bound], error => found.Add(Diagnostic.Error(error)));
                if (!session.TableIsUnknown && session.Scope.Table is { } table)
                {
                    tablesAfter[bound.Statement.Location] = table;
                }
            }
        }
        finally
        {
            session.Workspace.Close();
        }

        found.AddRange(session.Transcript.Warnings);
        return this;
    }

    private ImmutableArray<Statement> Supply(ImmutableArray<Statement> statements) =>
        [
            .. statements.Select(one =>
                one is { Keyword: "data", IsUnread: false } ? SupplyData(one) : one with { Body = Supply(one.Body) }
            ),
        ];

    private Statement SupplyData(Statement data)
    {
        if (draft.Inputs.IsUnknowable(data))
        {
            return Unknown(data);
        }

        if (draft.Inputs.FileOf(data) is { } file)
        {
            return SupplyFile(data, file);
        }

        if (isBrief && data.Subject is Call { Function: "rows", Arguments: [var count] })
        {
            bool isSmall = count is Literal { Value: <= (double)DataFile.HeadRows };
            IsComplete &= isSmall;
            return isSmall ? data : Hosted(data, "rows", new Table(DataFile.HeadRows));
        }

        return data;
    }

    private Statement SupplyFile(Statement data, DataFile file)
    {
        if (file.ErrorAt(data) is { } error)
        {
            found.Add(error);
            return Unknown(data);
        }

        if (file.Whole is not { } whole)
        {
            IsComplete = false;
            return Unknown(data);
        }

        Table table = isBrief ? file.Head! : whole;
        IsComplete &= table == whole;
        return Hosted(data, Path.GetFileName(file.Path), table);
    }

    private Statement Hosted(Statement data, string name, Table table)
    {
        string key = tables.GetValueOrDefault(name, table) == table ? name : $"{name} ({tables.Count + 1})";
        tables[key] = table;
        IEnumerable<Option> seed = data.Options.All.Where(option => option.Name.Text == "seed");
        return data with
        {
            Subject = new Name(data.Subject!.Location, key),
            Options = OptionSet.Checked(seed, StatementShapes.Of("data")),
        };
    }
}
