using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Design;

/// <summary>A regression's right side, with the terms that get no coefficient set apart.</summary>
/// <param name="Ordinary">The rest of the formula.</param>
/// <param name="Strata">The arguments of <c>strata()</c>.</param>
/// <param name="Offsets">Those of <c>offset()</c>, which add up.</param>
internal sealed record RegressionTerms(Expression Ordinary, Expression[] Strata, Expression[] Offsets)
{
    /// <summary><paramref name="isBuiltIn"/> is false where a host's function has taken the name.</summary>
    public static RegressionTerms Of(Expression formula, Func<Call, bool> isBuiltIn)
    {
        bool IsSpecial(Expression term) => term is Call { Function: "strata" or "offset" } call && isBuiltIn(call);

        var plus = new Operator(formula.Location, "+");
        List<ChainLink> links = formula is Chain { Links: [{ Operator.Symbol: "+" or "-" }, ..] } sum
            ? [new(plus, sum.First), .. sum.Links]
            : [new(plus, formula)];
        Call[] special =
        [
            .. links
                .Where(link => link.Operator.Symbol == "+" && IsSpecial(link.Operand))
                .Select(link => (Call)link.Operand),
        ];
        if (formula.Descendants().Where(IsSpecial).Except(special).FirstOrDefault() is { } nested)
        {
            throw Evaluator.Mistake(
                $"{nested} must stand as a term of its own, as in d + {nested}. "
                    + "For coefficients that differ by group, use by=.",
                nested
            );
        }

        if (
            Array.Find(special, call =>
                call.Arguments.Length == 0 || (call.Function == "offset" && call.Arguments.Length > 1)
            ) is
            { } odd
        )
        {
            throw Evaluator.Mistake(
                "strata takes columns, as in strata(site), and offset one value, as in offset(log(days)).",
                odd
            );
        }

        Expression[] ArgumentsOf(string function) =>
            [.. special.Where(call => call.Function == function).SelectMany(call => call.Arguments)];

        // The 1 changes nothing, and gives a formula to start from whichever terms are gone.
        links.RemoveAll(link => special.Contains(link.Operand));
        var one = new Literal(formula.Location, 1.0);
        Expression ordinary =
            special.Length == 0 ? formula
            : links.Count == 0 ? one
            : new Chain(one, [.. links]);
        return new RegressionTerms(ordinary, ArgumentsOf("strata"), ArgumentsOf("offset"));
    }
}
