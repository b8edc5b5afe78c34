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

    /// <summary>The functions that make one number of a whole column.</summary>
    private static readonly Dictionary<string, Func<double[], double>> Summarisers = new()
    {
        ["mean"] = x => Descriptive.Mean(x),
        ["sd"] = x => Descriptive.StandardDeviation(x),
        ["min"] = x => x.DefaultIfEmpty(double.NaN).Min(),
        ["max"] = x => x.DefaultIfEmpty(double.NaN).Max(),
    };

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
        ["mean"] = new("mean(x)", [1], (call, scope) => Value.Of(Summary("mean", call, scope))),
        ["sd"] = new("sd(x)", [1], (call, scope) => Value.Of(Summary("sd", call, scope))),
        ["scale"] = new("scale(x)", [1], Scale),
        ["factor"] = new("factor(x)", [1], Factor),
        ["C"] = new("C(x)", [1], Factor),
        ["seq"] = new("seq(from, to, step)", [2, 3], Sequence),
        ["normal"] = new("normal()", [0], (call, scope) => Draw(call, scope, random => random.Normal())),
        ["uniform"] = new("uniform()", [0], (call, scope) => Draw(call, scope, random => random.Uniform())),
        ["row"] = new("row()", [0], RowNumbers),
        ["first"] = new("first(x, group)", [2], FirstInGroup),
    };

    public static IEnumerable<string> Names => Known.Keys.Append("poly");

    public static IEnumerable<string> Examples =>
        Known.Values.Select(function => function.Example).Append("poly(x, degree)");

    public static bool IsSummary(Call call) => call.Arguments.Length == 1 && Summarisers.ContainsKey(call.Function);

    public static Value Apply(Call call, Scope scope)
    {
        if (Known.TryGetValue(call.Function, out Function? function))
        {
            if (!function.Arities.Contains(call.Arguments.Length))
            {
                string given = Wording.Count(call.Arguments.Length, "argument");
                throw Evaluator.Mistake(
                    $"{call.Function} does not take {given}. Write it as in {function.Example}.",
                    call
                );
            }

            return function.Apply(call, scope);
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

    /// <summary>
    /// A summary of the values of the call's argument that are not missing. On new rows, it is the fit's.
    /// </summary>
    private static double Summary(string summariser, Call call, Scope scope)
    {
        double Compute()
        {
            Value value = scope.Evaluate(call.Arguments[0]);
            double[] numbers = value.Numbers(value.Column.Length, call.Function, call.Location);
            return Summarisers[summariser](Array.FindAll(numbers, number => !double.IsNaN(number)));
        }

        return scope.Summaries?.Of(summariser, call.Arguments[0], Compute) ?? Compute();
    }

    private static Value Extreme(Call call, Scope scope, Func<double, double, double> pick) =>
        IsSummary(call)
            ? Value.Of(Summary(call.Function, call, scope))
            : Value.Map(Arguments(call, scope), call.Function, call.Location, (x, i) => pick(x[0][i], x[1][i]));

    private static Value Scale(Call call, Scope scope)
    {
        double mean = Summary("mean", call, scope);
        double deviation = Summary("sd", call, scope);
        double unit = deviation > 0 ? deviation : 1;
        return Value.Map(Arguments(call, scope), "scale", call.Location, (x, i) => (x[0][i] - mean) / unit);
    }

    private static Value Factor(Call call, Scope scope)
    {
        Value value = scope.Labels(call.Arguments[0]);
        if (value.Column is NumberColumn numbers)
        {
            return new Value(numbers with { IsFactor = true }, value.Shape);
        }

        return new Value(value.Column with { Problem = null }, value.Shape);
    }

    private static Value Missing(Call call, Scope scope)
    {
        (Column column, Shape shape) = scope.Evaluate(call.Arguments[0]);
        double[] isMissing = Vectors.Build(column.Length, i => column.IsMissing(i) ? 1 : 0);
        return new Value(new NumberColumn(isMissing) { IsLogical = true }, shape);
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
        string? Pick(double truth, int row) => double.IsNaN(truth) ? null : (truth != 0 ? yes : no).Show(row);
        return new Value(new TextColumn([.. condition.Select(Pick)]), shape);
    }

    private static Value Sequence(Call call, Scope scope)
    {
        double[] given = [.. call.Arguments.Select(argument => scope.Number(argument, "seq"))];
        (double from, double to) = (given[0], given[1]);
        double unitStep = to < from ? -1 : 1;
        double step = given.Length > 2 ? given[2] : unitStep;
        double steps = Math.Floor(((to - from) / step) + 1e-10);
        if (!(steps >= 0 && steps < LongestSequence))
        {
            throw Evaluator.Mistake(
                "The step of seq must lead from the first number to the second, "
                    + $"in at most {Wording.Count(LongestSequence)} values.",
                call
            );
        }

        // Rounded well below the step, so that 0.1 + 2 × 0.1 is 0.3 and −0.3 + 3 × 0.1 is 0.
        double Tidy(double value) =>
            Math.Abs(value) < 1e-10 * Math.Abs(step)
                ? 0
                : double.Parse(Wording.Number(value, 13), CultureInfo.InvariantCulture);
        bool isWhole = double.IsInteger(from) && double.IsInteger(step);
        double[] values = Vectors.Build((int)steps + 1, i => isWhole ? from + (i * step) : Tidy(from + (i * step)));
        return new Value(new NumberColumn(values), Shape.List);
    }

    private static Value Draw(Call call, Scope scope, Func<RandomStream, double> draw)
    {
        if (scope.Random is not { } random)
        {
            throw Evaluator.Mistake(
                $"{call.Function}() draws only in let and keep. Make a column with let, and use that.",
                call
            );
        }

        return new Value(
            new NumberColumn(Vectors.Build(WholeTable(call, scope).RowCount, _ => draw(random))),
            Shape.Rows
        );
    }

    private static Value RowNumbers(Call call, Scope scope)
    {
        Table table = WholeTable(call, scope);
        return new Value(new NumberColumn(Vectors.Build(table.RowCount, i => table.RowNumber(i))), Shape.Rows);
    }

    private static Value FirstInGroup(Call call, Scope scope)
    {
        WholeTable(call, scope);
        Column groups = scope.Rows(call.Arguments[1], asLabels: true);
        int[] codes = new Levels(groups).Codes(groups);
        Dictionary<int, int> firstRow = new() { [-1] = -1 };
        int[] sources = [.. codes.Select((code, row) => firstRow.TryAdd(code, row) ? row : firstRow[code])];
        return new Value(scope.Rows(call.Arguments[0]).Take(sources), Shape.Rows);
    }

    /// <summary>The table, for a function whose value on a row depends on the rows around it.</summary>
    private static Table WholeTable(Call call, Scope scope)
    {
        if (scope.Table is null)
        {
            throw Evaluator.Mistake(
                $"{call.Function}() gives a value for each row, and a constant is needed here.",
                call
            );
        }

        if (scope.Summaries is { AreFrozen: true })
        {
            throw Evaluator.Mistake(
                $"{Wording.Shorten(call.ToString())} depends on a row's place among the others, "
                    + "so this model cannot score new rows. "
                    + "Make it a column before the fit, and give the new rows that column.",
                call
            );
        }

        return scope.Table;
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
