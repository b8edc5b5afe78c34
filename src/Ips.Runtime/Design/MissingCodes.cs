using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Design;

/// <summary>Finds values such as 999999999 or −99, with which surveys mark an answer as missing.</summary>
internal static class MissingCodes
{
    /// <summary>A code lies this many times the other values' range beyond them.</summary>
    private const double Far = 5;

    /// <summary>
    /// Warns of the columns that some expressions use, and returns those that seem to have such a code.
    /// </summary>
    public static string[] Warn(IEnumerable<Expression> expressions, Scope scope)
    {
        List<string> found = [];
        foreach (string name in expressions.SelectMany(Unguarded).Distinct())
        {
            if (
                scope.Table!.Find(name) is NumberColumn { IsFactor: false } column
                && Find(column.Values) is [_, ..] codes
            )
            {
                found.Add(name);
                string[] shown = Array.ConvertAll(codes, code => Wording.Number(code));
                scope.Warn(
                    "missing-code",
                    $"{name} is {Wording.List(shown, "or")} in "
                        + $"{Wording.Count(column.Values.Count(codes.Contains), "row")}, "
                        + "far from its other values. That is likely a code for missing, "
                        + "and is being used as a number. "
                        + $"If so, add missing=[{string.Join(", ", shown)}] to the data statement."
                );
            }
        }

        return [.. found];
    }

    /// <summary>
    /// The columns that an expression uses as amounts: not as categories, nor in a test that may be for the code.
    /// </summary>
    private static IEnumerable<string> Unguarded(Expression expression)
    {
        bool isGuarded = expression
            .Descendants()
            .Any(node =>
                node is Call { Function: "factor" or "C" or "ifelse" or "missing" or "cut" or "min" or "max" }
                || (node is Chain chain && chain.Links[0].Operator.Symbol is not ("+" or "-" or "*" or "/" or "^"))
            );
        return isGuarded ? [] : expression.Names().Select(name => name.Text);
    }

    private static double[] Find(double[] values)
    {
        HashSet<double> candidates = [];
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in values)
        {
            if ((value < least || value > most) && LooksLikeCode(value))
            {
                candidates.Add(value);
            }
            else
            {
                (least, most) = (value < least ? value : least, value > most ? value : most);
            }
        }

        double margin = Far * (most - least);
        return margin > 0 ? [.. candidates.Where(code => code > most + margin || code < least - margin).Order()] : [];
    }

    /// <summary>
    /// Nines that may end in another digit, as 9998 does; a run of sevens or eights; or the largest 32-bit integer.
    /// </summary>
    private static bool LooksLikeCode(double value)
    {
        if (!(Math.Abs(value) is >= 97 and < 1e15))
        {
            return false;
        }

        string digits = Wording.Number(Math.Abs(value)).Replace(".", "", StringComparison.Ordinal);
        bool IsRunOf(char digit) => digits.Length >= 3 && digits.All(c => c == digit);

        return digits[..^1].All(c => c == '9') && digits[^1] >= '5'
            || IsRunOf('8')
            || IsRunOf('7')
            || digits is "2147483647" or "2147483648";
    }
}
