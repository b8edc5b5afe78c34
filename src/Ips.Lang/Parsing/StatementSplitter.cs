using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;

namespace Ips.Lang.Parsing;

/// <summary>The extent of a statement up to its block, and the block if it has one.</summary>
internal sealed record RawStatement(int Start, int End)
{
    public IReadOnlyList<RawStatement>? Body { get; init; }

    public CodeBlock? Code { get; init; }

    /// <summary>
    /// Its first unmatched bracket, brace or quote. The grammar must not read a statement that has one.
    /// </summary>
    public IpsException? Error { get; init; }
}

/// <summary>
/// Cuts a script into statements by the rules for line ends, comments and braces. It also bounds nesting,
/// so that the recursive grammar that runs afterwards cannot overflow the stack.
/// </summary>
internal sealed class StatementSplitter(SourceText source)
{
    private const string Continuing = "+-*/^:<>=&|~,!%";
    private readonly string text = source.Text;
    private int position;
    private bool endedEarly;
    private bool isPastMending;

    /// <summary>
    /// Whether the text ended where more was due, and more could mend it, so that a prompt should ask.
    /// </summary>
    public bool NeedsMore => endedEarly && !isPastMending;

    private bool AtEnd => position == text.Length;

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

    /// <exception cref="IpsException">The text is too long, or its blocks are nested too deeply.</exception>
    public IReadOnlyList<RawStatement> Split()
    {
        if (text.Length > ScriptLimits.Characters)
        {
            throw ScriptLimits.TooLong();
        }

        List<RawStatement> statements = SplitBlock(0);
        while (!AtEnd)
        {
            IpsException stray = Unmatched("This } closes no block. Remove it.", position);
            statements.Add(new RawStatement(position, ++position) { Error = stray });
            statements.AddRange(SplitBlock(0));
        }

        return statements;
    }

    private List<RawStatement> SplitBlock(int depth)
    {
        List<RawStatement> statements = [];
        position = SkipTrivia(text, position, text.Length);
        while (!AtEnd && text[position] != '}')
        {
            RawStatement head = ScanHead();
            statements.Add(!AtEnd && text[position] == '{' ? WithBlock(head, depth) : head);
            position = SkipTrivia(text, position, text.Length);
        }

        return statements;
    }

    private RawStatement WithBlock(RawStatement head, int depth)
    {
        int open = position;
        if (depth >= ScriptLimits.Nesting)
        {
            throw ScriptLimits.TooDeep(Character(open));
        }

        RawStatement whole;
        if (text.AsSpan(head.Start, head.End - head.Start) is "csharp")
        {
            int close = new CSharpScanner(source).FindEnd(open);
            position = close >= 0 ? close : text.Length;
            whole = head with { Code = new CodeBlock(text[(open + 1)..position], new Location(source, open + 1)) };
        }
        else
        {
            position++;
            whole = head with { Body = SplitBlock(depth + 1) };
        }

        if (AtEnd)
        {
            return whole with { Error = head.Error ?? Unclosed(open) };
        }

        position++;
        return whole;
    }

    /// <summary>Scans up to a block or the next statement, and leaves the position there.</summary>
    private RawStatement ScanHead()
    {
        var open = new Stack<int>();
        int start = position;
        int end = position;
        IpsException? error = null;
        while (!AtEnd && text[position] is not ('{' or '}') && !StartsAnother(start, end, open.Count > 0))
        {
            char c = text[position];
            end = position + 1;
            if (c is '"' or '\'' or '`')
            {
                (int length, bool isClosed) = Tokens.MeasureQuoted(text.AsSpan(position));
                end = position + length;
                error ??= isClosed
                    ? null
                    : Unmatched($"This {c} is not closed on its line. Add the closing {c}.", position);
            }
            else if (c is '(' or '[')
            {
                open.Push(position);
                error ??= open.Count > ScriptLimits.Nesting ? ScriptLimits.TooDeep(Character(position)) : null;
            }
            else if (c is ')' or ']' && !open.TryPop(out _))
            {
                error ??= Unmatched(
                    $"This {c} closes nothing. Remove it, or add the bracket that it should match.",
                    position
                );
            }

            position = SkipTrivia(text, end, text.Length);
        }

        endedEarly = AtEnd && Continues(start, end);
        return new RawStatement(start, end) { Error = error ?? (open.Count > 0 ? Unclosed(open.Peek()) : null) };
    }

    /// <summary>
    /// Whether the statement from <paramref name="start"/> to <paramref name="end"/> stops before the position.
    /// </summary>
    private bool StartsAnother(int start, int end, bool inBrackets)
    {
        bool onNewLine = text.AsSpan(end, position - end).ContainsAny('\n', '\r');
        if (!onNewLine || text[position] is '+' or '|')
        {
            return false;
        }

        bool awaitsValue = Continues(start, end) || text[end - 1] is '(' or '[';
        return !(inBrackets || awaitsValue) || StatementStarts.IsCertain(text.AsSpan(position), awaitsValue);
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

    private IpsException Unclosed(int open)
    {
        char close = text[open] switch
        {
            '(' => ')',
            '[' => ']',
            _ => '}',
        };
        endedEarly = AtEnd;
        return Unmatched($"This {text[open]} is never closed. Add the matching {close}.", open, canBeMended: AtEnd);
    }

    private IpsException Unmatched(string message, int offset, bool canBeMended = false)
    {
        isPastMending |= !canBeMended;
        return new IpsException(message, Character(offset)) { Code = ErrorCodes.Unmatched };
    }

    private Location Character(int offset) => new(source, offset, 1);
}
