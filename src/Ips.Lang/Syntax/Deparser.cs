using System.Globalization;
using System.Text;

namespace Ips.Lang.Syntax;

/// <summary>Prints an expression as R's <c>deparse</c> does, which is how <c>model.matrix</c> names columns.</summary>
internal sealed class Deparser
{
    private readonly StringBuilder text = new();
    private readonly Func<double, string> printNumber;

    private readonly Func<Name, string?>? rename;

    private Deparser(Func<double, string> printNumber, Func<Name, string?>? rename = null) =>
        (this.printNumber, this.rename) = (printNumber, rename);

    /// <summary><paramref name="rename"/> may give other words for a name.</summary>
    public static string Print(Expression expression, Func<Name, string?>? rename = null) =>
        new Deparser(PrintNumber, rename).Text(expression);

    /// <summary>With every digit of its numbers, so that the text parses to the same expression.</summary>
    public static string PrintExactly(Expression expression) =>
        new Deparser(number => number.ToString("R", CultureInfo.InvariantCulture)).Text(expression);

    /// <summary>A name as a script must write it: in backticks unless it is plain.</summary>
    public static string QuoteName(string name) => Identifiers.IsPlain(name) ? name : Enclose(name, "`");

    public static string QuoteText(string text) => Enclose(text, "\"");

    private static string Enclose(string text, string mark)
    {
        string escaped = text.Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace(mark, "\\" + mark, StringComparison.Ordinal);
        return mark + escaped + mark;
    }

    /// <summary>Fifteen digits, in scientific notation only where that is shorter: 10000, but 1e+05.</summary>
    private static string PrintNumber(double number)
    {
        string scientific = number.ToString("0.##############e+00", CultureInfo.InvariantCulture);
        string plain = number.ToString("0.##############################", CultureInfo.InvariantCulture);
        return plain.Length <= scientific.Length && (number == 0 || plain != "0") ? plain : scientific;
    }

    private string Text(Expression expression)
    {
        Append(expression);
        return text.ToString();
    }

    private void Append(Expression expression)
    {
        switch (expression)
        {
            case Literal literal:
                text.Append(Constant(literal.Value));
                break;
            case Name name:
                text.Append(rename?.Invoke(name) ?? QuoteName(name.Text));
                break;
            case Call call:
                AppendAll(call.Function + "(", call.Arguments, ")");
                break;
            case NamedArgument named:
                text.Append(named.Name.Text).Append(" = ");
                Append(named.Value);
                break;
            case Group group:
                AppendAll("(", [group.Inner], ")");
                break;
            case ListLiteral list:
                AppendAll("[", list.Items, "]");
                break;
            case Unary unary:
                text.Append(unary.Symbol);
                Append(unary.Operand);
                break;
            case Chain chain:
                Append(chain.First);
                foreach (ChainLink link in chain.Links)
                {
                    string symbol = link.Operator.Symbol;
                    text.Append(symbol is "/" or "^" or ":" ? symbol : $" {symbol} ");
                    Append(link.Operand);
                }

                break;
            default:
                text.Append('.');
                break;
        }
    }

    private void AppendAll(string open, IReadOnlyList<Expression> items, string close)
    {
        text.Append(open);
        for (int i = 0; i < items.Count; i++)
        {
            text.Append(i > 0 ? ", " : "");
            Append(items[i]);
        }

        text.Append(close);
    }

    private string Constant(object? value) =>
        value switch
        {
            double number => printNumber(number),
            bool truth => truth ? "TRUE" : "FALSE",
            string words => QuoteText(words),
            _ => "NA",
        };
}
