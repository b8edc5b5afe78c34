using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Specs;
using Ips.Runtime.Scripting.Steps;

namespace Ips.Cli.LanguageServer;

/// <summary>What kind of word can stand at a place.</summary>
internal enum Role
{
    /// <summary>In a comment or a text, or where only a sign can stand.</summary>
    None,
    Keyword,
    NewName,
    Value,
    Estimand,
    Using,
    Model,
    Result,
    Block,
    OptionName,
    OptionValue,
    Code,
}

/// <summary>
/// The place where a word starts, judged from the text before it alone, so that the rest may be unwritten.
/// </summary>
internal sealed record Slot(Role Role)
{
    /// <summary>Stands for the word, so that the splitter says which statement it would belong to.</summary>
    private const string AnyWord = "x";

    public StatementShape? Shape { get; init; }

    /// <summary>The option whose value it is in.</summary>
    public OptionRule? Option { get; init; }

    /// <summary>The function, if it is at the start of an argument.</summary>
    public string? Function { get; init; }

    public bool IsFirstArgument { get; init; }

    /// <summary>Whether it follows a whole value, where only a sign or <c>using</c> can.</summary>
    public bool FollowsValue { get; init; }

    /// <summary>Where its statement starts, after the starts of those whose blocks hold that one.</summary>
    public IReadOnlyList<int> Starts { get; init; } = [];

    public bool IsInRegression => Shape?.Subject == SubjectKind.Regression;

    public static Slot At(string text, int offset)
    {
        text = text[..offset] + AnyWord;
        List<int> starts = [];
        RawStatement? raw = Statements(text) is [.., var last] ? last : null;
        for (; raw is not null; raw = raw.Body is [.., var inner] ? inner : null)
        {
            starts.Add(raw.Start);
            if (raw.Code is { } code && code.Location.Offset + code.Text.Length == text.Length)
            {
                return new Slot(Role.Code) { Starts = starts };
            }

            if (raw.End == text.Length)
            {
                Token[] tokens = [.. Token.In(text, raw.Start, raw.End)];
                return (tokens[^1].Start == offset ? After(tokens[..^1]) : new Slot(Role.None)) with
                {
                    Starts = starts,
                };
            }
        }

        return new Slot(Role.None);
    }

    /// <summary>None, if the text is past the parser's limits.</summary>
    public static IReadOnlyList<RawStatement> Statements(string text)
    {
        try
        {
            return new StatementSplitter(new SourceText("", text)).Split();
        }
        catch (IpsException)
        {
            return [];
        }
    }

    private static Slot After(Token[] tokens)
    {
        if (tokens.Length == 0)
        {
            return new Slot(Role.Keyword);
        }

        // The words outside all brackets, and the word before each bracket that is still open.
        List<string> outer = [];
        Stack<string?> open = [];
        foreach ((int i, Token token) in tokens.Index())
        {
            if (token.Text is "(" or "[")
            {
                open.Push(token.Text == "(" && i > 0 && tokens[i - 1].IsName ? tokens[i - 1].Text : null);
            }
            else if (token.Text is ")" or "]")
            {
                open.TryPop(out _);
            }
            else if (open.Count == 0)
            {
                outer.Add(token.Text);
            }
        }

        Token last = tokens[^1];
        var slot = new Slot(Role.Value)
        {
            Shape = StatementShapes.Find(tokens[0].Text),
            Function = last.Text is "(" or "," && open.Count > 0 ? open.Peek() : null,
            IsFirstArgument = last.Text == "(",
            FollowsValue =
                tokens.Length > 1 && (last.IsName || last.Text[0] is ')' or ']' or '"' or (>= '0' and <= '9')),
        };
        if (slot.Shape is not { } shape || open.Count > 0)
        {
            return slot;
        }

        return shape.Options.Length > 0 && outer.Contains("|")
            ? InOptions(slot, shape, outer)
            : slot with
            {
                Role = InSubject(shape, outer, slot.FollowsValue),
            };
    }

    private static Slot InOptions(Slot slot, StatementShape shape, List<string> outer) =>
        outer[(outer.FindLastIndex(word => word is "|" or ",") + 1)..] switch
        {
            [] => slot with { Role = Role.OptionName },
            [string name, "=", ..] => slot with
            {
                Role = Role.OptionValue,
                Option = shape.Options.FirstOrDefault(rule => rule.Name == name),
            },
            _ => slot with { Role = Role.None },
        };

    private static Role InSubject(StatementShape shape, List<string> outer, bool followsValue) =>
        shape.Subject switch
        {
            _ when shape.Naming == Naming.Required && !outer.Contains("=") => Role.NewName,
            SubjectKind.Block => Role.NewName,
            SubjectKind.None or SubjectKind.Code => Role.None,
            SubjectKind.Estimand or SubjectKind.Regression when outer.Contains("using") => Role.Model,
            SubjectKind.Estimand or SubjectKind.Regression when followsValue => Role.Using,
            SubjectKind.Estimand => Role.Estimand,
            SubjectKind.Models => Step.Of(shape.Keyword).MakesResult ? Role.Model : Role.Result,
            SubjectKind.Result => shape.Keyword == "do" ? Role.Block : Role.Result,
            SubjectKind.Expression or SubjectKind.Terms or SubjectKind.Formula or SubjectKind.Regression => Role.Value,
            _ => Role.Result,
        };
}
