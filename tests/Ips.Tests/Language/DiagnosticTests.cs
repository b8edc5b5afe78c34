using System.Text.Json.Nodes;
using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;

namespace Ips.Tests.Language;

public sealed class DiagnosticTests
{
    [Fact]
    public void One_check_reports_mistakes_of_syntax_names_and_data() =>
        Assert.Equal(
            "2 unmatched, 3 syntax, 4 unknown-option, 5 unknown-name, 6 unknown-name",
            Errors(
                """
                model a = d ~ (x1 + x2
                model b = d ~ x1 + * x2
                model c = d ~ x1 | wieght=exp
                model e = d ~ nothing
                show absent
                effect f = ate(y) using a, b, c
                """
            )
        );

    [Theory]
    [InlineData("let v = (1\nlet w = v + 1\nmodel m = d ~ w\nlet u = nothing", "2 unmatched, 5 unknown-name")]
    [InlineData("let v = nothing\nmodel m = d ~ v\nmodel n = d ~ other", "2 unknown-name, 4 unknown-name")]
    [InlineData("terms t = x1 + v\nlet v = * 2\nmodel m = d ~ t", "3 syntax")]
    [InlineData("terms t = x1 +\nmodel m = d ~ t\nmodel n = d ~ nothing", "2 syntax, 4 unknown-name")]
    [InlineData("param a = )\nparam b = a + 1\nlet v = b", "2 unmatched")]
    [InlineData("param a = b\nlet v = a\nlet w = nothing", "2 unknown-name, 4 unknown-name")]
    [InlineData("keep x1 >> 0\nmodel m = d ~ log(x1)\nmodel n = d ~ nothing", "2 syntax, 4 unknown-name")]
    [InlineData("let v = \"open\nlet w = 2 2", "2 unmatched, 3 syntax")]
    [InlineData("let v = log(x1,\nmodle m = d ~ x1\nshow m\nplot m | to=\"m.svg\"", "2 unmatched, 3 unknown-statement")]
    [InlineData("gen v = 1\nw <- 2\nmodel m = d ~ v + w", "2 unknown-statement, 3 unknown-statement")]
    [InlineData("}\nshow absent", "2 unmatched, 3 unknown-name")]
    [InlineData("data \"absent.csv\" | skp=1\nlet v = other", "2 unknown-option")]
    [InlineData("block b { model m = d ~ x1 }\ndo c\ntest m\nlet v = )", "3 unknown-name, 5 unmatched")]
    [InlineData("simulate s {\nmodel m = d ~ x1\neffect e = ate(y) using m | trut=1\n}\nshow s", "4 unknown-option")]
    [InlineData("simulate s | rep=2 {\ntest absent\n}\nshow s", "2 unknown-option, 3 unknown-name")]
    [InlineData("simulate s {\nlet v = * 2", "2 unmatched, 3 syntax")]
    [InlineData("model m = d ~ (x1\ncsharp { Print(m.Objective); }", "2 unmatched")]
    [InlineData("csharp { Print(absent); }\nlet v = (1", "2 csharp, 3 unmatched")]
    [InlineData("model m = d ~ (x1\neffect e = aet(y) using m", "2 unmatched, 3 unknown-name")]
    public void One_mistake_neither_hides_nor_causes_another(string statements, string errors) =>
        Assert.Equal(errors, Errors(statements));

    [Theory]
    [InlineData("let test = x1\nlet v = (1 +\n test * 2)")]
    [InlineData("let describe = x1\nlet v = 1 +\n describe\nlet w = max(\n describe,\n v\n)")]
    [InlineData("let keep = x1\nlet v = x2 > 0 &\n keep != 1")]
    public void A_column_with_a_keyword_s_name_may_start_a_continued_line(string statements) =>
        Assert.Equal("", Errors(statements));

