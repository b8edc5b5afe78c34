using Ips.Cli.Interactive;
using Ips.Runtime.Scripting.Running;

namespace Ips.Tests.Language;

public sealed class ModelFunctionTests
{
    private static readonly RunOptions Study = new()
    {
        Tables = new Dictionary<string, Table> { ["study"] = Runs.Cohort },
    };

    [Fact]
    public void A_score_is_for_every_row_and_a_weight_for_the_model_s()
    {
        RunResult result = Runs.Ok(
            "model m = d ~ x1 | subset=x2 > 0, method=mle\nkeep x3 > 0\nlet p = score(m)\nlet w = weight(m)"
        );
        (Table data, Model model) = (result.Data!, result.Get<Model>("m"));
        double Score(double x) =>
            1 / (1 + Math.Exp(-model.Coefficients[0].Estimate - (model.Coefficients[1].Estimate * x)));
        Runs.Near(data["x1"].Select(Score), data["p"], 1e-12);
        Assert.Equal(data["x2"].Select(x => x <= 0), data["w"].Select(double.IsNaN));
        Assert.Equal(
            model.Weights.Where((_, i) => Runs.Smooth["x3"][model.Rows[i] - 1] > 0),
            data["w"].Where(double.IsFinite)
        );
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Each_of_several_arms_has_a_score()
    {
        RunResult result = Runs.Ok("model m = drug ~ x1 | arms=3, method=mle\nlet p = score(m, 'low')", Runs.Cohort);
        Runs.Near(result.Get<Model>("m").ScoresOf("low"), result.Data!["p"], 1e-12);
    }

    [Fact]
    public void Rows_with_no_weight_are_dropped_from_a_later_model()
    {
        RunResult result = Runs.Ok(
            "model a = d ~ x1 | subset=x2 > 0, method=mle\nmodel b = took ~ weight(a) | method=mle"
        );
        Assert.Equal(result.Get<Model>("a").Rows, result.Get<Model>("b").Rows);
    }

    [Theory]
    [InlineData("keep score(m) > 0.2 & score(m) < 0.8\nmodel n = d ~ x2", null)]
    [InlineData("keep score(m) > 0.99999\nmodel n = d ~ x2", null)]
    [InlineData("let w = weight(m)\nmodel n = d ~ x2 + ns(w, 2)\neffect e = ate(y) using m | by=score(m) > 0.5", null)]
    [InlineData("let p = score(m)\nmodel n = d ~ p + nothing", "no column 'nothing'")]
    [InlineData("let p = score(other)", "no result 'other'")]
    [InlineData("model n = d ~ score(n)", "no result 'n'")]
    [InlineData("model n = d ~ nothing\nlet p = score(n)", "no column 'nothing'")]
    [InlineData("let p = score(m, 'some')", "no arm 'some'")]
    [InlineData("model n = drug ~ x1 | arms=3\nlet p = score(n)", "score(n, \"low\")")]
    [InlineData("data study\nlet w = weight(m)", "another table")]
    [InlineData("data rows(5)\nlet p = score(m)", "In score(m): There is no column 'x1'")]
    public void A_check_finds_the_errors_that_need_no_fit_and_no_others(string statements, string? words)
    {
        RunResult result = Script.Compile($"data study\nmodel m = d ~ x1\n{statements}").Check(Study);
        Assert.Empty(result.Warnings);
        if (words is null)
        {
            Assert.Empty(result.Errors);
            return;
        }

        Assert.Contains(words, Assert.Single(result.Errors).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Each_repetition_has_its_own_model_and_sees_those_outside()
    {
        const string Text = """
            data study
            model outer = d ~ x1 | method=mle
            model m = d ~ x2 | method=mle
            simulate s | reps=4 {
                let d = score(outer) > uniform()
                model m = d ~ x1 | method=mle
                let gap = d - score(m)
                csharp { if (Math.Abs(Data["gap"].Sum()) > 1e-6) throw new Exception("not this repetition's score"); }
                keep weight(m) < 20
                model again = d ~ x1 | method=mle
                effect e = ate(y) using again | truth=0
            }
            """;
        Script script = Script.Compile(Text, new ScriptOptions { AllowCSharp = true });
        Runs.Succeeded(script.Check(Study));
        Assert.Empty(Runs.Succeeded(script.Run(Study)).Warnings);
    }

    [Fact]
    public void A_repetition_whose_model_fails_is_counted_and_does_not_stop_the_run()
    {
        RunResult result = Runs.Ok(
            """
            model m = d ~ x1 | method=mle
            simulate s | reps=12 {
                let d = d * (first(uniform(), 1) < 0.5)
                model m = d ~ x1 | method=mle
                let p = score(m)
                effect e = ate(p) using m | truth=0
            }
            """
        );
        Assert.Contains(result.Warnings, warning => warning.Message.Contains("two values", StringComparison.Ordinal));
        Assert.Single(result.Get<Simulation>("s").Rows);
    }

    [Theory]
    [InlineData("let p = score(fi", "fitted")]
    [InlineData("model n = d ~ ns(x1, kn", "knots = ")]
    [InlineData("effect e = ate(y) using fitted | by=cut(x1, [0, 1], ri", "right = ")]
    [InlineData("let g = rel", "relevel(")]
    public void The_prompt_completes_models_and_arguments(string text, string word)
    {
        using var session = new InteractiveSession(new ScriptOptions(), Study);
        Assert.Empty(session.Submit("data study\nmodel fitted = d ~ x1 | method=mle", default));
        Assert.Equal([word], new Completion(session).At(text, text.Length));
    }
}
