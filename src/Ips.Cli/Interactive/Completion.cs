using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Scripting.Running;

namespace Ips.Cli.Interactive;

/// <summary>The words that can stand at the caret.</summary>
internal sealed class Completion(InteractiveSession session)
{
    private IEnumerable<string> Values =>
        session
            .Columns.Concat(session.Constants)
            .Select(Deparser.QuoteName)
            .Concat(Functions.Names.Select(name => name + "("));

    public static int WordStart(string text, int caret) =>
        caret - text[..caret].Reverse().TakeWhile(Identifiers.IsPart).Count();

    public IEnumerable<string> At(string text, int caret)
    {
        int start = WordStart(text, caret);
        return Candidates(text[..start])
            .Where(word => word.TrimStart('`').StartsWith(text[start..caret], StringComparison.OrdinalIgnoreCase))
            .Distinct();
    }

    /// <summary>The function whose bracket is the last one open, and whether nothing follows that bracket.</summary>
    private static (string Function, bool IsEmpty)? OpenCall(string statement)
    {
        int depth = 0;
        for (int i = statement.Length - 1; i >= 0; i--)
        {
            depth += statement[i] is ')' or ']' ? 1 : 0;
            if (statement[i] is '(' or '[' && depth-- == 0)
            {
                return statement[i] == '(' ? (statement[WordStart(statement, i)..i], i == statement.Length - 1) : null;
            }
        }

        return null;
    }

    private IEnumerable<string> Candidates(string before)
    {
        IEnumerable<string> keywords = StatementShapes.All.Select(shape => shape.Keyword);
        string[] lines = before.Split('\n', '{');
        int first = Array.FindLastIndex(lines, line => keywords.Contains(line.TrimStart().Split(' ')[0]));
        string statement = string.Join(' ', lines[Math.Max(first, 0)..])
            .Replace("||", "", StringComparison.Ordinal)
            .Trim();
        if (first < 0 || (lines[^1].Trim().Length == 0 && !Lang.Parsing.ScriptParser.NeedsMore(statement)))
        {
            return statement == "help" ? keywords.Append("functions") : keywords.Concat(["help", "quit"]);
        }

        StatementShape shape = StatementShapes.Of(statement.Split(' ')[0]);
        bool listsModels = statement.Contains(" using", StringComparison.Ordinal);
        return shape.Subject switch
        {
            SubjectKind.Code => session.Results.Concat(["Data", "Print(", "Fit("]),
            _ when OpenCall(statement) is ("score" or "weight", true) => session.Results,
            _ when OpenCall(statement) is (string function, false)
                    && statement.EndsWith(',')
                    && Functions.SignatureOf(function) is { } signature => signature
                .Names.Select(name => name + " = ")
                .Concat(Values),
            _ when statement.Contains('|', StringComparison.Ordinal) => OptionWords(shape, statement),
            SubjectKind.Estimand when statement.EndsWith('=') => Estimand.All.Select(estimand => estimand.Name + "("),
            SubjectKind.Estimand or SubjectKind.Regression when listsModels => session.Results,
            SubjectKind.Regression => Values.Append("using"),
            SubjectKind.Estimand when statement.EndsWith(')') => ["using"],
            SubjectKind.Models when shape.Keyword == "save" => session.Results.Append("data"),
            SubjectKind.Models or SubjectKind.Result => session.Results,
            _ => Values,
        };
    }

    private IEnumerable<string> OptionWords(StatementShape shape, string statement)
    {
        if (statement[^1] is '|' or ',')
        {
            return shape.Options.Select(rule => rule.Name + "=");
        }

        string last = statement[(statement.LastIndexOfAny(['|', ',']) + 1)..].Split('=')[0].Trim();
        OptionRule? option = shape.Options.FirstOrDefault(rule => rule.Name == last);
        string[] choices = option is null ? [] : Help.Choices(option);
        return choices.Length > 0 ? choices : Values;
    }
}
