using System.Globalization;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Expressions;

/// <summary>R's <c>cut</c>: the interval that each number lies in.</summary>
internal static class Bins
{
    private const int MostIntervals = 10_000;
    private const int MostDigits = 17;

    public static Value Cut(Arguments arguments, Scope scope)
    {
        Value value = scope.Evaluate(arguments.First);
        double[] x = value.Numbers(value.Column.Length, "cut", arguments.Call.Location);
        double[] breaks = Breaks(arguments, scope);
        bool closesRight = arguments.Flag("right", scope) ?? true;
        bool closesBothEnds = arguments.Flag("include.lowest", scope) ?? false;
        int count = breaks.Length - 1;

        int Interval(double number)
        {
            int found = Array.BinarySearch(breaks, number);
            int interval = found < 0 ? ~found - 1 : found - (closesRight ? 1 : 0);
            interval = found >= 0 && closesBothEnds ? Math.Clamp(interval, 0, count - 1) : interval;
            return interval < count ? interval : -1;
        }

        int[] codes = Array.ConvertAll(x, Interval);
        Factors.WarnOfLost(value, codes, arguments.Call, "Widen the breaks, or add include.lowest = true.", scope);
        if (arguments["labels"] is Literal { Value: false })
        {
            return value with { Column = new NumberColumn(Vectors.Build(x.Length, i => Position(codes[i]))) };
        }

        int digits = arguments.Whole("dig.lab", 1, MostDigits, scope) ?? 3;
        string[] labels = arguments.Labels(count, scope) ?? Names(breaks, digits, closesRight, closesBothEnds);
        return value with { Column = Factors.FromCodes(codes, labels) };
    }

    private static double Position(int code) => code < 0 ? double.NaN : code + 1;

    private static double[] Breaks(Arguments arguments, Scope scope)
    {
        double[] breaks = [.. arguments.Numbers("breaks", scope)!.Order()];
        if (breaks.Length == 1)
        {
            breaks = EqualWidths(arguments, scope);
        }

        if (Vectors.Where(breaks.Length - 1, i => !(breaks[i] < breaks[i + 1])) is [int repeated, ..])
        {
            throw new IpsException(
                $"The breaks of cut must differ, and {Wording.Number(breaks[repeated], 7)} is repeated. "
                    + "Use fewer breaks.",
                arguments["breaks"]!.Location
            );
        }

        return breaks;
    }

    /// <summary>The outer breaks move out by a thousandth of the range, so that both extremes are inside.</summary>
    private static double[] EqualWidths(Arguments arguments, Scope scope)
    {
        Expression given = arguments["breaks"]!;
        if (given is ListLiteral)
        {
            throw Evaluator.Mistake("The breaks of cut include both ends, as in [-Inf, 50, Inf].", given);
        }

        int count = arguments.Whole("breaks", 2, MostIntervals, scope)!.Value;
        double least = Summarisers.Of("min", arguments.Call, scope);
        double most = Summarisers.Of("max", arguments.Call, scope);
        double range = most - least;
        if (!(range > 0 && double.IsFinite(range)))
        {
            throw new IpsException(
                $"{arguments.Call} needs finite values that vary. Give the breaks as a list.",
                arguments.Call.Location
            );
        }

        double[] breaks = Vectors.Build(count + 1, i => least + (i * (range / count)));
        (breaks[0], breaks[^1]) = (least - (range / 1000), most + (range / 1000));
        return breaks;
    }

    /// <summary>Such as (0,10], with more digits if the breaks need them to differ.</summary>
    private static string[] Names(double[] breaks, int digits, bool closesRight, bool closesBothEnds)
    {
        string[] ends;
        do
        {
            ends = Array.ConvertAll(breaks, number => Print(number, digits));
        } while (ends.Distinct().Count() < ends.Length && digits++ < MostDigits);

        // R pads Inf to the width of -Inf.
        if (ends is ["-Inf", .., "Inf"])
        {
            ends[^1] = " Inf";
        }

        string Name(int i)
        {
            char open = !closesRight || (closesBothEnds && i == 0) ? '[' : '(';
            char close = closesRight || (closesBothEnds && i == ends.Length - 2) ? ']' : ')';
            return $"{open}{ends[i]},{ends[i + 1]}{close}";
        }

        return [.. Enumerable.Range(0, ends.Length - 1).Select(Name)];
    }

    /// <summary>C's %g. Adding zero takes the sign from −0.</summary>
    private static string Print(double number, int digits) =>
        number switch
        {
            double.PositiveInfinity => "Inf",
            double.NegativeInfinity => "-Inf",
            _ => (number + 0.0).ToString($"g{digits}", CultureInfo.InvariantCulture),
        };
}
