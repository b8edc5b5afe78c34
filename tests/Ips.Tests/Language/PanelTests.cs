using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Running;

namespace Ips.Tests.Language;

public sealed class PanelTests
{
    private const double NA = double.NaN;
    private const string Declared = "panel id | time=t\n";

    /// <summary>Unit a has every period, b lacks the second, and c comes in at the third.</summary>
    private static readonly Table Long = new Table(9)
        .With("id", ["a", "a", "a", "a", "b", "b", "b", "c", "c"])
        .With("t", [1, 2, 3, 4, 1, 3, 4, 3, 4])
        .With("x", [3, 1, 4, 2, 5, 9, 7, 6, 8])
        .With("gappy", [1, NA, 3, 5, 2, 4, 6, NA, NA])
        .With("word", ["p", "q", "r", "s", "t", "u", "v", "w", null])
        .With("coded", new NumberColumn([1, 2, 2, 1, 2, 1, 1, 2, 2]) { Labels = Answers, Title = "Smokes" });

    private static Dictionary<double, string> Answers => new() { [1] = "no", [2] = "yes" };

    [Theory]
    [InlineData("lag(x)", new[] { NA, 3, 1, 4, NA, NA, 9, NA, 6 })]
    [InlineData("lag(x, 2)", new[] { NA, NA, 3, 1, NA, 5, NA, NA, NA })]
    [InlineData("lead(x)", new[] { 1, 4, 2, NA, NA, 7, NA, 8, NA })]
    [InlineData("lead(x, n = 3, default = -1)", new[] { 2.0, -1, -1, -1, 7, -1, -1, -1, -1 })]
    [InlineData("lag(gappy, default = 0)", new[] { 0, 1, NA, 3, 0, 0, 4, 0, NA })]
    [InlineData("lag(x, default = x)", new[] { 3.0, 3, 1, 4, 5, 9, 9, 6, 6 })]
    [InlineData("cumsum(x)", new[] { 3.0, 4, 8, 10, 5, 14, 21, 6, 14 })]
    [InlineData("cummax(x)", new[] { 3.0, 3, 4, 4, 5, 9, 9, 6, 8 })]
    [InlineData("cummax(gappy)", new[] { 1, NA, NA, NA, 2, 4, 6, NA, NA })]
    [InlineData("lag(cumsum(x > 2))", new[] { NA, 1, 1, 2, NA, NA, 2, NA, 1 })]
    [InlineData("mean(gappy, by = id)", new[] { 3, 3, 3, 3, 4, 4, 4, NA, NA })]
    [InlineData("sum(gappy, by = id)", new[] { 9, 9, 9, 9, 12, 12, 12, NA, NA })]
    [InlineData("sd(gappy, by = id)", new[] { 2, 2, 2, 2, 2, 2, 2, NA, NA })]
    [InlineData("median(gappy, by = id)", new[] { 3, 3, 3, 3, 4, 4, 4, NA, NA })]
    [InlineData("min(x, by = t)", new[] { 3.0, 1, 4, 2, 3, 4, 2, 4, 2 })]
    [InlineData("max(x, by = gappy > 2)", new[] { 5, NA, 9, 9, 5, 9, 9, NA, NA })]
    [InlineData("count(by = id)", new[] { 4.0, 4, 4, 4, 3, 3, 3, 2, 2 })]
    [InlineData("count(by = id:(gappy > 2))", new[] { 1, NA, 2, 2, 1, 2, 2, NA, NA })]
    [InlineData("pmin(x, gappy, 4)", new[] { 1, NA, 3, 2, 2, 4, 4, NA, NA })]
    [InlineData("pmax(x, 5)", new[] { 5.0, 5, 5, 5, 5, 9, 7, 6, 8 })]
    public void A_function_gives_its_values_in_any_order_of_rows(string expression, double[] expected)
    {
        int[][] orders =
        [
            [0, 1, 2, 3, 4, 5, 6, 7, 8],
            [8, 2, 5, 0, 7, 3, 6, 1, 4],
        ];
        Assert.All(orders, order =>
            Assert.Equal(
                order.Select(row => expected[row]),
                Runs.Ok($"{Declared}let v = {expression}", Long.Pick(order)).Data!["v"]
            )
        );
    }

    [Theory]
    [InlineData("sum(gappy)", 21)]
    [InlineData("log1p(1e-12)", 9.999999999995e-13)]
    [InlineData("log1p(1)", 0.6931471805599453)]
    [InlineData("asinh(0.75)", 0.6931471805599453)]
    [InlineData("ceiling(-1.5)", -1)]
    public void A_plain_function_is_as_in_R(string expression, double expected) =>
        Runs.Near(expected, Assert.Single(Long.Numbers(expression)), 1e-14);

