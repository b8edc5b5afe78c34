using System.Text;

namespace Ips.Tests.Language;

public sealed class ParserTests
{
    [Fact]
    public void A_formula_parses_with_no_data()
    {
        ModelSpec spec = ModelSpec.Parse("D ~ x1 + x2 + x1:x2 | weight=exp");
        Assert.Equal("D", spec.Treatment);
        Assert.Equal(["x1", "x2", "x1:x2"], spec.Terms);
        Assert.Equal("exp", spec.Options["weight"]);
    }

    [Theory]
    [InlineData("-2^2", -4)]
    [InlineData("2^3^2", 512)]
    [InlineData("2^-1", 0.5)]
    [InlineData("!1 == 2", 1)]
    [InlineData("1 - 2 - 3", -4)]
    [InlineData("8 / 4 / 2", 1)]
    [InlineData("true || false & false", 1)]
    [InlineData("(2 > 1) + (\"a\" == \"a\")", 2)]
    [InlineData("max(seq(0.1, 0.3, 0.1))", 0.3)]
    [InlineData("ifelse(missing(NA), min(4, 1e1), 0)", 4)]
    [InlineData("1 +  # a comment\n 2\n # another\n + 3", 6)]
    public void Expressions_have_R_s_precedence(string expression, double value) =>
        Assert.Equal(value, Runs.Ok($"let v = {expression}").Data!["v"][0]);

