using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;

namespace Ips.Lang.Parsing;

/// <summary>The error for a token that cannot stand where it does, with a hint chosen by the text around it.</summary>
internal static class SyntaxErrors
{
    public static IpsException Unexpected(Cursor input, string expected, string? hint = null)
    {
        ReadOnlySpan<char> rest = input.Rest;
        int length = TokenLength(rest);
        string found = rest.IsEmpty ? "the end of the statement" : Wording.Quote(rest[..length].ToString());
        hint ??= Hint(input.Source.AsSpan(0, input.Position), rest);
        return new IpsException($"Expected {expected}, but found {found}. {hint}".TrimEnd(), input.Span(length))
        {
            Code = ErrorCodes.Syntax,
        };
    }

    private static int TokenLength(ReadOnlySpan<char> rest) =>
        rest switch
        {
            [] => 0,
            [var high, _, ..] when char.IsHighSurrogate(high) => 2,
            _ => Math.Max(Identifiers.WordLength(rest), 1),
        };

    private static string? Hint(ReadOnlySpan<char> before, ReadOnlySpan<char> rest)
    {
        bool followsOperator = before.TrimEnd() is [.., '+' or '-' or '*' or '/' or ':' or '^' or '~' or ','];
        return rest switch
        {
            ['|', ..] when !followsOperator => "For \"or\", write ||; a single | starts the options, and stands once.",
            ['=', ..] when !followsOperator => "A comparison is written ==.",
            ['%', ..] => "Of R's % operators there is only %in%. For a remainder, write a - b * floor(a / b).",
            ['a', 'n', 'd', ' ', ..] or ['o', 'r', ' ', ..] => "For \"and\" write &, and for \"or\" write ||.",
            ['$', ..] => "A column is named on its own, with no table before it.",
            ['*', ..] when before is [.., '*'] => "A power is written ^.",
            _ when before.TrimEnd().EndsWith(" if") => "There is no if: write keep age > 25, or subset= on a model.",
            ['i', 'f', ' ', ..] => "There is no if: use keep, ifelse(), or subset= on a model.",
            _ when rest[Identifiers.WordLength(rest)..].TrimStart().StartsWith("<-") => "Write = in place of <-.",
            [';', ..] => "A statement ends with its line, and needs no semicolon.",
            ['“' or '”' or '‘' or '’', ..] => "Use straight quotes: \".",
            ['−' or '–' or '—', ..] => "Use the plain minus sign: -.",
            _ => null,
        };
    }
}
