using Ips.Lang.Diagnostics;

namespace Ips.Lang.Parsing;

/// <summary>Finds the brace that ends a C# block, by C#'s lexical rules, without loading a compiler.</summary>
internal sealed class CSharpScanner(SourceText source)
{
    private readonly string text = source.Text;
    private int position;

    /// <summary>The offset of the brace that matches the one at <paramref name="open"/>, or -1.</summary>
    public int FindEnd(int open)
    {
        position = open + 1;
        SkipCode(0, inHole: false);
        return position < text.Length ? position : -1;
    }

    private static int DepthChange(char c, ReadOnlySpan<char> opening, ReadOnlySpan<char> closing) =>
        opening.Count(c) - closing.Count(c);

    private char Peek(int ahead = 0) => position + ahead < text.Length ? text[position + ahead] : '\0';

    /// <summary>Stops at the first unmatched closing brace.</summary>
    private void SkipCode(int outerDepth, bool inHole)
    {
        int braces = 0;
        int brackets = 0;
        while (position < text.Length)
        {
            // The compiler recurses too, and an overflow of its stack cannot be caught.
            if (outerDepth + braces + brackets > ScriptLimits.Nesting)
            {
                throw ScriptLimits.TooDeep(new Location(source, position));
            }

            char c = Peek();
            if (c == '}' && braces == 0)
            {
                return;
            }

            if (inHole && c == ':' && braces + brackets == 0)
            {
                SkipTo("}");
            }
            else if ((c == '/' && Peek(1) == '/') || (c == '#' && !inHole))
            {
                SkipTo("\n");
            }
            else if (c == '/' && Peek(1) == '*')
            {
                position += 2;
                SkipTo("*/");
                position += 2;
            }
            else if (c is '"' or '\'' or '$' or '@')
            {
                SkipLiteral(outerDepth + braces + brackets);
            }
            else
            {
                braces += DepthChange(c, "{", "}");
                brackets = Math.Max(0, brackets + DepthChange(c, "([", ")]"));
                position++;
            }
        }
    }

    private void SkipLiteral(int depth)
    {
        int dollars = 0;
        bool verbatim = false;
        for (; Peek() is '$' or '@'; position++)
        {
            dollars += Peek() == '$' ? 1 : 0;
            verbatim |= Peek() == '@';
        }

        char quote = Peek();
        if (quote is not ('"' or '\''))
        {
            return;
        }

        int fence = quote == '"' && !verbatim && Run(quote) >= 3 ? Run(quote) : 1;
        bool raw = fence > 1;
        position += fence;
        while (position < text.Length && (raw || verbatim || Peek() != '\n'))
        {
            char c = Peek();
            int run = c == quote || (c == '{' && dollars > 0) ? Run(c) : 0;
            if (run == 0)
            {
                position += c == '\\' && !raw && !verbatim ? 2 : 1;
            }
            else if (c == '{')
            {
                position += run;
                if (raw ? run >= dollars : run % 2 == 1)
                {
                    SkipCode(depth + 1, inHole: true);
                }
            }
            else
            {
                position += raw || verbatim ? run : 1;
                if (raw ? run >= fence : !verbatim || run % 2 == 1)
                {
                    return;
                }
            }
        }
    }

    private int Run(char c)
    {
        int length = text.AsSpan(position).IndexOfAnyExcept(c);
        return length < 0 ? text.Length - position : length;
    }

    private void SkipTo(string mark)
    {
        int found = text.IndexOf(mark, position, StringComparison.Ordinal);
        position = found < 0 ? text.Length : found;
    }
}