    [Fact]
    public void A_lag_keeps_the_labels_of_values()
    {
        const string Lets = "let w = lag(word, default = \"none\")\nlet c = lag(coded, default = \"no\")";
        Table table = Runs.Ok(Declared + Lets, Long).Data!;
        Assert.Equal(["none", "p", "q", "r", "none", "none", "u", "none", "w"], table.Text("w"));
        Assert.Equal(["no", "no", "yes", "yes", "no", "no", "no", "no", "yes"], table.Text("c"));
        Assert.Null(table.Find("c")!.Title);
    }

    [Fact]
    public void The_periods_outlast_a_keep()
    {
        const string Keep = "keep t != 2 & id == \"a\"\n";
        Assert.Equal([NA, NA, 4], Runs.Ok($"{Declared}{Keep}let v = lag(x)", Long).Data!["v"]);
        Assert.Equal([NA, 3, 4], Runs.Ok($"{Keep}{Declared}let v = lag(x)", Long).Data!["v"]);
        Assert.Equal([4, 8], Runs.Ok($"{Declared}keep x > lag(x)", Long).Data!["x"]);
    }

    [Theory]
    [InlineData("let v = lag(x, default = 0)", "in 1 row: id 'b' has no row at t 2")]
    [InlineData("let v = cumsum(x)", "in 1 unit: id 'b' has no row at t 2")]
    [InlineData("keep t > 2\nlet v = cummax(x)", "in 2 units: id 'a' has no row at t 1")]
    [InlineData("keep t < 4\nlet v = lead(x, default = 0)", "in 4 rows: id 'a' has no row at t 4")]
    public void Passing_over_a_gap_is_warned_of(string statements, string words) =>
        Assert.Contains(words, Runs.Ok(Declared + statements, Long).Warning("panel-gap"), StringComparison.Ordinal);

    [Theory]
    [InlineData("let v = lag(x)")]
    [InlineData("keep id != \"b\"\nlet v = lag(x, default = 0) + cumsum(gappy)")]
    public void The_ends_of_a_history_are_not(string statements) =>
        Assert.Empty(Runs.Ok(Declared + statements, Long).Warnings);

