using System.Globalization;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Expressions;

/// <summary>The functions of expressions.</summary>
internal static class Functions
{
    private const int LongestSequence = 10_000;
    private const int MostCompared = 100;

    /// <summary>The functions whose names a host cannot take.</summary>
    private static readonly Dictionary<string, Function> Reserved = new()
    {
        ["log"] = ByRow("log(x)", Math.Log),
        ["exp"] = ByRow("exp(x)", Math.Exp),
        ["sqrt"] = ByRow("sqrt(x)", Math.Sqrt),
        ["abs"] = ByRow("abs(x)", Math.Abs),
        ["floor"] = ByRow("floor(x)", Math.Floor),
        ["round"] = ByRow("round(x)", Math.Round),
        ["logistic"] = ByRow("logistic(x)", x => 1 / (1 + Math.Exp(-x))),
        ["I"] = Unnamed("I(x^2)", 1, 1, (call, scope) => scope.Evaluate(call.Arguments[0])),
        ["ifelse"] = new(new("ifelse(condition, yes, no)", 3, 3, "yes", "no"), IfElse),
        ["missing"] = Unnamed("missing(x)", 1, 1, Missing),
        ["min"] = Extreme("min(x), min(x, y) or min(x, by = g)", Math.Min),
        ["max"] = Extreme("max(x), max(x, y) or max(x, by = g)", Math.Max),
        ["mean"] = Summariser("mean"),
        ["sd"] = Summariser("sd"),
        ["scale"] = Unnamed("scale(x)", 1, 1, Scale),
        ["factor"] = new(new("factor(x) or factor(x, levels = [2, 1])", 1, 2, "levels", "labels"), Factors.Factor),
        ["C"] = new(new("C(x)", 1, 1), Factors.Plain),
        ["seq"] = new(new("seq(from, to, step)", 2, 3, "to", "by"), Sequence),
        ["normal"] = Unnamed("normal()", 0, 0, (call, scope) => Draw(call, scope, random => random.Normal())),
        ["uniform"] = Unnamed("uniform()", 0, 0, (call, scope) => Draw(call, scope, random => random.Uniform())),
        ["row"] = Unnamed("row()", 0, 0, RowNumbers),
        ["first"] = Unnamed("first(x, group)", 2, 2, FirstInGroup),
    };

    /// <summary>All functions of values. Any new one goes here, where a host's function of the same name wins.</summary>
    private static readonly Dictionary<string, Function> Known = new(Reserved)
    {
        ["median"] = Summariser("median"),
        ["sum"] = Summariser("sum"),
        ["count"] = new(new("count(by = g)", 1, 0, "by") { Nameless = 0 }, GroupSummaries.Count),
        ["log1p"] = ByRow("log1p(x)", LogOfOnePlus),
        ["asinh"] = ByRow("asinh(x)", Math.Asinh),
        ["ceiling"] = ByRow("ceiling(x)", Math.Ceiling),
        ["pmin"] = Unnamed("pmin(x, y, ...)", 2, MostCompared, (call, scope) => Pick(call, scope, Math.Min)),
        ["pmax"] = Unnamed("pmax(x, y, ...)", 2, MostCompared, (call, scope) => Pick(call, scope, Math.Max)),
        ["lag"] = Shift("lag(x) or lag(x, 2, default = 0)", -1),
        ["lead"] = Shift("lead(x) or lead(x, 2, default = 0)", 1),
        ["cumsum"] = Running("cumsum(x)", (total, x) => total + x),
        ["cummax"] = Running("cummax(x)", Math.Max),
        ["quantile"] = new(new("quantile(x, 0.75)", 2, 2, "probs"), Summarisers.Quantile),
        ["cut"] = new(
            new("cut(x, [0, 10, 20])", 2, 3, "breaks", "labels", "right", "include.lowest", "dig.lab"),
            Bins.Cut
        ),
        ["relevel"] = new(new("relevel(x, \"base\")", 2, 2, "ref"), Factors.Relevel),
        ["date"] = new(new("date(x) or date(x, \"dmy\")", 1, 2, "order"), Dates.Date),
        ["year"] = DatePart("year(x)", date => date.Year),
        ["month"] = DatePart("month(x)", date => date.Month),
        ["day"] = DatePart("day(x)", date => date.Day),
        ["score"] = new(new("score(m) or score(m, \"arm\")", 1, 2, "arm"), ModelFunctions.Score),
        ["weight"] = new(new("weight(m)", 1, 1), ModelFunctions.Weight),
    };

