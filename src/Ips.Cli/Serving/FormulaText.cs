using System.Text.RegularExpressions;
using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;

namespace Ips.Cli.Serving;

/// <summary>The formula of a request, with its list of terms and its later changes.</summary>
internal static partial class FormulaText
{
    /// <summary>With <c>terms</c>, the request's formula is only the left side.</summary>
    public static SourceText Of(Message request, Table data)
    {
        string text = request.Text("formula");
        if (request.Has("terms"))
        {
            if (data.Find(text) is null && text.Contains('~', StringComparison.Ordinal))
            {
                throw new IpsException("With terms=, give only the left side of the formula.");
            }

            Expression right = RequestOptions.Terms(request.Part("terms"), data);
            text = $"{Exact(RequestOptions.Term(text, "formula", data))} ~ {Exact(right)}";
        }

        return AfterBar().IsMatch(text)
            ? throw new IpsException(
                "A formula here has no second part after |. For an instrument, "
                    + "fit the treatment on the covariates with "
                    + "instrument=z, and estimate late(y). For fixed effects, add factor(z) to the terms."
            )
            {
                Code = ErrorCodes.Syntax,
            }
            : new SourceText("formula", text);
    }

    /// <summary>
    /// A model's formula and the options after its bar. Each of <c>changes</c> has a formula in which a dot stands for
    /// that side so far, and the options that it replaces.
    /// </summary>
    public static (Expression Left, Expression Right, OptionSet Options) OfModel(Message request, Table data)
    {
        ModelSpec first = ScriptParser.ParseFormula(Of(request, data));
        (Expression left, Expression right, IEnumerable<Option> options) = (
            first.Left,
            first.Right,
            first.Settings.All
        );
        foreach (Message change in request.Parts("changes"))
        {
            string?[] replaced = change.Texts("replaces");
            options = [.. options.Where(option => !replaced.Contains(option.Name.Text))];
            if (change.Has("formula"))
            {
                string text = Of(change, data).Text.TrimStart();
                ModelSpec next = ModelSpec.Parse(text.StartsWith('~') ? $". {text}" : text);
                (left, right) = (Filled(next.Left, left), Filled(next.Right, right));
                options = [.. options.Where(option => next.Settings[option.Name.Text] is null), .. next.Settings.All];
            }
        }

        return (left, right, OptionSet.Checked(options, StatementShapes.Of("model")));
    }

    /// <summary>Text that parses to the same expression.</summary>
    public static string Exact(Expression expression) =>
        expression.Location.Source.Text.Length > 0 && expression is not Name
            ? expression.Location.Source.Text[expression.Location.Offset..expression.Location.End]
            : Deparser.PrintExactly(expression);

    private static Expression Filled(Expression side, Expression before)
    {
        string text = Exact(side);
        foreach (Dot dot in side.Descendants().OfType<Dot>().Reverse())
        {
            bool leads =
                dot == side || (side is Chain { Links: [{ Operator.Symbol: "+" or "-" }, ..] } sum && sum.First == dot);
            int at = dot.Location.Offset - side.Location.Offset;
            text = text[..at] + (leads ? Exact(before) : $"({Exact(before)})") + text[(at + 1)..];
        }

        return ScriptParser.ParseExpression(new SourceText("formula", text));
    }

    /// <summary>A single bar, outside quotes, that no option follows.</summary>
    [GeneratedRegex("""^(?>(?:[^|"'`#]|\|\||"(?:\\.|[^"])*"|'(?:\\.|[^'])*'|`(?:\\.|[^`])*`)*)\|(?!\s*\w+\s*=(?!=))""")]
    private static partial Regex AfterBar();
}