    [Theory]
    [InlineData("model m = d ~ x1 | wieght=exp", "wieght", "weight")]
    [InlineData("model m = d ~ x1 | weight=pro", "pro", "proj")]
    [InlineData("modle m = d ~ x1", "modle", "model")]
    [InlineData("let v = 1 + sqtr(x1)", "sqtr", "sqrt")]
    [InlineData("let `a long name` = 1\nlet v = `a lnog name`", "`a lnog name`", "`a long name`")]
    [InlineData("model first = d ~ x1\nshow frist", "frist", "first")]
    [InlineData("model m = d ~ x1 | method=mle, weight=exp", "weight=exp", null)]
    [InlineData("let v = 1 + log(x1, 2) + 3", "log(x1, 2)", null)]
    [InlineData("keep -x1 + (x2 * 2) # note", "-x1 + (x2 * 2)", null)]
    [InlineData("let v = [1, 2]", "[1, 2]", null)]
    public void An_error_underlines_its_span_and_carries_what_was_meant(string statements, string span, string? meant)
    {
        Diagnostic error = Runs.Error(statements);
        Assert.Equal(error.Line, error.EndLine);
        Assert.Equal(span, statements.Split('\n')[^1][(error.Column - 1)..(error.EndColumn - 1)]);
        Assert.EndsWith(" " + new string('^', span.Length), error.ToString(), StringComparison.Ordinal);
        Assert.Equal(meant, error.Replacements.SingleOrDefault());
        Assert.Equal((Severity.Error, null), (error.Severity, error.Code));
    }

    [Fact]
    public void The_span_of_every_expression_parses_to_that_expression()
    {
        const string Text = "!(a +  -b^2 ) * f( [1, 'x y'] , # note\n g() ) / `c d`:. >= 1e-3 || NA";
        Assert.All(Parse(Text).Descendants(), node =>
            Assert.Equal(node.ToString(), Parse(Text[node.Location.Offset..node.Location.End]).ToString())
        );
    }

    [Fact]
    public void The_JSON_has_codes_and_spans()
    {
        JsonNode json = Runs.Try("model m = d ~ x1^2 +\n  x2 # note\nlet v = nothing").Json();
        static string Place(JsonNode entry) =>
            $"{entry["code"]} {entry["line"]}:{entry["column"]} to {entry["end_line"]}:{entry["end_column"]}";
        Assert.Equal("idle-term 2:1 to 3:5", Place(json["warnings"]![0]!));
        Assert.Equal("unknown-name 4:9 to 4:16", Place(json["errors"]![0]!));
    }

    [Theory]
    [InlineData("test m | reps=10", "draws=", "bootstrap=")]
    [InlineData("effect e = ate(y) using m | reps=10", "bootstrap=", "on the effect")]
    [InlineData("effect e = ate(y) using m | cluster=school", "on the model", "Did you mean")]
    [InlineData("model n = d ~ x1 | weight=logit", "The choices are", "method=mle")]
    [InlineData("model n = d ~ x1 | weight=logit", "link=", "sampling=")]
    [InlineData("model n = d ~ x1 | weight=pay", "sampling=", "link=")]
    [InlineData("model n = d ~ x1 | family=binomial", "link=", "belongs")]
    [InlineData("balance m | weight=pay", "The choices are", "sampling=")]
    [InlineData("plot m | family=binomial", "The options are", "link=")]
    [InlineData("let v = x1 ** 2", "written ^", "||")]
    [InlineData("let v = x1 + * 2", "found '*'", "written ^")]
    public void A_hint_suits_what_was_typed_and_where(string statement, string hint, string wrongHint)
    {
        string message = Runs.Error($"model m = d ~ x1\n{statement}").Message;
        Assert.Contains(hint, message, StringComparison.Ordinal);
        Assert.DoesNotContain(wrongHint, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("let v = (1 +", true)]
    [InlineData("let v = 1 +", true)]
    [InlineData("simulate s {\nlet v = 1", true)]
    [InlineData("csharp { if (true) { }", true)]
    [InlineData("regress r = y ~ d using", true)]
    [InlineData("let v = 1) +", false)]
    [InlineData("let v = (\"open", false)]
    [InlineData("let v = (1\nlet w = 2", false)]
    public void A_prompt_asks_for_more_only_when_more_could_help(string text, bool needsMore) =>
        Assert.Equal(needsMore, ScriptParser.NeedsMore(text));

    private static Expression Parse(string text) => ScriptParser.ParseExpression(new SourceText("test", text));

    /// <summary>The line and code of each error that a check finds. The statements start on line 2.</summary>
    private static string Errors(string statements)
    {
        Script script = Script.Compile($"data study\n{statements}", new ScriptOptions { AllowCSharp = true });
        RunResult result = script.Check(
            new RunOptions { Tables = new Dictionary<string, Table> { ["study"] = Runs.Smooth } }
        );
        return string.Join(", ", result.Errors.Select(error => $"{error.Line} {error.Id}"));
    }
}