    public static IEnumerable<string> Names => Known.Keys.Concat(Bases.Signatures.Keys);

    public static IEnumerable<string> Examples => Names.Select(name => SignatureOf(name)!.Example);

    public static bool IsReserved(string name) => Reserved.ContainsKey(name) || name == "poly";

    public static Signature? SignatureOf(string name) =>
        Known.GetValueOrDefault(name)?.Signature ?? Bases.Signatures.GetValueOrDefault(name);

    /// <summary>Whether a call can rightly be missing on a row where no column that it names is.</summary>
    public static bool MakesGaps(Call call, Scope scope) =>
        scope.IsBuiltIn(call)
        && call
            is { Function: "cut" or "score" or "weight" or "lag" or "lead" or "cumsum" or "cummax" }
                or { Function: "factor", Arguments.Length: > 1 };

    public static Value Apply(Call call, Scope scope)
    {
        if (scope.HostFunctions.TryGetValue(call.Function, out Func<double[], double>? host))
        {
            return Host(call, scope, host);
        }

        if (Known.TryGetValue(call.Function, out Function? function))
        {
            return function.Apply(function.Signature.Match(call), scope);
        }

        string problem = $"There is no function {Wording.Quote(call.Function)} here.";
        IEnumerable<string> known = Names.Concat(scope.HostFunctions.Keys);
        throw Suggestions.Unknown(problem, call.Name, known, "functions", ErrorCodes.UnknownFunction);
    }

