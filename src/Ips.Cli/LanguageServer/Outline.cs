using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Scripting.Drafts;

namespace Ips.Cli.LanguageServer;

/// <summary>A script's tables, C# blocks and named statements, with those of a block under it.</summary>
internal static class Outline
{
    public static DocumentSymbol[] Of(Draft draft) =>
        Symbols(draft.Statements, Slot.Statements(draft.Source.Text), draft.Source);

    /// <summary>The text of a span, on one line.</summary>
    public static string Line(Location span) =>
        string.Join(
            ' ',
            span.Source.Text[span.Offset..span.End]
                .Split(['\r', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        );

    private static DocumentSymbol[] Symbols(
        IEnumerable<Statement> statements,
        IEnumerable<RawStatement> extents,
        SourceText source
    ) =>
        [
            .. statements
                .Zip(extents)
                .Where(pair => pair.First.Name is not null || pair.First.Keyword is "data" or "csharp")
                .Where(pair => pair.First.Keyword != "label")
                .Select(pair => Symbol(pair.First, pair.Second, source)),
        ];

    private static DocumentSymbol Symbol(Statement statement, RawStatement extent, SourceText source)
    {
        // With its backticks, a name is never blank, which editors refuse.
        Location title = statement.Name?.Location ?? statement.Location;
        return new DocumentSymbol(
            Wording.Shorten(Line(title)),
            statement.Name is null ? "" : statement.Keyword,
            KindOf(statement),
            source.RangeOf(extent.Start, End(extent, source.Text)),
            title.Range(),
            Symbols(statement.Body, extent.Body ?? [], source)
        );
    }

    private static SymbolKind KindOf(Statement statement) =>
        statement.Keyword switch
        {
            "data" => SymbolKind.Module,
            "let" => SymbolKind.Field,
            "param" or "terms" => SymbolKind.Constant,
            "block" or "csharp" => SymbolKind.Function,
            "simulate" => SymbolKind.Event,
            _ => SymbolKind.Variable,
        };

    /// <summary>The offset after a statement and its block.</summary>
    private static int End(RawStatement extent, string text)
    {
        int AfterBrace(int from) => Math.Min(StatementSplitter.SkipTrivia(text, from, text.Length) + 1, text.Length);
        return extent switch
        {
            { Code: { } code } => AfterBrace(code.Location.Offset + code.Text.Length),
            { Body: [.., var last] } => AfterBrace(End(last, text)),
            { Body: [] } => AfterBrace(AfterBrace(extent.End)),
            _ => extent.End,
        };
    }
}
