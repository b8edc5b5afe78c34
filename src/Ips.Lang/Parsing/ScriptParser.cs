using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;

namespace Ips.Lang.Parsing;

/// <summary>Text in, statements out. A wrong statement is reported and left out, so that one pass finds several errors.</summary>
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

    public static Expression ParseExpression(SourceText source) => StatementGrammar.ReadExpression(Fragment(source));

    /// <summary>Whether the text stops inside a bracket or block, or after an operator.</summary>
    public static bool NeedsMore(string text)
    {
        var splitter = new StatementSplitter(new SourceText("", text));
        try
        {
            splitter.Split();
        }
        catch (IpsException)
        {
            // The error is reported when the text is submitted.
        }

        return splitter.EndedEarly;
    }

    private static Cursor Fragment(SourceText source)
    {
        _ = new StatementSplitter(source).Split();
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
            try
            {
                statements.Add(ParseOne(source, raw, errors));
            }
            catch (IpsException error)
            {
                errors.Add(Diagnostic.Error(error));
            }
        }

        return statements.ToImmutable();
    }

    private static Statement ParseOne(SourceText source, RawStatement raw, List<Diagnostic> errors)
    {
        Statement statement = StatementGrammar.Read(new Cursor(source, raw.Start, raw.End));
        StatementShape shape = StatementShapes.Of(statement.Keyword);
        bool takesBlock = shape.Subject is SubjectKind.Block or SubjectKind.Code;
        if (takesBlock != (raw.Body is not null || raw.Code is not null))
        {
            string problem = takesBlock ? "needs a block in braces" : "takes no block in braces";
            throw new IpsException(
                $"{shape.Keyword} {problem}. Write it as in {shape.Example}",
                new Location(source, raw.End)
            );
        }

        return statement with
        {
            Code = raw.Code,
            Body = ParseAll(source, raw.Body ?? [], errors),
        };
    }
}
