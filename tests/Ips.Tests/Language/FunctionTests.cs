using Ips.Runtime.Data;
using Ips.Runtime.Scripting.Checkpoints;

namespace Ips.Tests.Language;

public sealed class FunctionTests
{
    private static readonly Table Twelve = new Table(12).With("x", [1.5, 2, 2, 3.25, 5, 8, 8, 13, 21, 34, 40, 55]);

    private static readonly Table Four = new Table(4)
        .With("n", [1, 2, double.NaN, 3])
        .With("t", ["a", "b", null, "c"])
        .With("code", new NumberColumn([42, 42, 7, 42]) { Spellings = ["042", "0042", null, null] })
        .With(
            "labelled",
            new NumberColumn([1, 2, 3, 5])
            {
                Labels = new Dictionary<double, string>
                {
                    [1] = "low",
                    [2] = "other",
                    [3] = "other",
                    [5] = "high",
                },
            }
        );

    /// <summary>From R 4.2: the levels that occur, and each row's, with 0 for missing.</summary>
    [Theory]
    [InlineData("cut(x, [0, 5, 21, 60])", "(0,5]|(5,21]|(21,60]", "111112222333")]
    [InlineData("cut(x, [2, 8, 40])", "(2,8]|(8,40]", "000111122220")]
    [InlineData("cut(x, [40, 2, 8], right = FALSE)", "[2,8)|[8,40)", "011112222200")]
    [InlineData("cut(x, [2, 8, 40], right = FALSE, include.lowest = TRUE)", "[2,8)|[8,40]", "011112222220")]
    [InlineData("cut(x, [-Inf, 8, Inf])", "(-Inf,8]|(8, Inf]", "111111122222")]
    [InlineData("cut(x, [0, 8, Inf])", "(0,8]|(8,Inf]", "111111122222")]
    [InlineData("cut(x, 3)", "(1.45,19.3]|(19.3,37.2]|(37.2,55.1]", "111111112233")]
    [InlineData(
        "cut(x, quantile(x, seq(0, 1, 0.25)), include.lowest = TRUE)",
        "[1.5,2.94]|(2.94,8]|(8,24.2]|(24.2,55]",
        "111222233444"
    )]
    [InlineData("cut(x * 1000, [0.00001, 999.5, 12345, 100000])", "(1e+03,1.23e+04]|(1.23e+04,1e+05]", "111111122222")]
    [InlineData("cut(x * 1000, [0.0001, 12345, 100000], dig.lab = 6)", "(0.0001,12345]|(12345,100000]", "111111122222")]
    [InlineData("cut(x, [1, 8.0001, 8.0002, 60])", "(1,8.0001]|(8.0002,60]", "111111122222")]
    [InlineData("cut(x, [1.125, 12.25, 100.5])", "(1.12,12.2]|(12.2,100]", "111111122222")]
    [InlineData("cut(x, [0, 8, 60], labels = ['low', 'high'])", "low|high", "111111122222")]
    [InlineData("factor(x, levels = [8, 2, 55])", "8|2|55", "022001100003")]
    [InlineData("relevel(factor(floor(x / 20)), '2')", "2|0|1", "222222223311")]
    [InlineData("factor(x, levels = [8, 2], labels = ['b', 'a'])", "b|a", "022001100000")]
    public void Levels_are_those_of_R(string expression, string labels, string codes)
    {
        Column column = Twelve.Compute(expression);
        var levels = new Levels(column);
        Assert.Equal(labels.Split('|'), levels.Labels);
        Assert.Equal(codes, string.Concat(levels.Codes(column).Select(code => code + 1)));
    }

    [Fact]
    public void Quantiles_are_those_of_R() =>
        Runs.Near(
            [1.5, 2, 4.41666666667, 24.25, 53.35, 55, 8],
            Twelve.Numbers("[quantile(x, probs = [0, 0.1, 1/3, 0.75, 0.99, 1]), median(x)]"),
            1e-11
        );

