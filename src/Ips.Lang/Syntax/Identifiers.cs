using System.Globalization;

namespace Ips.Lang.Syntax;

/// <summary>Which texts are names without backticks.</summary>
internal static class Identifiers
{
    public static bool IsStart(char c) => char.IsLetter(c) || c is '_' or '.';

    public static bool IsPart(char c) =>
        IsStart(c)
        || char.IsDigit(c)
        || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    /// <summary>The number of characters at the start of the text that could be part of a name.</summary>
    public static int WordLength(ReadOnlySpan<char> text)
    {
        int length = 0;
        while (length < text.Length && IsPart(text[length]))
        {
            length++;
        }

        return length;
    }

    public static bool IsPlain(string name) =>
        name.Length > 0
        && IsStart(name[0])
        && name.All(IsPart)
        && name is not ("." or "true" or "false" or "TRUE" or "FALSE" or "NA")
        && !(name[0] == '.' && char.IsAsciiDigit(name[1]));

    /// <summary>Results are C# variables too, so their names have no dots.</summary>
    public static bool IsResultName(string name) =>
        name.Length > 0 && IsStart(name[0]) && name.All(c => IsPart(c) && c != '.');
}
