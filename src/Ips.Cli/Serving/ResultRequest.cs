using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Output;
using Ips.Runtime.Scripting.Running;

namespace Ips.Cli.Serving;

/// <summary>The requests that compute under a kept model, or for <c>sensitivity</c> from a kept effect.</summary>
internal static class ResultRequest
{
    private const string OldColumns = "Columns are as they were at the fit. For new or changed ones, give data=.";

    public static (Kept, Fields) Answer(string keyword, Message request, Kept source, Caller caller)
    {
        if (keyword is "balance" or "test")
        {
            source.RequireOneFit(keyword);
        }

        Table? fresh = request.Has("data") ? TableReader.Read(request.Part("data")) : null;
        Table table = fresh ?? source.Data.Given;
        Statement written = Written(keyword, request, source, table);
        Statement statement = written with { Options = RequestOptions.Merge(written.Options, request, keyword, table) };
        Session session = source.Data.Open(caller, source.Fits.Select(fit => (Model)fit.Result));
        if (keyword == "sensitivity")
        {
            session.Results = session.Results.SetItem(source.Result.Name, source.Result);
        }

        if (fresh is not null)
        {
            NewColumns.Take(fresh, source, statement, session);
        }

        try
        {
            caller.Run(statement, session, source.Lineage.Select(one => (one.Result.Name, one.Statement)));
        }
        catch (IpsException error)
            when (caller.Dialect.IsOfClient && FixFor(error.Message, keyword, fresh, session) is { } fix)
        {
            throw new IpsException($"{error.Message} {fix}", error.Location) { Code = error.Code };
        }

        session.Workspace.Close();
        var kept = new Kept(session.Transcript.Results[0], statement, source.Data, source)
        {
            History = session.Workspace.History,
        };
        bool mayBeStale = fresh is null && caller.Dialect.IsOfClient && keyword is ("effect" or "regress");
        return (kept, Reply.Of(kept, session.Transcript.Warnings, caller, mayBeStale ? [OldColumns] : []));
    }

    /// <summary>A script's columns follow its model, and a client's are copied at the fit.</summary>
    private static string? FixFor(string message, string keyword, Table? fresh, Session session) =>
        message.StartsWith("There is no column", StringComparison.Ordinal)
        && fresh is null
        && keyword is not ("test" or "sensitivity")
            ? "For a column that was made after the fit, give data=."
        : message.Contains(" is missing in ", StringComparison.Ordinal) && session.Copies is not null
            ? "If the column was made from an imputed one, write its expression in its place, so that each copy has its own."
        : null;

    private static Statement Written(string keyword, Message request, Kept source, Table data)
    {
        if (keyword == "sensitivity")
        {
            return new Statement(keyword, Nodes.Nowhere) { Subject = new Name(Nodes.Nowhere, source.Result.Name) };
        }

        Name[] factors = Array.ConvertAll(source.Fits, fit => new Name(Nodes.Nowhere, fit.Result.Name));
        Statement written = keyword switch
        {
            "effect" => Effect(request, data),
            "regress" => ScriptParser.ParseRegression(FormulaText.Of(request, data)),
            _ => new Statement(keyword, Nodes.Nowhere),
        };
        return written with
        {
            Name = written.Subject is { } subject ? new Name(Nodes.Nowhere, subject.ToString()) : null,
            Models = [factors is [var only] ? only : new Product([.. factors])],
        };
    }

    /// <summary>With <c>outcome</c>, the request's effect is only a name such as <c>ate</c>.</summary>
    private static Statement Effect(Message request, Table data)
    {
        string text = request.Text("effect");
        if (!request.Has("outcome"))
        {
            return ScriptParser.ParseEffect(new SourceText("effect", text));
        }

        Expression[] outcomes = RequestOptions.Each(request.Part("outcome"), data);
        Expression outcome = outcomes is [var only] ? only : new ListLiteral(Nodes.Nowhere, [.. outcomes]);
        return Identifiers.IsPlain(text)
            ? new Statement("effect", Nodes.Nowhere) { Subject = new Call(Nodes.Nowhere, text, [outcome]) }
            : throw new IpsException("With outcome=, give only the effect's name, such as \"ate\".");
    }
}