    [Theory]
    [InlineData("keep x1 > 0 | x2 > 0", 2, 13, "||")]
    [InlineData("modle m = d ~ x1", 2, 1, "'model'")]
    [InlineData("model m = d ~ x1 | wieght=exp", 2, 20, "'weight'")]
    [InlineData("model m = d ~ x1 | weight=pro", 2, 27, "'proj'")]
    [InlineData("model m = d ~ x1\neffect e = ate(y) using n", 3, 25, "m")]
    [InlineData("model m = d ~ x1\neffect e = ate(pya) using m", 3, 16, "'pay'")]
    [InlineData("model m = d ~ x1\nmodel m = d ~ x2", 3, 7, "already")]
    [InlineData("model m.1 = d ~ x1", 2, 7, "C# identifier")]
    [InlineData("param x1 = 2\nlet v = x1", 3, 9, "both a column and a param")]
    [InlineData("gen v = 1", 2, 1, "let x")]
    [InlineData("keep if x1 > 0", 2, 9, "no if")]
    [InlineData("let v <- 1", 2, 5, "in place of <-")]
    [InlineData("keep x1 != NA", 2, 9, "!missing(x)")]
    [InlineData("model m = d ~ i.school", 2, 15, "factor(school)")]
    [InlineData("model m = d ~ x1 | method=probit", 2, 27, "link=probit")]
    [InlineData("model m = d ~ x1\neffect e = qte(y) using m | at=0.2, 0.5", 3, 37, "square brackets")]
    [InlineData("let v = (1 + 2", 2, 9, "(")]
    public void An_error_has_its_place_and_the_likely_fix(string statements, int line, int column, string fix)
    {
        Diagnostic error = Runs.Error(statements);
        Assert.Equal((line, column), (error.Line, error.Column));
        Assert.Contains(fix, error.Message, StringComparison.Ordinal);
        Assert.StartsWith($"script:{line}:{column}: error: ", error.ToString(), StringComparison.Ordinal);
        Assert.Contains($"\n    {new string(' ', column - 1)}^", error.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Past_a_limit_the_refusal_is_short()
    {
        Table wide = new(
            2,
            Enumerable
                .Range(0, 10_000)
                .Select(j => KeyValuePair.Create($"c{j}", (Runtime.Data.Column)new Runtime.Data.NumberColumn([0, 1])))
        );
        Diagnostic[] errors =
        [
            Runs.Error($"let v = {new string('(', 200_000)}1{new string(')', 200_000)}"),
            Runs.Error($"let v = {new string('-', 200_000)}1"),
            Runs.Error($"let v = 2{string.Concat(Enumerable.Repeat("^2", 200_000))}"),
            Runs.Error($"csharp {{ var v = {new string('(', 200_000)}1{new string(')', 200_000)}; }}"),
            Runs.Error("model m = c0 ~ (.)^12", wide),
            Runs.Error("data rows(1e13)"),
            Runs.Error(new string(' ', 5_000_000)),
            Runs.Error(
                "block b0 { let v = 1 }\n"
                    + string.Concat(Enumerable.Range(0, 60).Select(i => $"block b{i + 1} {{\ndo b{i}\ndo b{i}\n}}\n"))
            ),
        ];
        Assert.All(errors, error => Assert.Contains("limit", error.Message, StringComparison.Ordinal));
        Assert.All(errors, error => Assert.InRange(error.ToString().Length, 1, 600));
    }

    [Fact]
    public void A_formula_of_ten_thousand_terms_parses() =>
        Assert.Equal(
            10_000,
            ModelSpec.Parse("d ~ " + string.Join(" + ", Enumerable.Range(0, 10_000).Select(j => $"x{j}"))).Terms.Count
        );

    [Theory]
    [InlineData(
        """
            param k = 2 # note
            keep x1 > -2 & !missing(y)
            let `a b` = ifelse(x2 > 0, "up", "down")
            terms t = (x1 + `a b`)^2 - 1 + poly(x3, k) + I(x4^2) / factor(took)
            block b { model m = d ~ t | method=mle, cluster=school, subset=s > 0 }
            do b
            effect e = qte(y) using m | at=seq(0.2, 0.8, 0.3), band=uniform, truth=[1, 2, 3]
            simulate s | reps=2 { test m | draws=3 }
            balance m
            show e
            describe
            """
    )]
    [InlineData(
        """
            label x1 = "One"
            let g = cut(x2, quantile(x2, [0, 0.5, 1]), include.lowest = true)
            let when = year(date("31/01/2020", "dmy")) %in% [2020, 1]
            model m = d ~ ns(x1, 2) + relevel(factor(took), "1") | target=treated, method=cbps
            let p = score(m) * weight(m)
            effect e = att(y) using m | contrast=ratio, by=g, adjust=bs(x3, 4), observed=x1
            effect a = att(y) using m
            effect v = rmst(exp(x3), x4 > -1) using m | at=0.5, among=treated
            regress r = Surv(exp(x3), x4 > -1) ~ d using m | trim=0.01
            sensitivity a | gamma=[1.5, 2]
            show m, e | digits=2, terms=x4
            """
    )]
    public void A_mutated_script_gives_a_result_or_a_diagnostic(string seed)
    {
        string[] pieces =
        [
            .. "(){}[]\"`|~=,.:^-+*/#!&\\\n0 \0\uD800".Select(c => c.ToString()),
            "1e999",
            "NA",
            "[]",
            "\"\"",
            "csharp",
            " using ",
            "data",
            "0.5",
            "m",
            "x1",
        ];
        var random = new Random(11);
        var options = new RunOptions
        {
            Output = TextWriter.Null,
            Threads = 1,
            Tables = new Dictionary<string, Table> { ["study"] = Runs.Smooth.Where(i => i < 80) },
        };
        int ran = 0;
        for (int trial = 0; trial < 5 * Data.MutationTests.Count; trial++)
        {
            var text = new StringBuilder(seed);
            for (int edits = random.Next(1, 3); edits > 0; edits--)
            {
                int at = random.Next(text.Length - 6);
                text.Remove(at, random.Next(5))
                    .Insert(at, random.Next(4) == 0 ? "" : pieces[random.Next(pieces.Length)]);
            }

            Script script = Script.Compile($"data study\n{text}", new ScriptOptions { Files = FilePolicy.None });
            RunResult result = script.Run(options);
            Assert.True(
                script.Check(options).Succeeded || !result.Succeeded,
                $"The check refuses a script that runs:\n{text}"
            );
            Assert.All(result.Errors, error => Assert.True(error.Line > 0, $"{error}\n{text}"));
            Assert.NotNull(result.Json()["errors"]);
            ran += result.Succeeded ? 1 : 0;
        }

        Assert.InRange(ran, 20, 2000);
    }
}