    [Theory]
    [InlineData("panel id | time=coded", "id 'a' has more than one row at coded no: rows 1 and 4")]
    [InlineData("panel id | time=gappy", "gappy is missing in row 2, where id is 'a'")]
    [InlineData("panel word | time=t", "word is missing in row 9, where t is '4'")]
    [InlineData("panel x | time=id", "a number or an ISO date")]
    [InlineData("let u = 1 / (t - 1)\npanel id | time=u", "infinite")]
    [InlineData("panel t | time=t", "both the unit and the time")]
    [InlineData("panel id", "needs time=")]
    [InlineData("panel \"id\" | time=t", "no double quotes")]
    [InlineData("panel id | time=t + 1", "with let")]
    [InlineData("panel idd | time=t", "Did you mean 'id'")]
    [InlineData("let v = lag(x)", "panel county | time=year")]
    [InlineData(Declared + "data study\nlet v = cumsum(x)", "panel county | time=year")]
    [InlineData(Declared + "let t = t - 1", "the panel's time")]
    [InlineData(Declared + "let v = lag(x, -1)", "whole number")]
    [InlineData(Declared + "let v = lag(word, default = 0)", "double quotes")]
    [InlineData(Declared + "let v = lag(coded, default = \"yse\")", "Did you mean 'yes'")]
    [InlineData("let v = mean(x, by = t + coded)", "by = t:coded")]
    [InlineData("let v = mean(x, by = \"id\")", "without quotes")]
    [InlineData("let v = mean(x, id)", "mean(x, by = g)")]
    [InlineData("let v = min(x, t, by = id)", "pmin")]
    [InlineData("let v = count(id)", "count(by = g)")]
    [InlineData("xtset id t", "panel county | time=year")]
    [InlineData("bysort id: egen m = mean(x)", "mean(x, by = g)")]
    [InlineData("let v = L2.x", "lag(x, 2)")]
    [InlineData("let v = D.x", "x - lag(x)")]
    public void A_mistake_is_told_its_fix(string statements, string words) =>
        Assert.Contains(words, Runs.Error(statements, Long).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("model m = d ~ x1 + lag(x2)", "lag(x2)")]
    [InlineData("model m = d ~ I(x1 - mean(x1, by = id))", "mean(x1, by = id)")]
    [InlineData("model m = d ~ ns(cumsum(x1), 2)", "cumsum(x1)")]
    [InlineData("model m = cummax(d) ~ x1", "cummax(d)")]
    [InlineData("model m = d ~ x1 | method=mle\neffect e = ate(lead(y)) using m", "lead(y)")]
    [InlineData("model m = d ~ x1 | method=mle\neffect e = ate(y) using m | adjust=lag(x2)", "lag(x2)")]
    [InlineData("model m = d ~ x1 | method=mle\neffect e = ate(y) using m | by=count(by = id)", "count(by = id)")]
    [InlineData("model m = d ~ x1 | method=mle\nregress r = y ~ d + lag(d) using m", "lag(d)")]
    public void A_model_s_rows_are_refused_with_the_let_to_write(string statements, string call)
    {
        Diagnostic error = Runs.Error($"let id = ceiling(row() / 5)\nlet t = row() - 5 * id\n{Declared}{statements}");
        Assert.Contains($"let v = {call},", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_statement_says_what_it_found()
    {
        Assert.Equal(
            "Panel of 3 units (id) and 4 periods (t, 1 to 4): unbalanced, with 9 of 12 possible rows.\n",
            Runs.Text(Declared, Long)
        );
        Assert.EndsWith(": balanced.\n", Runs.Text("keep t > 2\nlet t = t / 10\n" + Declared, Long));
        Assert.DoesNotContain("uneven", Runs.Text("let t = t / 10\n" + Declared, Long));
        Assert.Contains("unevenly spaced (1, 3, 4)", Runs.Text("keep t != 2\n" + Declared, Long));
    }

    [Fact]
    public void CSharp_ends_the_panel_only_by_changing_it()
    {
        const string Lag = "\nlet v = lag(x)";
        RunResult kept = Runs.Ok(Declared + "csharp { Data = Data.Where(i => i < 2); }" + Lag, Long);
        Assert.Equal([NA, 3], kept.Data!["v"]);

        RunResult ended = Runs.Try(Declared + "csharp { Data = Data.With(\"t\", Data[\"x\"]); }" + Lag, Long);
        Assert.Contains("no longer a panel", ended.Warning("panel-ended"));
        Assert.Contains("needs each row's unit and time", ended.Errors[0].Message);
    }

    [Fact]
    public void A_repetition_starts_from_the_panel_and_leaves_it_alone()
    {
        RunResult result = Runs.Ok(
            """
            let id = ceiling(row() / 5)
            let t = row() - 5 * id
            panel id | time=t
            simulate s | reps=2 {
                let z = lag(x1, default = 0) + normal()
                panel t | time=id
                model m = d ~ z | method=mle
                effect e = ate(y) using m | truth=0
            }
            let v = cumsum(1)
            """
        );
        Assert.Equal([1, 2, 3, 4, 5, 1], result.Data!["v"].Take(6));
    }

    [Fact]
    public void The_prompt_takes_a_lag()
    {
        using var output = new StringWriter();
        var options = new RunOptions
        {
            Output = output,
            Tables = new Dictionary<string, Table> { ["study"] = Long },
        };
        using var session = new InteractiveSession(new ScriptOptions(), options);
        Assert.Empty(session.Submit($"data study\n{Declared}lag(x)", default));
        Assert.Contains("9 rows: NA, 3, 1, 4", output.ToString());
    }

    [Fact]
    public void A_column_or_a_host_s_function_keeps_its_name()
    {
        const string Lets = "let panel = 1\nlet lag = 2\nlet v = lag(lag) +\n  panel";
        var options = new ScriptOptions
        {
            Functions = new Dictionary<string, Func<double[], double>> { ["lag"] = x => 10 * x[0] },
        };
        Assert.Equal(21, Runs.Ok(Lets, Long, options).Data!["v"][0]);
    }

    [Fact]
    public void A_subset_is_located_with_no_empty_unit()
    {
        Table shuffled = Long.Pick([8, 2, 5, 0, 7, 3, 6, 1, 4]);
        Scope scope = new Scope { Table = shuffled }.WithPanel("id", "t");
        PanelRows rows = scope.Panel!.Locate(shuffled.Take([0, 1, 3, 4]));
        Assert.Equal([1, 0, 0, 1], rows.UnitOf);
        Assert.Equal([3, 2, 0, 2], rows.PeriodOf);
        Assert.Equal([2, 1, 3, 0], rows.Sorted);
        Assert.Equal(["a", "c"], Enumerable.Range(0, rows.UnitCount).Select(rows.UnitLabel));
        Assert.Equal((1, -1), (rows.RowAt(0, 2), rows.RowAt(0, 1)));
        Assert.Null((scope with { Table = Long }).Panel);
    }

    [Fact]
    public void Dates_are_days_and_keep_their_spelling()
    {
        Table table = new Table(3).With("id", [1, 1, 1]).With("t", ["1970-03-01", "1970-01-01", "1970-02-01"]);
        PanelLayout panel = new Scope { Table = table }
            .WithPanel("id", "t")
            .Panel!;
        Assert.Equal([0, 31, 59], panel.Times);
        Assert.Equal(("1970-02-01", true, false), (panel.TimeLabel(1), panel.AreDates, panel.IsEven));

        var source = ScriptParser.ParseExpression(new SourceText("test", "first"));
        Assert.Equal([14, NA, 0], panel.TimesOf(new TextColumn(["1970-01-15", null, "0"]), source));
        Assert.Equal((1, 1, 3), (panel.PeriodFrom(14), panel.PeriodFrom(31), panel.PeriodFrom(60)));
    }
}
