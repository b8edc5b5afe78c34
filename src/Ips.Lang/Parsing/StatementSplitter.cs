using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;

namespace Ips.Lang.Parsing;

/// <summary>The extent of a statement up to its block, and the block if it has one.</summary>
internal sealed record RawStatement(
    int Start,
    int End,
    IReadOnlyList<RawStatement>? Body = null,
    CodeBlock? Code = null
);

/// <summary>
/// Cuts a script into statements by the rules for line ends, comments and braces. It also bounds nesting,
/// so that the recursive grammar that runs afterwards cannot overflow the stack.
/// </summary>
internal sealed class StatementSplitter(SourceText source)
{
    private const string Continuing = "+-*/^:<>=&|~,!";
    private readonly string text = source.Text;
    private int position;

    /// <summary>Whether the text ended where more was due, so that a prompt should ask for another line.</summary>
    public bool EndedEarly { get; private set; }

    /// <summary>The first offset at or after <paramref name="offset"/> that is neither space nor comment.</summary>
    public static int SkipTrivia(string text, int offset, int end)
    {
        for (bool comment = false; offset < end; offset++)
        {
            char c = text[offset];
            comment = c == '#' || (comment && c is not ('\n' or '\r'));
            if (!comment && !char.IsWhiteSpace(c) && c != '\uFEFF')
            {
                break;
            }
        }

        return offset;
    }

    public IReadOnlyList<RawStatement> Split()
    {
        List<RawStatement> statements =
            text.Length <= ScriptLimits.Characters ? SplitBlock(0) : throw ScriptLimits.TooLong();
        return position == text.Length ? statements : throw Error("This } closes no block. Remove it.", position);
    }

    private List<RawStatement> SplitBlock(int depth)
    {
        List<RawStatement> statements = [];
        while ((position = SkipTrivia(text, position, text.Length)) < text.Length && text[position] != '}')
        {
            int start = position;
            int end = ScanHead();
            position = SkipTrivia(text, end, text.Length);
            statements.Add(
                position < text.Length && text[position] == '{'
                    ? ReadBlock(start, end, depth)
                    : new RawStatement(start, end)
            );
        }

        return statements;
    }

    private RawStatement ReadBlock(int start, int end, int depth)
    {
        int open = position;
        if (depth >= ScriptLimits.Nesting)
        {
            throw ScriptLimits.TooDeep(new Location(source, open));
        }

        if (text.AsSpan(start, end - start) is "csharp")
        {
            int close = new CSharpScanner(source).FindEnd(open);
            position = close >= 0 ? close + 1 : throw Unclosed(open);
            return new RawStatement(
                start,
                end,
                Code: new CodeBlock(text[(open + 1)..close], new Location(source, open + 1))
            );
        }

        position++;
        List<RawStatement> body = SplitBlock(depth + 1);
        position = position < text.Length ? position + 1 : throw Unclosed(open);
        return new RawStatement(start, end, body);
    }

    /// <summary>Returns the offset just after the statement's last token.</summary>
    private int ScanHead()
    {
        var open = new Stack<int>();
        int start = position,
            end = position;
        while (true)
        {
            position = SkipTrivia(text, end, text.Length);
            bool atEnd = position == text.Length;
            if (atEnd || text[position] is '{' or '}')
            {
                EndedEarly = atEnd && Continues(start, end);
                return open.Count == 0 ? end : throw Unclosed(open.Peek());
            }

            char c = text[position];
            if (
                open.Count == 0
                && c is not ('+' or '|')
                && text.AsSpan(end, position - end).ContainsAny('\n', '\r')
                && !Continues(start, end)
            )
            {
                return end;
            }

            end = c is '"' or '\'' or '`' ? EndOfQuoted(position) : position + 1;
            if (c is '(' or '[')
            {
                open.Push(
                    open.Count < ScriptLimits.Nesting
                        ? position
                        : throw ScriptLimits.TooDeep(new Location(source, position))
                );
            }
            else if (c is ')' or ']' && !open.TryPop(out _))
            {
                throw Error($"This {c} closes nothing. Remove it, or add the bracket that it should match.", position);
            }
        }
    }

    private bool Continues(int start, int end)
    {
        ReadOnlySpan<char> head = text.AsSpan(start, end - start);
        if (head.IsEmpty)
        {
            return false;
        }

        bool takesModels = head.StartsWith("effect") || head.StartsWith("regress");
        bool awaitsModels = takesModels && head.EndsWith("using") && !Identifiers.IsPart(head[^6]);
        return awaitsModels || Continuing.Contains(head[^1], StringComparison.Ordinal);
    }

    private int EndOfQuoted(int open)
    {
        char mark = text[open];
        for (int i = open + 1; i < text.Length && text[i] is not ('\n' or '\r'); i++)
        {
            if (text[i] == mark)
            {
                return i + 1;
            }

            i += text[i] == '\\' && i + 1 < text.Length && (text[i + 1] == mark || text[i + 1] == '\\') ? 1 : 0;
        }

        throw Error($"This {mark} is not closed on its line. Add the closing {mark}.", open);
    }

    private IpsException Unclosed(int open)
    {
        EndedEarly = position >= text.Length || text[open] == '{';
        char close = text[open] switch
        {
            '(' => ')',
            '[' => ']',
            _ => '}',
        };
        return Error($"This {text[open]} is never closed. Add the matching {close}.", open);
    }

    private IpsException Error(string message, int offset) => new(message, new Location(source, offset));
}
