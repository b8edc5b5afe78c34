using System.Globalization;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>The functions of expressions.</summary>
internal static class Functions
{
    private const int LongestSequence = 10_000;

    private static readonly Dictionary<string, Function> Known = new()
    {
        ["log"] = ByRow("log(x)", Math.Log),
        ["exp"] = ByRow("exp(x)", Math.Exp),
        ["sqrt"] = ByRow("sqrt(x)", Math.Sqrt),
        ["abs"] = ByRow("abs(x)", Math.Abs),
        ["floor"] = ByRow("floor(x)", Math.Floor),
        ["round"] = ByRow("round(x)", Math.Round),
        ["logistic"] = ByRow("logistic(x)", x => 1 / (1 + Math.Exp(-x))),
        ["I"] = new("I(x^2)", [1], (call, scope) => scope.Evaluate(call.Arguments[0])),
        ["ifelse"] = new("ifelse(condition, yes, no)", [3], IfElse),
        ["missing"] = new("missing(x)", [1], Missing),
        ["min"] = new("min(x) or min(x, y)", [1, 2], (call, scope) => Extreme(call, scope, Math.Min)),
        ["max"] = new("max(x) or max(x, y)", [1, 2], (call, scope) => Extreme(call, scope, Math.Max)),
        ["mean"] = new("mean(x)", [1], (call, scope) =>
            Value.Of(scope.Remember(call, () => Descriptive.Mean(Present(call, scope))))
        ),
        ["sd"] = new("sd(x)", [1], (call, scope) =>
            Value.Of(scope.Remember(call, () => Descriptive.StandardDeviation(Present(call, scope))))
        ),
        ["scale"] = new("scale(x)", [1], Scale),
        ["factor"] = new("factor(x)", [1], Factor),
        ["C"] = new("C(x)", [1], Factor),
        ["seq"] = new("seq(from, to, step)", [2, 3], Sequence),
        ["normal"] = new("normal()", [0], (call, scope) => Draw(call, scope, random => random.Normal())),
        ["uniform"] = new("uniform()", [0], (call, scope) => Draw(call, scope, random => random.Uniform())),
        ["row"] = new("row()", [0], (call, scope) => Generate(call, scope, i => scope.Table!.RowNumber(i))),
        ["first"] = new("first(x, group)", [2], FirstInGroup),
    };

    public static IEnumerable<string> Names => Known.Keys.Append("poly");

    public static IEnumerable<string> Examples =>
        Known.Values.Select(function => function.Example).Append("poly(x, degree)");

    public static Value Apply(Call call, Scope scope)
    {
        if (Known.TryGetValue(call.Function, out Function? function))
        {
            return function.Arities.Contains(call.Arguments.Length)
                ? function.Apply(call, scope)
                : throw Evaluator.Mistake(
                    $"{call.Function} does not take {Wording.Count(call.Arguments.Length, "argument")}. Write it as in {function.Example}.",
                    call
                );
        }

        if (scope.HostFunctions.TryGetValue(call.Function, out Func<double[], double>? host))
        {
            return Host(call, scope, host);
        }

        string problem = $"There is no function {Wording.Quote(call.Function)} here.";
        IEnumerable<string> known = Names.Concat(scope.HostFunctions.Keys);
        throw Suggestions.Unknown(problem, call.Name, known, "functions", ErrorCodes.UnknownFunction);
    }

    private static Value[] Arguments(Call call, Scope scope) => [.. call.Arguments.Select(scope.Evaluate)];

    private static Function ByRow(string example, Func<double, double> function) =>
        new(example, [1], (call, scope) =>
            Value.Map(Arguments(call, scope), call.Function, call.Location, (x, i) => function(x[0][i]))
        );

    /// <summary>The first argument's values that are not missing.</summary>
    private static double[] Present(Call call, Scope scope)
    {
        Value value = scope.Evaluate(call.Arguments[0]);
        return Array.FindAll(value.Numbers(value.Column.Length, call.Function, call.Location), number =>
            !double.IsNaN(number)
        );
    }

    private static Value Extreme(Call call, Scope scope, Func<double, double, double> pick) =>
        call.Arguments.Length == 2
            ? Value.Map(Arguments(call, scope), call.Function, call.Location, (x, i) => pick(x[0][i], x[1][i]))
            : Value.Of(scope.Remember(call, () => Present(call, scope).DefaultIfEmpty(double.NaN).Aggregate(pick)));

    private static Value Scale(Call call, Scope scope)
    {
        (double mean, double deviation) = scope.Remember(call, () =>
            Present(call, scope) is var x ? (Descriptive.Mean(x), Descriptive.StandardDeviation(x)) : default
        );
        return Value.Map(Arguments(call, scope), "scale", call.Location, (x, i) =>
            (x[0][i] - mean) / (deviation > 0 ? deviation : 1)
        );
    }

