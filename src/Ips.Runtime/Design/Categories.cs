using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Design;

/// <summary>
/// The value of <c>cluster=</c> or <c>by=</c>: each row's category. <c>a:b</c> has one for each pair.
/// </summary>
internal sealed record Categories(int[] OfRow, IReadOnlyList<string> Labels)
{
    /// <summary>The expressions whose missing values matter.</summary>
    public static Expression[] Parts(Expression value, string option)
    {
        while (value is Group group)
        {
            value = group.Inner;
        }

        if (value is Chain pairs && pairs.Links.All(link => link.Operator.Symbol == ":"))
        {
            return [.. pairs.Children];
        }

        if (ListedColumns(value) is [_, _, ..] columns)
        {
            string limit =
                option == "cluster"
                    ? "Two-way clustering is not offered. To cluster on the pairs"
                    : "For a group of each pair";
            throw Evaluator.Mistake(
                $"{option}= takes one column, and {value} would mix several into one number. "
                    + $"{limit}, write {option}={string.Join(':', columns.Select(AsPart))}.",
                value
            );
        }

        return [value];
    }

    public static Categories Of(Expression value, string option, Scope scope) => Of(Parts(value, option), scope);

    public static Categories Of(IEnumerable<Expression> parts, Scope scope) =>
        parts.Select(part => OfColumn(part, scope)).Aggregate(Pairs);

    /// <summary>
    /// The operands of a sum or product, or the items of a list, which R and Stata would read as several.
    /// </summary>
    private static Expression[] ListedColumns(Expression value)
    {
        static bool IsColumn(Expression item) =>
            item is Name or Call { Function: "factor" or "C" or "cut" or "relevel" };

        return value switch
        {
            Chain chain when chain.Links.Any(link => link.Operator.Symbol is "+" or "*") =>
            [
                .. chain.Children.Where(operand => operand.Names().Any()),
            ],
            Chain chain when chain.Links.All(link => link.Operator.Symbol is "/") && chain.Children.All(IsColumn) =>
            [
                .. chain.Children,
            ],
            ListLiteral or Call { Function: "c" or "list" or "cbind" or "interaction" } => [.. value.Children],
            _ => [],
        };
    }

    private static string AsPart(Expression part) =>
        part is Chain chain && chain.Links.Any(link => link.Operator.Symbol != ":") ? $"I({part})" : part.ToString();

    private static Categories OfColumn(Expression part, Scope scope)
    {
        Column column = scope.Rows(part, asLabels: true);
        Covariate.RequireFinite(column, part.ToString(), part, scope);
        var levels = new Levels(column);
        if (levels.NearDuplicates(part.ToString()) is { } message)
        {
            scope.Warn("similar-labels", message);
        }

        return new Categories(levels.Codes(column), levels.Labels);
    }

    private static Categories Pairs(Categories first, Categories second)
    {
        (int First, int Second)[] ofRow = [.. first.OfRow.Zip(second.OfRow)];
        (int First, int Second)[] found = [.. ofRow.Distinct().Order()];
        return new Categories(
            Array.ConvertAll(ofRow, pair => Array.BinarySearch(found, pair)),
            Array.ConvertAll(found, pair => $"{first.Labels[pair.First]}:{second.Labels[pair.Second]}")
        );
    }
}
