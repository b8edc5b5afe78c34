namespace Ips.Tests.Scripting;

public sealed class CSharpTests : IDisposable
{
    private readonly Scratch scratch = new();

    private ScriptOptions Cached =>
        new()
        {
            AllowCSharp = true,
            Folder = scratch.Folder,
            CacheFolder = scratch.PathOf("cache"),
        };

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Blocks_fit_models_add_columns_and_have_LINQ_and_MathNet()
    {
        RunResult result = Runs.Ok(
            """
            param powers = [1, 2]
            model class = d ~ x1 + x2
            csharp {
                using System.Globalization;
                Data = Data.With("twice", Data["y"].Select(y => 2 * y));
                foreach (int k in Param<int[]>("powers")) Print(Fit($"d ~ poly(x1, {k}) | method=mle").Coefficients.Count);
                Print(Normal.CDF(0, 1, 0).ToString("F1", CultureInfo.CurrentCulture) + " " + (@class.Scores.Median() > 0));
            }
            effect e = ate(twice) using class
            csharp { var half = @class.Effect("ate(y)")["class"].Estimate; }
            csharp { var half = Math.Round(e["class"].Estimate / @class.Effect("ate(y)")["class"].Estimate, 9); Print(half) }
            """
        );
        Assert.Equal(["2", "3", "0.5 True", "2"], result.Output);
    }

    [Fact]
    public void A_mistake_is_reported_on_its_own_line_before_anything_is_fitted()
    {
        RunResult result = Runs.Try("model m = d ~ x1\ncsharp { Print(1); }\ncsharp { int n = m; }");
        Assert.Equal((4, 18), (result.Errors[0].Line, result.Errors[0].Column));
        Assert.Empty(result.Results);
    }

    [Theory]
    [InlineData("csharp {\n  int Broken() =>\n    (new int[0])[1];\n}\ncsharp { Broken(); }", 4, "IndexOutOfRange")]
    [InlineData("csharp {\n\n  Fit(\"d ~ x11\");\n}", 4, "'x1'")]
    [InlineData("model m = d ~ x1\ncsharp { var m = 1; }", 3, "names a result")]
    [InlineData("csharp {\n#load \"absent.csx\"\n}", 3, "absent.csx")]
    public void An_error_names_the_script_s_line(string statements, int line, string words)
    {
        Diagnostic error = Runs.Error(statements);
        Assert.Equal(line, error.Line);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Loaded_files_are_relative_to_the_script_and_the_cache_follows_them()
    {
        Directory.CreateDirectory(scratch.PathOf("lib"));
        File.Copy(typeof(Skip).Assembly.Location, scratch.PathOf("lib/Xunit.SkippableFact.dll"));
        const string Script =
            "csharp {\n#r \"lib/Xunit.SkippableFact.dll\"\n#load \"lib/answer.csx\"\nPrint(Answer() + typeof(Xunit.SkipException).Name);\n}";
        foreach (int answer in (int[])[1, 1, 2])
        {
            scratch.Write("lib/answer.csx", $"int Answer() => {answer};");
            Assert.Equal([$"{answer}SkipException"], Runs.Ok(Script, script: Cached).Output);
        }
    }

    [Fact]
    public void A_damaged_cache_is_ignored()
    {
        Runs.Ok("csharp { Print(7); }", script: Cached);
        string file = Assert.Single(Directory.GetFiles(scratch.PathOf("cache")));
        byte[] whole = File.ReadAllBytes(file);
        foreach (
            byte[] damaged in (byte[][])
                [
                    [],
                    whole[..100],
                    [.. whole[..900], 1, 2, 3, .. whole[903..]],
                ]
        )
        {
            File.WriteAllBytes(file, damaged);
            Assert.Equal(["7"], Runs.Ok("csharp { Print(7); }", script: Cached).Output);
        }
    }

    [Fact]
    public void Roslyn_is_loaded_only_to_compile_CSharp_that_is_not_in_the_cache()
    {
        scratch.Write(
            "s.ips",
            "data rows(9)\nlet x = 1\ncsharp { Print(AppDomain.CurrentDomain.GetAssemblies().Any(one => one.FullName.Contains(\"CodeAnalysis\"))); }"
        );
        Assert.Equal(
            ["True\n", "False\n"],
            [Child.Run(scratch, "run", "s.ips").Output, Child.Run(scratch, "run", "s.ips").Output]
        );
    }

    [Theory]
    [InlineData("var seen = new List<double>();", "seen.Add(x);", "seen.Sum()")]
    [InlineData("List<double> Seen { get; } = new();", "Seen.Add(x);", "Seen.Sum()")]
    [InlineData("double total = 0;", "total = total + x;", "total")]
    [InlineData("double total = 0; void Add(double v) => total += v;", "Add(x);", "total")]
    [InlineData("static class Sum { public static double Total { get; set; } }", "Sum.Total += x;", "Sum.Total")]
    public void Repetitions_that_share_variables_run_in_order(string before, string inside, string after)
    {
        string script =
            $"csharp {{ {before} }}\nsimulate s | reps=40 {{\ncsharp {{ var x = Random.NextDouble(); {inside} "
            + $"Print(Environment.CurrentManagedThreadId); }}\n}}\ncsharp {{ Print({after}); }}";
        IReadOnlyList<string> output = Runs.Ok(script, options: new RunOptions { Threads = 4 }).Output;
        Assert.Single(output.SkipLast(1).Distinct());
        Assert.InRange(double.Parse(output[^1], null), 12, 28);
        Assert.True(SharesState(script));
    }

    [Fact]
    public void A_method_from_outside_acts_on_the_repetition_and_does_not_hold_it_back()
    {
        const string Script =
            "csharp { int k = 2; double First() => k * Data[\"x\"][0]; }\nsimulate s | reps=30 {\ndata rows(3)\nlet x = normal()\ncsharp "
            + "{ var own = First(); own++; Print(own); }\n}";
        IReadOnlyList<string> output = Runs.Ok(Script, options: new RunOptions { Threads = 4 }).Output;
        Assert.Equal(Runs.Ok(Script, options: new RunOptions { Threads = 1 }).Output, output);
        Assert.Equal(30, output.Distinct().Count());
        Assert.False(SharesState(Script));
    }

    [Fact]
    public void An_outside_model_sees_the_repetition_s_columns() =>
        Assert.Equal(
            ["True", "True"],
            Runs.Ok(
                "model m = d ~ x1\nsimulate s | reps=2 {\nlet y = normal()\neffect e = ate(y) using m\ncsharp { Print(e[\"m\"].Estimate == "
                    + "m.Effect(\"ate(y)\")[\"m\"].Estimate); }\n}"
            ).Output
        );

    [Fact]
    public void A_file_that_a_block_made_current_is_an_input() =>
        Assert.Contains(
            "is an input",
            Runs.Error(
                $"csharp {{ Data = Table.Read(@\"{scratch.Write("in.csv", "x\n1\n")}\"); }}\nsave data | to=\"in.csv\"",
                script: Cached
            ).Message,
            StringComparison.Ordinal
        );

    private bool SharesState(string script) =>
        Runs.Ok(script, options: new RunOptions { Checkpoint = new(scratch.PathOf("saved")) })
            .Warnings.Any(warning => warning.Message.Contains("shares variables", StringComparison.Ordinal));
}
