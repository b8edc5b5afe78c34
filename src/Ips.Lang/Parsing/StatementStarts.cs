using Ips.Lang.Specs;
using Ips.Lang.Syntax;

namespace Ips.Lang.Parsing;

/// <summary>
/// Recognises a line that can only start a statement, so that an open bracket or a last operator does not swallow it.
/// A keyword is not enough, because a column may have a keyword's name.
/// </summary>
internal static class StatementStarts
{
    /// <summary>
    /// <paramref name="awaitsValue"/> says whether the line above ends in an operator or opens a bracket.
    /// </summary>
    public static bool IsCertain(ReadOnlySpan<char> text, bool awaitsValue)
    {
        if (!Identifiers.IsStart(text[0]))
        {
            return false;
        }

        string word = text[..Identifiers.WordLength(text)].ToString();
        ReadOnlySpan<char> next = text[word.Length..].TrimStart(" \t");
        int nextLength = Identifiers.WordLength(next);
        if (StatementShapes.Find(word) is null)
        {
            // A misspelt keyword, as in "modle m = ...".
            return nextLength > 0 && next[nextLength..].TrimStart(" \t") is ['=', not '=', ..];
        }

        // Two values never stand side by side in an expression.
        bool valueFollows =
            nextLength > 0 ? next[..nextLength] is not "using" : next is ['"' or '\'' or '`', ..] or ['!', not '=', ..];
        return !awaitsValue || valueFollows || (word == "csharp" && next is ['{', ..]);
    }
}