    private static Value Factor(Call call, Scope scope)
    {
        Value value = scope.Labels(call.Arguments[0]);
        return value with
        {
            Column = value.Column is NumberColumn numbers
                ? numbers with
                {
                    IsFactor = true,
                }
                : value.Column with
                {
                    Problem = null,
                },
        };
    }

    private static Value Missing(Call call, Scope scope)
    {
        Value value = scope.Evaluate(call.Arguments[0]);
        return value with
        {
            Column = new NumberColumn(Vectors.Build(value.Column.Length, i => value.Column.IsMissing(i) ? 1 : 0))
            {
                IsLogical = true,
            },
        };
    }

    private static Value IfElse(Call call, Scope scope)
    {
        Value[] values = Arguments(call, scope);
        if (values[1..].All(value => value.Column is NumberColumn))
        {
            bool isLogical = values[1..].All(value => value.Column is NumberColumn { IsLogical: true });
            return Value.Map(
                values,
                "The condition of ifelse",
                call.Location,
                (x, i) => double.IsNaN(x[0][i]) ? double.NaN : x[x[0][i] != 0 ? 1 : 2][i],
                isLogical
            );
        }

        if (values[1..].Any(value => value.Column is NumberColumn numbers && !numbers.Values.All(double.IsNaN)))
        {
            throw Evaluator.Mistake(
                "One branch of ifelse is text and the other is a number. Make them the same kind.",
                call
            );
        }

        (Shape shape, int length) = Value.Combine(call.Location, values);
        double[] condition = values[0].Numbers(length, "The condition of ifelse", call.Location);
        (Column yes, Column no) = (values[1].Stretched(length), values[2].Stretched(length));
        return new Value(
            new TextColumn([
                .. condition.Select((truth, i) => double.IsNaN(truth) ? null : (truth != 0 ? yes : no).Show(i)),
            ]),
            shape
        );
    }

    private static Value Sequence(Call call, Scope scope)
    {
        double[] given = [.. call.Arguments.Select(argument => scope.Number(argument, "seq"))];
        (double from, double to) = (given[0], given[1]);
        double step = given.Length > 2 ? given[2]
            : to < from ? -1
            : 1,
            steps = Math.Floor(((to - from) / step) + 1e-10);
        if (!(steps >= 0 && steps < LongestSequence))
        {
            throw Evaluator.Mistake(
                $"The step of seq must lead from the first number to the second, in at most {Wording.Count(LongestSequence)} values.",
                call
            );
        }

        // Rounded well below the step, so that 0.1 + 2 × 0.1 is 0.3 and −0.3 + 3 × 0.1 is 0.
        double Tidy(double value) =>
            Math.Abs(value) < 1e-10 * Math.Abs(step)
                ? 0
                : double.Parse(Wording.Number(value, 13), CultureInfo.InvariantCulture);
        return new Value(
            new NumberColumn(
                Vectors.Build((int)steps + 1, i =>
                    double.IsInteger(from) && double.IsInteger(step) ? from + (i * step) : Tidy(from + (i * step))
                )
            ),
            Shape.List
        );
    }

    private static Value Draw(Call call, Scope scope, Func<RandomStream, double> draw) =>
        scope.Random is { } random
            ? Generate(call, scope, _ => draw(random))
            : throw Evaluator.Mistake(
                $"{call.Function}() draws only in let and keep. Make a column with let, and use that.",
                call
            );

    private static Value Generate(Call call, Scope scope, Func<int, double> element) =>
        scope.Table is { } table
            ? new Value(new NumberColumn(Vectors.Build(table.RowCount, element)), Shape.Rows)
            : throw Evaluator.Mistake(
                $"{call.Function}() gives a value for each row, and a constant is needed here.",
                call
            );

    private static Value FirstInGroup(Call call, Scope scope)
    {
        Column groups = scope.Table is null
            ? throw Evaluator.Mistake("first() gives a value for each row, and a constant is needed here.", call)
            : scope.Rows(call.Arguments[1], asLabels: true);
        int[] codes = new Levels(groups).Codes(groups);
        Dictionary<int, int> firstRow = new() { [-1] = -1 };
        return new Value(
            scope
                .Rows(call.Arguments[0])
                .Take([.. codes.Select((code, row) => firstRow.TryAdd(code, row) ? row : firstRow[code])]),
            Shape.Rows
        );
    }

    private static Value Host(Call call, Scope scope, Func<double[], double> function) =>
        Value.Map(Arguments(call, scope), call.Function, call.Location, (x, i) =>
        {
            double[] row = Array.ConvertAll(x, column => column[i]);
            try
            {
                return Array.Exists(row, double.IsNaN) ? double.NaN : function(row);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                throw new IpsException($"The host's function {call.Function} failed: {error.Message}", call.Location);
            }
        });

    private sealed record Function(string Example, int[] Arities, Func<Call, Scope, Value> Apply);
}
