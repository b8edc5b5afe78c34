using System.Globalization;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Expressions;

/// <summary>
/// The functions that make one number of a column's values that are not missing. On new rows, it is the fit's.
/// </summary>
internal static class Summarisers
{
    private static readonly Dictionary<string, Func<double[], double>> Known = new()
    {
        ["mean"] = x => Descriptive.Mean(x),
        ["sum"] = x => x.Length == 0 ? double.NaN : Vectors.Sum(x),
        ["sd"] = x => x.Length < 2 ? double.NaN : Descriptive.StandardDeviation(x),
        ["min"] = x => x.DefaultIfEmpty(double.NaN).Min(),
        ["max"] = x => x.DefaultIfEmpty(double.NaN).Max(),
        ["median"] = x => Descriptive.Quantile([.. x.Order()], 0.5),
    };

    /// <summary>Whether a call needs its first argument only for a summary.</summary>
    public static bool IsSummary(Call call, Scope scope) =>
        scope.IsBuiltIn(call)
        && (call.Function == "quantile" || (call.Arguments.Length == 1 && Known.ContainsKey(call.Function)));

    /// <summary>A summary of values of which none is missing.</summary>
    public static double Apply(string summariser, double[] values) => Known[summariser](values);

    /// <summary>A summary of the call's first argument.</summary>
    public static double Of(string summariser, Call call, Scope scope) =>
        Remembered(summariser, call, scope, () => Apply(summariser, Present(call, scope)));

    /// <summary>R's default quantile, or a list of them.</summary>
    public static Value Quantile(Arguments arguments, Scope scope)
    {
        double[] probabilities = arguments.Numbers("probs", scope)!;
        if (!probabilities.All(p => p is >= 0 and <= 1))
        {
            throw Evaluator.Mistake(
                "quantile needs probabilities from 0 to 1, as in quantile(x, 0.75).",
                arguments["probs"]!
            );
        }

        double[]? sorted = null;
        double At(double p) =>
            Remembered($"quantile[{p.ToString("R", CultureInfo.InvariantCulture)}]", arguments.Call, scope, () =>
                Descriptive.Quantile(sorted ??= [.. Present(arguments.Call, scope).Order()], p)
            );

        double[] quantiles = Array.ConvertAll(probabilities, At);
        return new Value(new NumberColumn(quantiles), quantiles.Length == 1 ? Shape.Single : Shape.List);
    }

    private static double Remembered(string name, Call call, Scope scope, Func<double> compute) =>
        scope.Summaries?.Of(name, call.Arguments[0], compute) ?? compute();

    private static double[] Present(Call call, Scope scope)
    {
        Value value = scope.Evaluate(call.Arguments[0]);
        double[] numbers = value.Numbers(value.Column.Length, call.Function, call.Location);
        return Array.FindAll(numbers, number => !double.IsNaN(number));
    }
}
