using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Scripting.Running;

/// <summary>Expressions that stand where a statement would, such as <c>mean(age)</c>. Only a prompt takes them.</summary>
internal static class BareExpressions
{
    private const int Digits = 7;
    private const int RowsShown = 10;
    private const int ItemsShown = 100;

    /// <summary>
    /// A line that starts with a keyword is a statement. So is one that starts with a slip for one or with a command
    /// of R or Stata, since the parser knows what to say of those.
    /// </summary>
    public static Expression[] In(SourceText source, Func<string, bool> isDefined)
    {
        try
        {
            return
            [
                .. new StatementSplitter(source)
                    .Split()
                    .Where(raw => raw is { Error: null, Body: null, Code: null })
                    .Select(raw => Read(new Cursor(source, raw.Start, raw.End), isDefined))
                    .OfType<Expression>(),
            ];
        }
        catch (IpsException)
        {
            // The text is past a limit, which the parser reports.
            return [];
        }
    }

    /// <summary>The text with spaces in their place, so that all else keeps its line and column.</summary>
    public static string Blank(string text, IEnumerable<Expression> expressions)
    {
        char[] rest = text.ToCharArray();
        foreach (Location span in expressions.Select(expression => expression.Location))
        {
            for (int i = span.Offset; i < span.End; i++)
            {
                rest[i] = char.IsWhiteSpace(rest[i]) ? rest[i] : ' ';
            }
        }

        return new string(rest);
    }

    public static string Show(Value value)
    {
        Column column = value.Column;
        string First(int most) =>
            string.Join(", ", Enumerable.Range(0, Math.Min(column.Length, most)).Select(row => Cell(column, row)))
            + (column.Length > most ? ", ..." : "");
        return value.Shape switch
        {
            Shape.Single => Cell(column, 0),
            Shape.List => $"[{First(ItemsShown)}]",
            _ => $"{Wording.Count(column.Length, "row")}: {First(RowsShown)}",
        };
    }

    private static Expression? Read(Cursor input, Func<string, bool> isDefined)
    {
        string word = input.Rest[..Identifiers.WordLength(input.Rest)].ToString();
        string[] keywords = [.. StatementShapes.Keywords];
        bool isAssignment = input.After(word.Length).Rest is ['<', '-', ..];
        if (
            (keywords.Contains(word) && !(word is "panel" or "split" or "impute" or "copies" && isDefined(word)))
            || isAssignment
        )
        {
            return null;
        }

        try
        {
            Expression expression = StatementGrammar.ReadExpression(input);
            bool isKnown = isDefined(word) || Functions.Names.Contains(word);
            bool isStatement =
                Suggestions.Near(word, keywords).Length > 0 || RAndStataHints.ForName(word, "statements") is not null;
            return isKnown || !Identifiers.IsPlain(word) || !isStatement ? expression : null;
        }
        catch (IpsException)
        {
            return null;
        }
    }

    /// <summary>Whole numbers keep every digit, since they may be counts or codes.</summary>
    private static string Cell(Column column, int row) =>
        column switch
        {
            _ when column.IsMissing(row) => "NA",
            NumberColumn { IsLogical: true } truths => truths.Values[row] != 0 ? "true" : "false",
            TextColumn => Deparser.QuoteText(column.Show(row)!),
            NumberColumn { Labels: null, Spellings: null } numbers when !double.IsInteger(numbers.Values[row]) =>
                Wording.Number(numbers.Values[row], Digits),
            _ => column.Show(row)!,
        };
}
