namespace Ips.Tests.Imputation;

/// <summary>Scripts that go on after <c>impute</c> or <c>copies</c>.</summary>
public sealed class PooledTests
{
    private const string Impute = "impute x1 + x2 + site + d + y | copies=12";
    private const string Fit = "model m = d ~ x1 + x2 + site | method=mle";
    private const string Ask = $"{Fit}\neffect e = ate(y) using m";

    private static readonly Table Holes = Table.Read(Places.InRepository("tests/cases/data/holes.csv"));
    private static readonly Table Stacked = Table.Read(Places.InRepository("tests/cases/data/copies.csv"));

    [Fact]
    public void The_pooled_effect_follows_Rubin_s_rules_from_each_copy_s_own()
    {
        int m = Runs.Ok($"copies copy\n{Fit}", Stacked).Get<Model>("m").CopyCount;
        EffectEstimate[] each =
        [
            .. Enumerable.Range(1, m).Select(copy => Runs.Ok($"keep copy == {copy}\n{Ask}", Stacked).Estimates()[0]),
        ];
        double mean = each.Average(one => one.Estimate);
        double within = each.Average(one => Math.Pow(one.StandardError, 2));
        double between = (1 + (1.0 / m)) * each.Sum(one => Math.Pow(one.Estimate - mean, 2)) / (m - 1);

        var pooled = Runs.Ok($"copies copy\n{Ask}", Stacked).Json()["effects"]![0]!;
        Runs.Near(mean, (double)pooled["estimate"]!, 1e-12);
        Runs.Near(Math.Sqrt(within + between), (double)pooled["se"]!, 1e-10);
        Runs.Near(between / (within + between), (double)pooled["missing_information"]!, 1e-8);
        Runs.Near((m - 1) * Math.Pow(1 + (within / between), 2), (double)pooled["df"]!, 1e-8);
    }

    [Fact]
    public void No_digit_depends_on_the_threads()
    {
        const string Script = $"""
            {Impute}
            let noise = normal()
            keep noise > -2
            {Fit}
            effect q = qte(y) using m | band=uniform, by=x2 > 0
            regress r = y ~ d + x1 using m | bootstrap=5
            balance m
            """;
        string On(int threads) => Runs.Ok(Script, Holes, options: new RunOptions { Threads = threads }).ToJson();
        Assert.Equal(On(1), On(3));
    }

    [Fact]
    public void Saved_copies_give_the_same_result_when_read_back()
    {
        RunResult made = Runs.Ok($"{Impute}\n{Ask}", Holes);
        string number = made.Data!.ColumnNames.Except(Holes.ColumnNames).First();
        EffectEstimate again = Runs.Ok($"copies `{number}`\n{Ask}", made.Data).Estimates()[0];
        Assert.Equal(made.Estimates()[0].Estimate, again.Estimate);
        Assert.Equal(made.Estimates()[0].StandardError, again.StandardError);
    }

    [Fact]
    public void Copies_that_agree_give_the_complete_data_s_result()
    {
        const string Crude = "model m = d ~ x2 | method=mle\neffect e = ate(y) using m";
        EffectEstimate plain = Runs.Ok(Crude, Holes).Estimates()[0],
            pooled = Runs.Ok($"{Impute}\n{Crude}", Holes).Estimates()[0];
        Runs.Near([plain.Estimate, plain.Lower], [pooled.Estimate, pooled.Lower], 1e-12);
    }

    [Fact]
    public void A_good_study_has_no_warning() => Assert.Empty(Runs.Ok($"{Impute}\n{Ask}", Holes).Warnings);

    [Theory]
    [InlineData($"impute x1 + x2 + site + d\n{Ask}", "imputed-without", "use y")]
    [InlineData($"impute x1 + x2 + site + y\n{Ask}", "imputed-without", "use d")]
    [InlineData($"let square = x1^2\n{Impute}", "stale-column", "square (from x1)")]
    [InlineData("impute x2 + d + y", "nothing-missing", "impute")]
    [InlineData($"{Impute}\nlet flat = 1\nmodel m = d ~ x1 + flat | method=mle", "aliased", "flat")]
    [InlineData(
        $"let y = ifelse(uniform() < 0.7, NA, y)\nimpute x1 + x2 + site + d + y | copies=3\n{Ask}",
        "few-copies",
        "3 copies"
    )]
    public void A_trouble_is_told_once(string script, string code, string words) =>
        Assert.Contains(words, Runs.Ok(script, Holes).Warning(code), StringComparison.Ordinal);

    [Fact]
    public void Stacked_copies_are_not_taken_for_people_in_silence()
    {
        const string Named = "keep copy > 0\nlet `.imp` = copy";
        Assert.Contains(
            ".imp",
            Runs.Ok($"{Named}\n{Fit}", Stacked).Warning("stacked-copies"),
            StringComparison.Ordinal
        );
        Assert.Empty(Runs.Ok($"{Named}\ncopies `.imp`\n{Fit}", Stacked).Warnings);
        Assert.Empty(Runs.Ok($"{Named}\nkeep copy == 1\n{Fit}", Stacked).Warnings);
    }

    [Theory]
    [InlineData("test m", "test of its form")]
    [InlineData("sensitivity e", "bounds")]
    [InlineData("regress r = y ~ d + ns(x1, 3) using m", "another basis")]
    [InlineData("impute x3", "already")]
    [InlineData("csharp { Print(Data.RowCount); }", "imputed copies")]
    [InlineData("csharp { Print(m.Weights.Count); }", "one weight for a row")]
    public void What_cannot_be_pooled_is_refused(string statement, string words) =>
        Assert.Contains(words, Runs.Error($"{Impute}\n{Ask}\n{statement}", Holes).Message, StringComparison.Ordinal);

    [Fact]
    public void New_data_end_the_copies()
    {
        RunResult result = Runs.Ok($"{Impute}\ndata study\nmodel m = d ~ x2 | method=mle", Holes);
        Assert.Equal(1, result.Get<Model>("m").CopyCount);
    }

    [Fact]
    public void Imputation_removes_the_bias_of_the_complete_rows()
    {
        string text = File.ReadAllText(Places.InRepository("scripts/missing-coverage.ips"));
        text = text[..text.IndexOf("# Not at random", StringComparison.Ordinal)];
        RunResult result = Runs.Succeeded(
            Script
                .Compile(text.Replace("copies=30", "copies=5", StringComparison.Ordinal))
                .Run(new RunOptions { Parameters = new Dictionary<string, object> { ["reps"] = 100 } })
        );
        var rows = result.Get<Simulation>("random").Rows.ToDictionary(row => row.Model);
        Assert.InRange(rows["complete"].Bias, -0.2, -0.08);
        Assert.InRange(rows["imputed"].Bias, -0.04, 0.04);
        Assert.InRange(rows["imputed"].Coverage, 0.88, 1);
    }
}