    [Theory]
    [InlineData("n %in% [1, 3]", "TRUE FALSE FALSE TRUE")]
    [InlineData("!n %in% [2, NA]", "TRUE FALSE FALSE TRUE")]
    [InlineData("2 * n %in% 2", "0 2 0 0")]
    [InlineData("-n %in% [-1]", "TRUE FALSE FALSE FALSE")]
    [InlineData("t %in% ['c', 'b']", "FALSE TRUE FALSE TRUE")]
    [InlineData("code %in% ['042', '7']", "TRUE FALSE TRUE FALSE")]
    [InlineData("labelled %in% ['other']", "FALSE TRUE TRUE FALSE")]
    [InlineData("labelled %in% [5]", "FALSE FALSE FALSE TRUE")]
    [InlineData("ifelse(missing(n), 0, code)", "042 0042 0 42")]
    [InlineData("ifelse(n > 1, no = code, yes = 9)", "042 9 NA 9")]
    [InlineData("cut(n, [0, 2, 4], labels = false)", "1 1 NA 2")]
    [InlineData("n - median(n)", "-1 0 NA 1")]
    [InlineData("quantile(n + NA, 0.5)", "NA")]
    [InlineData("seq(1, 5, by = 2)", "1 3 5")]
    public void An_expression_gives_its_cells(string expression, string cells)
    {
        Column column = Four.Compute(expression);
        Assert.Equal(cells.Split(' '), Enumerable.Range(0, column.Length).Select(row => column.Show(row) ?? "NA"));
    }

    [Theory]
    [InlineData("relevel(labelled, 'high')", "high|low|other (2)|other (3)")]
    [InlineData("relevel(labelled, '5')", "high|low|other (2)|other (3)")]
    [InlineData("factor(labelled, levels = [5, 1])", "high|low")]
    [InlineData("relevel(code, '042')", "042|7|0042|42")]
    [InlineData("relevel(factor(t, levels = ['c', 'b', 'a']), ref = 'b')", "b|c|a")]
    [InlineData("relevel(n > 1, true)", "TRUE|FALSE")]
    [InlineData("relevel(n, 2)", "2|1|3")]
    public void A_level_may_be_named_by_label_code_or_spelling(string expression, string labels) =>
        Assert.Equal(labels.Split('|'), new Levels(Four.Compute(expression)).Labels);

    [Theory]
    [InlineData("I(x = 1)", "comparison is written ==")]
    [InlineData("mean(n, na.rm = TRUE)", "always leave out")]
    [InlineData("cut(n, breaks = 2, breaks = 3)", "given twice")]
    [InlineData("cut(breaks = 2, n)", "cannot come first")]
    [InlineData("cut(n)", "does not take 1 argument")]
    [InlineData("cut(n, [1, 1, 2])", "must differ")]
    [InlineData("cut(n, [2])", "both ends")]
    [InlineData("cut(n, c(0, 2))", "[a, b]")]
    [InlineData("cut(n, [0, 2, 4], labels = ['a'])", "one label for each")]
    [InlineData("cut(n, [0, 2, 10]) > '(0,2]'", "%in%")]
    [InlineData("factor(t, levels = ['a', 'a'])", "listed twice")]
    [InlineData("relevel(t, 'z')", "not one level of t")]
    [InlineData("relevel(labelled, 'other')", "not one level")]
    [InlineData("relevel(n + 1, 3)", "a level or a position")]
    [InlineData("quantile(n, 75)", "from 0 to 1")]
    [InlineData("t %in% [1]", "text with a number")]
    [InlineData("n %in% ['1']", "text with a number")]
    [InlineData("n %in% n", "needs a list")]
    [InlineData("n %% 2", "remainder")]
    public void A_mistake_is_named(string expression, string words) => Four.Refuses(expression, words);

    [Fact]
    public void An_order_of_levels_lasts_through_let_keep_and_by()
    {
        RunResult result = Runs.Ok(
            """
            let g = cut(x1, [-Inf, -0.5, 0.5, 9], labels = ["low", "mid", "high"])
            let h = g
            keep x2 > -2
            model m = d ~ h | method=mle
            effect e = ate(y) using m | by=h
            """
        );
        Assert.Equal(["(Intercept)", "hmid", "hhigh"], result.Get<Model>("m").Coefficients.Select(one => one.Term));
        Assert.Equal(["low", "mid", "high"], result.Estimates().Select(one => one.Group));
    }

