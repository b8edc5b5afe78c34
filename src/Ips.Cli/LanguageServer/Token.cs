using Ips.Lang.Parsing;
using Ips.Lang.Syntax;

namespace Ips.Cli.LanguageServer;

/// <summary>A word, a quoted text or a sign. Unlike the grammar, cutting a text into these never fails.</summary>
internal sealed record Token(int Start, string Text)
{
    public int End => Start + Text.Length;

    public bool IsName => Text[0] == '`' || Identifiers.IsStart(Text[0]);

    /// <summary>The name that it spells, without backticks.</summary>
    public string Name =>
        Text is ['`', .. var inner, '`']
            ? inner.Replace("\\`", "`", StringComparison.Ordinal).Replace("\\\\", "\\", StringComparison.Ordinal)
            : Text;

    public static IEnumerable<Token> In(string text, int start, int end)
    {
        int at = StatementSplitter.SkipTrivia(text, start, end);
        while (at < end)
        {
            int length = Length(text.AsSpan(at, end - at));
            yield return new Token(at, text.Substring(at, length));
            at = StatementSplitter.SkipTrivia(text, at + length, end);
        }
    }

    /// <summary>The name that holds an offset, or ends there.</summary>
    public static Token? NameAt(string text, int offset)
    {
        int lineStart = text.AsSpan(0, offset).LastIndexOfAny('\r', '\n') + 1;
        return In(text, lineStart, text.Length)
            .TakeWhile(token => token.Start <= offset)
            .LastOrDefault(token => token.IsName && offset <= token.End);
    }

    private static int Length(ReadOnlySpan<char> rest) =>
        rest switch
        {
            ['"' or '\'' or '`', ..] => Tokens.MeasureQuoted(rest).Length,
            ['|', '|', ..] or ['=' or '!' or '<' or '>', '=', ..] => 2,
            _ => Math.Max(Identifiers.WordLength(rest), 1),
        };
}
