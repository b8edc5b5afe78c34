using System.Globalization;
using System.Text;

namespace Ips.Lang.Syntax;

/// <summary>Prints an expression as R's <c>deparse</c> does, which is how <c>model.matrix</c> names columns.</summary>
internal static class Deparser
{
    public static string Print(Expression expression)
    {
        var text = new StringBuilder();
        Append(text, expression);
        return text.ToString();
    }

    /// <summary>A name as a script must write it: in backticks unless it is plain.</summary>
    public static string QuoteName(string name) => Identifiers.IsPlain(name) ? name : Enclose(name, "`");

    public static string QuoteText(string text) => Enclose(text, "\"");

    private static string Enclose(string text, string mark) =>
        mark
        + text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace(mark, "\\" + mark, StringComparison.Ordinal)
        + mark;

    private static void Append(StringBuilder text, Expression expression)
    {
        switch (expression)
        {
            case Literal literal:
                text.Append(
                    literal.Value switch
                    {
                        double number => PrintNumber(number),
                        bool truth => truth ? "TRUE" : "FALSE",
                        string words => QuoteText(words),
                        _ => "NA",
                    }
                );
                break;
            case Name name:
                text.Append(QuoteName(name.Text));
                break;
            case Call call:
                AppendAll(text.Append(call.Function), '(', call.Arguments, ')');
                break;
            case Group group:
                AppendAll(text, '(', [group.Inner], ')');
                break;
            case ListLiteral list:
                AppendAll(text, '[', list.Items, ']');
                break;
            case Unary unary:
                Append(text.Append(unary.Symbol), unary.Operand);
                break;
            case Chain chain:
                Append(text, chain.First);
                foreach (ChainLink link in chain.Links)
                {
                    string symbol = link.Operator.Symbol;
                    Append(text.Append(symbol is "/" or "^" or ":" ? symbol : $" {symbol} "), link.Operand);
                }

                break;
            default:
                text.Append('.');
                break;
        }
    }

    private static void AppendAll(StringBuilder text, char open, IReadOnlyList<Expression> items, char close)
    {
        text.Append(open);
        for (int i = 0; i < items.Count; i++)
        {
            Append(text.Append(i > 0 ? ", " : ""), items[i]);
        }

        text.Append(close);
    }

    /// <summary>Fifteen digits, in scientific notation only where that is shorter: 10000, but 1e+05.</summary>
    private static string PrintNumber(double number)
    {
        string scientific = number.ToString("0.##############e+00", CultureInfo.InvariantCulture);
        string plain = number.ToString("0.##############################", CultureInfo.InvariantCulture);
        return plain.Length <= scientific.Length && (number == 0 || plain != "0") ? plain : scientific;
    }
}
