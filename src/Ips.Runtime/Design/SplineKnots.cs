using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>
/// Chooses the knots of <c>ns</c> and <c>bs</c> from their arguments and the rows of the fit, as R does.
/// </summary>
internal static class SplineKnots
{
    private const int MostColumns = 100;
    private const int HighestDegree = 10;

    public static SplineCoding Learn(Arguments arguments, double[] x, Scope scope)
    {
        Call call = arguments.Call;
        bool isNatural = call.Function == "ns";
        int degree = isNatural ? 3 : arguments.Whole("degree", 1, HighestDegree, scope) ?? 3;
        (double lower, double upper) = Boundaries(arguments, x, scope);
        if (arguments["df"] is not null && arguments["knots"] is not null)
        {
            throw Evaluator.Mistake($"{call.Function} takes df or knots, and not both. Remove one.", call);
        }

        if (arguments.Numbers("knots", scope) is { } given)
        {
            RequireInside(given, lower, upper, call, "Move that knot, or set Boundary.knots.");
            return new SplineCoding(isNatural, degree, lower, [.. given.Order()], upper);
        }

        if (arguments["df"] is ListLiteral list)
        {
            throw Evaluator.Mistake($"A list of knots needs its name: knots = {list}.", list);
        }

        // With no knot, a natural spline is a line and a B-spline is a polynomial.
        int leastWidth = isNatural ? 1 : degree;
        int count = (arguments.Whole("df", leastWidth, MostColumns, scope) ?? leastWidth) - leastWidth;
        double[] inside = Array.FindAll(x, value => value >= lower && value <= upper);
        Array.Sort(inside);
        double[] knots = Vectors.Build(count, k => Descriptive.Quantile(inside, (k + 1.0) / (count + 1)));
        RequireInside(knots, lower, upper, call, "Too many rows share that value: lower df, or give knots = [..].");
        return new SplineCoding(isNatural, degree, lower, [.. knots], upper);
    }

    private static (double Lower, double Upper) Boundaries(Arguments arguments, double[] x, Scope scope)
    {
        if (arguments.Numbers("Boundary.knots", scope) is { } given)
        {
            if (given is not [double a, double b] || a == b || !double.IsFinite(a - b))
            {
                throw Evaluator.Mistake(
                    "Boundary.knots needs two different finite numbers, as in [20, 80].",
                    arguments["Boundary.knots"]!
                );
            }

            return (Math.Min(a, b), Math.Max(a, b));
        }

        if (x.Min() == x.Max())
        {
            throw new IpsException(
                $"{arguments.Call} needs values that vary, and all are {Wording.Number(x[0])}. "
                    + "Remove it from the terms.",
                arguments.Call.Location
            );
        }

        return (x.Min(), x.Max());
    }

    private static void RequireInside(double[] knots, double lower, double upper, Call call, string fix)
    {
        if (Array.FindIndex(knots, knot => !(knot > lower && knot < upper)) is >= 0 and int bad)
        {
            throw new IpsException(
                $"{call} has a knot at {Wording.Number(knots[bad], 7)}, which is not strictly between its boundaries "
                    + $"{Wording.Number(lower, 7)} and {Wording.Number(upper, 7)}. {fix}",
                call.Location
            );
        }
    }
}
