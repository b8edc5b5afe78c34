using System.Globalization;
using System.Text;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Sprache;

namespace Ips.Lang.Parsing;

/// <summary>The smallest parsers, and the combinator that turns a failure into an error people can act on.</summary>
internal static class Tokens
{
    /// <summary>A name without backticks. It may be a keyword or a constant such as <c>true</c>.</summary>
    public static readonly Parser<Name> Word = Token(
        rest => Identifiers.IsStart(rest[0]) ? Identifiers.WordLength(rest) : 0,
        (location, text) => new Name(location, text)
    );

    public static readonly Parser<Name> Backticked = Token(rest => rest[0] == '`' ? QuotedLength(rest) : 0, QuotedName);

    public static readonly Parser<Name> AnyName = Word.Or(Backticked);

    public static readonly Parser<Expression> Text = Token<Expression>(
        rest => rest[0] is '"' or '\'' ? QuotedLength(rest) : 0,
        (location, text) => new Literal(location, Unquote(text))
    );

    public static readonly Parser<Expression> Number = Token<Expression>(NumberLength, FiniteNumber);

    /// <summary>An = that does not start ==.</summary>
    public static readonly Parser<Operator> Assign = Symbol("==", "=").Where(sign => sign.Symbol == "=");

    /// <summary>The first of the symbols that stands next, so longer ones go first.</summary>
    public static Parser<Operator> Symbol(params string[] symbols) =>
        Token(
            rest =>
            {
                foreach (string symbol in symbols)
                {
                    if (rest.StartsWith(symbol))
                    {
                        return symbol.Length;
                    }
                }

                return 0;
            },
            (location, text) => new Operator(location, text)
        );

    /// <summary>From here there is no going back: if the parser fails, the script is wrong.</summary>
    public static Parser<T> Required<T>(this Parser<T> parser, string expected) =>
        input =>
        {
            IResult<T> result = parser(input);
            return result.WasSuccessful ? result : throw SyntaxErrors.Unexpected((Cursor)input, expected);
        };

    /// <summary>
    /// The length of a quoted text up to and with its closing mark or, if there is none, to the end of its line.
    /// </summary>
    public static (int Length, bool IsClosed) MeasureQuoted(ReadOnlySpan<char> quoted)
    {
        int i = 1;
        for (; i < quoted.Length && quoted[i] is not ('\n' or '\r'); i += IsEscape(quoted, i) ? 2 : 1)
        {
            if (quoted[i] == quoted[0])
            {
                return (i + 1, true);
            }
        }

        return (i, false);
    }

    /// <summary>Only the quote and the backslash are escaped, so that "C:\new\table.csv" means what it says.</summary>
    private static bool IsEscape(ReadOnlySpan<char> quoted, int i) =>
        quoted[i] == '\\' && i + 1 < quoted.Length && (quoted[i + 1] == quoted[0] || quoted[i + 1] == '\\');

    private static Parser<T> Token<T>(Func<ReadOnlySpan<char>, int> measure, Func<Location, string, T> make) =>
        input =>
        {
            var cursor = (Cursor)input;
            int length = cursor.AtEnd ? 0 : measure(cursor.Rest);
            return length == 0
                ? Result.Failure<T>(input, "", [])
                : Result.Success(make(cursor.Span(length), cursor.Rest[..length].ToString()), cursor.After(length));
        };

    private static Name QuotedName(Location location, string quoted)
    {
        if (quoted.Length == 2)
        {
            throw new IpsException("These backticks are empty. Put a name between them.", location);
        }

        return new Name(location, Unquote(quoted));
    }

    private static Literal FiniteNumber(Location location, string text)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (!isNumber || !double.IsFinite(value))
        {
            throw new IpsException(
                $"{Wording.Quote(text)} is not a finite number. "
                    + "Write a product with *, and a name that starts with a digit in backticks.",
                location
            );
        }

        return new Literal(location, value);
    }

    /// <summary>Takes the letters after the digits too, so that <c>2x</c> is one wrong token.</summary>
    private static int NumberLength(ReadOnlySpan<char> rest)
    {
        if (rest is not ([>= '0' and <= '9', ..] or ['.', >= '0' and <= '9', ..]))
        {
            return 0;
        }

        int length = Identifiers.WordLength(rest);
        return rest[(length - 1)..] is ['e' or 'E', '+' or '-', >= '0' and <= '9', ..]
            ? length + 1 + Identifiers.WordLength(rest[(length + 1)..])
            : length;
    }

    private static int QuotedLength(ReadOnlySpan<char> rest) => MeasureQuoted(rest) is (int length, true) ? length : 0;

    private static string Unquote(string quoted)
    {
        var text = new StringBuilder();
        for (int i = 1; i < quoted.Length - 1; i++)
        {
            text.Append(quoted[IsEscape(quoted, i) ? ++i : i]);
        }

        return text.ToString();
    }
}
