using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;

namespace Ips.Lang.Parsing;

/// <summary>
/// Text in, statements out. A wrong statement is reported and stays as one that <see cref="Statement.IsUnread"/>,
/// so that it neither hides a later error nor causes one.
/// </summary>
internal static class ScriptParser
{
    public static ImmutableArray<Statement> Parse(SourceText source, List<Diagnostic> errors)
    {
        try
        {
            return ParseAll(source, new StatementSplitter(source).Split(), errors);
        }
        catch (IpsException error)
        {
            errors.Add(Diagnostic.Error(error, new Location(source, 0)));
            return [];
        }
    }

    public static ModelSpec ParseFormula(SourceText source) => StatementGrammar.ReadFormula(Fragment(source));

    public static Statement ParseEffect(SourceText source) => StatementGrammar.ReadEffect(Fragment(source));

    public static Statement ParseRegression(SourceText source) => StatementGrammar.ReadRegression(Fragment(source));

    /// <summary>The value of an option that the typed API takes as text, such as terms.</summary>
    public static Expression? ParseOption(string name, string? text) =>
        text is null ? null : ParseExpression(new SourceText(name, text));

    /// <summary>
    /// A statement's options on their own, such as <c>digits=2, stars=true</c>. They are not yet checked.
    /// </summary>
    public static IEnumerable<Option> ParseOptions(SourceText source) => StatementGrammar.ReadOptions(Fragment(source));

    public static Expression ParseExpression(SourceText source) => StatementGrammar.ReadExpression(Fragment(source));

    /// <summary>Whether the text stops inside a bracket or block, or after an operator.</summary>
    public static bool NeedsMore(string text)
    {
        var splitter = new StatementSplitter(new SourceText("", text));
        try
        {
            splitter.Split();
            return splitter.NeedsMore;
        }
        catch (IpsException)
        {
            // The error is reported when the text is submitted.
            return false;
        }
    }

    private static Cursor Fragment(SourceText source)
    {
        IReadOnlyList<RawStatement> parts = new StatementSplitter(source).Split();
        if (parts.FirstOrDefault(part => part.Error is not null) is { Error: { } error })
        {
            throw error;
        }

        return new Cursor(source, 0, source.Text.Length).After(0);
    }

    private static ImmutableArray<Statement> ParseAll(
        SourceText source,
        IReadOnlyList<RawStatement> all,
        List<Diagnostic> errors
    )
    {
        var statements = ImmutableArray.CreateBuilder<Statement>();
        foreach (RawStatement raw in all.TakeWhile(_ => errors.Count < ScriptLimits.Errors))
        {
            Statement head = ParseHead(new Cursor(source, raw.Start, raw.End), raw, errors);
            bool hasStatements = StatementShapes.Find(head.Keyword) is { Subject: SubjectKind.Block };
            statements.Add(hasStatements ? head with { Body = ParseAll(source, raw.Body ?? [], errors) } : head);
        }

        return statements.ToImmutable();
    }

    private static Statement ParseHead(Cursor input, RawStatement raw, List<Diagnostic> errors)
    {
        try
        {
            if (raw.Error is not null)
            {
                throw raw.Error;
            }

            Statement statement = StatementGrammar.Read(input);
            RequireItsBlock(statement, raw);
            return statement with { Code = raw.Code };
        }
        catch (IpsException error)
        {
            errors.Add(Diagnostic.Error(error, input.RestSpan, ErrorCodes.Syntax));
            return UnreadStatement.At(input);
        }
    }

    private static void RequireItsBlock(Statement statement, RawStatement raw)
    {
        StatementShape shape = StatementShapes.Of(statement.Keyword);
        bool takesBlock = shape.Subject is SubjectKind.Block or SubjectKind.Code;
        if (takesBlock != (raw.Body is not null || raw.Code is not null))
        {
            string problem = takesBlock ? "needs a block in braces" : "takes no block in braces";
            throw new IpsException(
                $"{shape.Keyword} {problem}. Write it as in {shape.Example}",
                new Location(statement.Location.Source, raw.End, 0)
            );
        }
    }
}
