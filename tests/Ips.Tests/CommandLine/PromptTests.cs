using Ips.Cli.Interactive;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Running;

namespace Ips.Tests.CommandLine;

public sealed class PromptTests
{
    [Theory]
    [InlineData("let a = normal() + absent")]
    [InlineData("csharp { Random.NextDouble(); throw new Exception(); }")]
    [InlineData("csharp { held.NextDouble(); throw new Exception(); }")]
    public void A_failed_statement_leaves_the_random_stream_where_it_was(string failing) =>
        Assert.Equal(DrawsAfter(null), DrawsAfter(failing));

    [Theory]
    [InlineData("mean(age)", "6.5")]
    [InlineData("1 / 3", "0.3333333")]
    [InlineData("2^40", "1099511627776")]
    [InlineData("max(age) > 3", "true")]
    [InlineData("age", "12 rows: 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, ...")]
    [InlineData("[1, NA]", "[1, NA]")]
    [InlineData("\"a\"", "\"a\"")]
    [InlineData("min(age)\nkeep age > 4\n(min(age)) # now", "1\n5")]
    public void A_bare_expression_prints_its_value(string typed, string printed)
    {
        using var output = new StringWriter();
        using var session = new InteractiveSession(new ScriptOptions(), new RunOptions { Output = output });
        Assert.Empty(session.Submit("data rows(12)\nlet age = row()\n" + typed, default));
        Assert.Equal(printed + "\n", output.ToString());
    }

    [Theory]
    [InlineData("mean(aeg)", "'age'")]
    [InlineData("descibe", "'describe'")]
    [InlineData("normal()", "let")]
    [InlineData("x = 1", "let")]
    [InlineData("x <- 1", "let")]
    public void A_wrong_line_is_told_its_fix(string typed, string fix)
    {
        using var session = new InteractiveSession(new ScriptOptions(), new RunOptions());
        Assert.Empty(session.Submit("data rows(12)\nlet age = row()", default));
        Assert.Contains(fix, Assert.Single(session.Submit(typed, default)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("block b {\nlet y = 2 * y\nlet z = absent\n}", "do b")]
    [InlineData("", "csharp { Data = new Table(3); throw new Exception(); }")]
    [InlineData("block b {\ndata rows(3)\nlet z = absent\n}", "do b")]
    public void A_failed_statement_leaves_the_imputed_copies_as_they_were(string before, string failing)
    {
        const string Study = """
            data rows(80)
            let x = ifelse(uniform() < 0.3, NA, normal())
            let d = uniform() < 0.5
            let y = d + normal()
            impute x + d + y | copies=3

            """;
        string Effect(bool fails)
        {
            using var output = new StringWriter();
            using var session = new InteractiveSession(
                new ScriptOptions { AllowCSharp = true },
                new RunOptions { Output = output }
            );
            Assert.Empty(session.Submit(Study + before, default));
            Assert.Equal(fails, session.Submit(fails ? failing : "", default).Count > 0);
            Assert.Empty(session.Submit("model m = d ~ x | method=mle\neffect e = ate(y) using m", default));
            return output.ToString();
        }

        Assert.Equal(Effect(fails: false), Effect(fails: true));
    }

    [Fact]
    public void Help_lists_every_function() =>
        Assert.All(Functions.Names, name =>
            Assert.Contains($"\n  {name}(", Help.On("functions"), StringComparison.Ordinal)
        );

    [Theory]
    [InlineData("de", "describe")]
    [InlineData("help fu", "functions")]
    [InlineData("mea", "mean(")]
    [InlineData("mean(ag", "age")]
    [InlineData("model m = age ~ age | meth", "method=")]
    [InlineData("plot m | absolute=t", "true")]
    [InlineData("plot m | counts=f", "false")]
    public void Tab_completes_statements_and_expressions(string typed, string word)
    {
        using var session = new InteractiveSession(new ScriptOptions(), new RunOptions());
        Assert.Empty(session.Submit("data rows(12)\nlet age = row()", default));
        Assert.Equal([word], new Completion(session).At(typed, typed.Length));
    }

    private static string DrawsAfter(string? failing)
    {
        using var output = new StringWriter();
        using var session = new InteractiveSession(
            new ScriptOptions { AllowCSharp = true },
            new RunOptions { Output = output }
        );
        Assert.Empty(session.Submit("data rows(3) | seed=4\ncsharp { var held = Random; }", default));
        if (failing is not null)
        {
            Assert.NotEmpty(session.Submit(failing, default));
        }

        Assert.Empty(
            session.Submit("let b = normal()\ncsharp { Print(Data[\"b\"][0]); Print(held.NextDouble()); }", default)
        );
        return output.ToString();
    }
}