    /// <summary>The table, for a function whose value on a row depends on more than that row.</summary>
    public static Table WholeTable(Call call, Scope scope, string dependsOn = "a row's place among the others")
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
                $"{Wording.Shorten(call.ToString())} depends on {dependsOn}, "
                    + "so this model cannot score new rows. "
                    + "Make it a column before the fit, and give the new rows that column.",
                call
            );
        }

        return scope.Table;
    }

    /// <summary>The table, for a function that would be wrong on the rows that a model happens to use.</summary>
    public static Table CurrentTable(Call call, Scope scope)
    {
        if (scope.Table is not null && (!scope.IsTableCurrent || scope.Summaries is not null))
        {
            string written = Wording.Shorten(call.ToString(), 200);
            throw Evaluator.Mistake(
                $"{written} depends on other rows, and here it would see only those that a model uses. "
                    + $"Make it a column first, as in let v = {written}, and use that.",
                call
            );
        }

        return WholeTable(call, scope);
    }

    private static Value[] Values(Call call, Scope scope) => [.. call.Arguments.Select(scope.Evaluate)];

    private static Function Unnamed(string example, int least, int most, Func<Call, Scope, Value> apply) =>
        new(new Signature(example, least, most), (arguments, scope) => apply(arguments.Call, scope));

    private static Function ByRow(string example, Func<double, double> function) =>
        Unnamed(example, 1, 1, (call, scope) =>
            Value.Map(Values(call, scope), call.Function, call.Location, (x, i) => function(x[0][i]))
        );

    private static Function DatePart(string example, Func<DateOnly, int> part) =>
        new(new Signature(example, 1, 1), (arguments, scope) => Dates.Part(arguments, scope, part));

    private static Function Summariser(string name) =>
        new(new Signature($"{name}(x) or {name}(x, by = g)", 1, 1, "by"), Summary);

    private static Function Extreme(string example, Func<double, double, double> pick) =>
        new(new Signature(example, 1, 2, "by") { Nameless = 2 }, (arguments, scope) =>
            arguments["by"] is null && arguments.Given.Length == 2
                ? Pick(arguments.Call, scope, pick)
                : Summary(arguments, scope)
        );

    private static Function Shift(string example, int direction) =>
        new(new Signature(example, 1, 2, "n", "default"), (arguments, scope) =>
            PanelFunctions.Shift(arguments, scope, direction)
        );

    private static Function Running(string example, Func<double, double, double> next) =>
        Unnamed(example, 1, 1, (call, scope) => PanelFunctions.Accumulate(call, scope, next));

    private static Value Summary(Arguments arguments, Scope scope) =>
        arguments["by"] is null
            ? Value.Of(Summarisers.Of(arguments.Call.Function, arguments.Call, scope))
            : GroupSummaries.Of(arguments, scope);

    private static Value Pick(Call call, Scope scope, Func<double, double, double> pick) =>
        Values(call, scope)
            .Aggregate(
                (left, right) =>
                    Value.Map([left, right], call.Function, call.Location, (x, i) => pick(x[0][i], x[1][i]))
            );

    /// <summary>Kahan's form. That of .NET adds 1 first, and so loses the digits of a small x.</summary>
    private static double LogOfOnePlus(double x) =>
        (1 + x) switch
        {
            1 or double.PositiveInfinity => x,
            double sum => Math.Log(sum) * (x / (sum - 1)),
        };

    private static Value Scale(Call call, Scope scope)
    {
        double mean = Summarisers.Of("mean", call, scope);
        double deviation = Summarisers.Of("sd", call, scope);
        double unit = deviation > 0 ? deviation : 1;
        return Value.Map(Values(call, scope), "scale", call.Location, (x, i) => (x[0][i] - mean) / unit);
    }

    private static Value Missing(Call call, Scope scope)
    {
        (Column column, Shape shape) = scope.Evaluate(call.Arguments[0]);
        double[] isMissing = Vectors.Build(column.Length, i => column.IsMissing(i) ? 1 : 0);
        return new Value(new NumberColumn(isMissing) { IsLogical = true }, shape);
    }

    private static Value IfElse(Arguments arguments, Scope scope)
    {
        Call call = arguments.Call;
        Value[] values = [.. arguments.Given.Select(scope.Evaluate)];
        if (values[1..].All(value => value.Column is NumberColumn))
        {
            bool isLogical = values[1..].All(value => value.Column is NumberColumn { IsLogical: true });
            Value picked = Value.Map(
                values,
                "The condition of ifelse",
                call.Location,
                (x, i) => double.IsNaN(x[0][i]) ? double.NaN : x[x[0][i] != 0 ? 1 : 2][i],
                isLogical
            );
            return WithSpellings(picked, values);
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
        return Value.OfTexts([.. condition.Select(Pick)], shape);
    }

    /// <summary>Codes such as 042 and 0042 stay apart, whichever branch of ifelse they come from.</summary>
    private static Value WithSpellings(Value picked, Value[] values)
    {
        if (!values[1..].Any(branch => branch.Column is NumberColumn { Spellings: not null }))
        {
            return picked;
        }

        var result = (NumberColumn)picked.Column;
        NumberColumn[] given = [.. values.Select(value => (NumberColumn)value.Stretched(result.Length))];
        string? Spelling(double truth, int row) =>
            double.IsNaN(truth) ? null : given[truth != 0 ? 1 : 2].Spellings?[row];
        return picked with { Column = result with { Spellings = [.. given[0].Values.Select(Spelling)] } };
    }

    private static Value Sequence(Arguments arguments, Scope scope)
    {
        Call call = arguments.Call;
        double[] given = [.. arguments.Given.Select(argument => scope.Number(argument, "seq"))];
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

    private static Value Host(Call call, Scope scope, Func<double[], double> function) =>
        Value.Map(Values(call, scope), call.Function, call.Location, (x, i) =>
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

    private sealed record Function(Signature Signature, Func<Arguments, Scope, Value> Apply);
}