    [Theory]
    [InlineData("factor(d, levels = [1, 0])", "1|0")]
    [InlineData("relevel(d == 1, true)", "TRUE|FALSE")]
    [InlineData("factor(ifelse(d, 'Yes', 'No'), levels = ['Yes', 'No'])", "Yes|No")]
    [InlineData("factor(d, levels = [1, 0], labels = ['usual', 'new'])", "usual|new")]
    public void A_treatment_s_first_level_is_the_control(string treatment, string arms)
    {
        RunResult result = Runs.Ok(
            $"""
            let t = {treatment}
            model plain = d ~ x1 | method=mle
            model m = t ~ x1 | method=mle
            effect e = ate(y) using plain, m
            regress r = y ~ t using m
            """
        );
        Assert.Equal(arms.Split('|'), result.Get<Model>("m").Arms);
        Runs.Near(-result.Estimates()[0].Estimate, result.Estimates()[1].Estimate, 1e-8);
        Runs.Near(result.Estimates()[1].Estimate, result.Get<Regression>("r").Estimates[1].Estimate, 1e-8);
    }

    [Fact]
    public void Several_arms_follow_their_levels() =>
        Assert.Equal(
            ["none", "low", "high"],
            Runs.Ok("model m = factor(drug, levels = ['none', 'low', 'high']) ~ x1 | arms=3, method=mle", Runs.Cohort)
                .Get<Model>("m")
                .Arms
        );

    [Fact]
    public void A_value_outside_the_breaks_is_missing_and_said_to_be()
    {
        RunResult result = Runs.Ok("let g = cut(x1, [-1, 0, 1])\nmodel m = d ~ cut(x1, [-1, 0, 1]) | method=mle");
        Assert.Equal(["not-finite", "rows-dropped"], result.Warnings.Select(warning => warning.Code));
        Assert.Contains("keep !missing(cut(x1, [-1, 0, 1]))", result.Warning("rows-dropped"), StringComparison.Ordinal);
        Assert.Equal(
            Runs.Smooth["x1"].Select(x => x is <= -1 or > 1),
            result.Get<Model>("m").Predict(Runs.Smooth).Select(double.IsNaN)
        );
    }

    [Fact]
    public void An_order_of_levels_is_part_of_a_fingerprint() =>
        Assert.NotEqual(
            ExactFingerprint.Of(Four.Compute("relevel(t, 'b')")),
            ExactFingerprint.Of(Four.Compute("relevel(t, 'c')"))
        );

    [Theory]
    [InlineData("median")]
    [InlineData("date")]
    [InlineData("ns")]
    [InlineData("cut")]
    [InlineData("score")]
    public void A_host_s_function_wins(string name)
    {
        var options = new ScriptOptions
        {
            Functions = new Dictionary<string, Func<double[], double>> { [name] = x => x[0] * x[0] },
        };
        RunResult result = Runs.Ok(
            $"model a = d ~ {name}(x1) | method=mle\nmodel b = d ~ I(x1^2) | method=mle",
            script: options
        );
        Runs.Near(result.Get<Model>("b").Scores, result.Get<Model>("a").Predict(Runs.Smooth), 1e-12);
    }

    [Fact]
    public void A_column_keeps_a_function_s_name() =>
        Assert.Equal(
            [3, 4, 5],
            Runs.Ok("data rows(3)\nlet median = row()\nlet Inf = 0\nlet day = median + median(median) + Inf").Data![
                "day"
            ]
        );

    [Theory]
    [InlineData(
        "model m = d ~ x1 | cluster=school, took",
        "Two-way clustering is not offered. To cluster on the pairs, write cluster=school:took."
    )]
    [InlineData("model m = d ~ x1\neffect e = ate(y) using m | by=school, took", "by=school:took")]
    [InlineData("model m = d ~ x1\nregress r = Surv(event = took, time = pay) ~ d using m", "have no names")]
    public void Options_and_outcomes_are_not_misread(string statements, string words) =>
        Assert.Contains(words, Runs.Error(statements).Message, StringComparison.Ordinal);
}
