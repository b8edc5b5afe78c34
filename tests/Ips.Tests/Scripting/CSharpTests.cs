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

    [Theory]
    [InlineData("int F() { return 6; }")]
    [InlineData("int F() { return 6; } // six }")]
    [InlineData("int F() { return 6; } /* six */")]
    [InlineData("int F() => 6;")]
    [InlineData("int F() => 6 // no semicolon")]
    [InlineData("int F() { return G(); int G() { return 6; } }")]
    [InlineData("int F() => A.N; class A { public const int N = 6; }")]
    [InlineData("int F() => new A(6).N; record A(int N) { }")]
    [InlineData("int F() => new A(6).N; record A(int N)")]
    [InlineData("int F() => (int)A.N; enum A { N = 6 }")]
    [InlineData("int F() => N; int N { get { return 6; } }")]
    [InlineData("int n = 0; int F() => n; if (n == 0) { n = 6; }")]
    [InlineData("int n = 0; int F() => n; for (int i = 0; i < 6; i++) { n++; }")]
    [InlineData("int n = 0; int F() => n; if (n == 0) n = 6")]
    [InlineData("Func<int> F = () => { return 6; }")]
    [InlineData("int F() => a[0]; int[] a = { 6 }")]
    [InlineData("#region six\nint F() { return 6; }\n#endregion")]
    public void A_block_may_end_in_any_declaration_or_statement(string code) =>
        Assert.Equal(["6"], Runs.Ok($"csharp {{\n{code}\n}}\ncsharp {{ Print(F()); }}").Output);

    [Fact]
    public void Dynamic_values_work_within_and_between_blocks() =>
        Assert.Equal(
            ["500", "3"],
            Runs.Ok(
                """
                csharp { dynamic bag = new System.Dynamic.ExpandoObject(); bag.Table = Data; record Pair(int A, int B); }
                csharp { Print(bag.Table.RowCount); dynamic pair = new Pair(1, 2); Print(pair.A + pair.B); }
                """
            ).Output
        );

    [Fact]
    public void Blocks_run_where_the_host_has_suppressed_the_context_s_flow()
    {
        const string Block = "csharp { await Task.Delay(1); Print(await Task.Run(() => Data.RowCount)); }";
        using (ExecutionContext.SuppressFlow())
        {
            Assert.Equal(["500", "500", "500"], Runs.Ok($"{Block}\nsimulate s | reps=2 {{\n{Block}\n}}").Output);
            Assert.True(ExecutionContext.IsFlowSuppressed());
        }
    }

    [Fact]
    public void Folder_is_the_full_path_of_the_script_s_folder()
    {
        scratch.Write("sub/note.txt", "beside");
        scratch.Write(
            "sub/s.ips",
            "csharp { Print(Path.IsPathRooted(Folder) + File.ReadAllText(Path.Combine(Folder, \"note.txt\"))); }"
        );
        Assert.Equal("Truebeside\n", Child.Run(scratch, "run", "sub/s.ips").Output);
    }

    [Theory]
    [InlineData("Normal.Sample(0, 1)", "Normal.Sample(Random, 0, 1)")]
    [InlineData("Poisson.Samples(2.5).First()", "Poisson.Samples(Random, 2.5)")]
    [InlineData("new Gamma(2, 1).Sample()", "Random as its last argument")]
    [InlineData("Normal.WithMeanVariance(0, 4).Sample()", "Random as its last argument")]
    [InlineData("bare.Sample()", "Random as its last argument")]
    [InlineData("Vector<double>.Build.Random(2, bare)[0]", "Random as its last argument")]
    [InlineData("Matrix<double>.Build.Random(2, 2)[0, 0]", "new Normal(0, 1, Random)")]
    [InlineData("Generate.Uniform(2)[0]", "new ContinuousUniform(0, 1, Random)")]
    [InlineData("Data[\"y\"].SelectPermutation().First()", "randomSource: Random")]
    [InlineData("new Random().Next()", "own Random")]
    [InlineData("Random.Shared.Next()", "own Random")]
    [InlineData("new MathNet.Numerics.Random.MersenneTwister(true).Next()", "own Random")]
    public void A_draw_that_ignores_the_seed_is_warned_of_from_the_cache_too(string draw, string remedy)
    {
        string script = $"csharp {{ var bare = new Normal(0, 1); }}\ncsharp {{\n  Print({draw});\n}}";
        Diagnostic fresh = Assert.Single(Runs.Ok(script, script: Cached).Warnings);
        Assert.Equal(("unseeded", 4, 9), (fresh.Code, fresh.Line, fresh.Column));
        Assert.Contains(remedy, fresh.Message, StringComparison.Ordinal);
        Assert.Equal($"{fresh}", $"{Assert.Single(Runs.Ok(script, script: Cached).Warnings)}");
    }

    [Fact]
    public void The_seeded_forms_repeat_their_draws_and_raise_no_warning()
    {
        const string Script = """
            csharp {
                var seeded = new Normal(0, 1, Random);
                Print(Normal.Sample(Random, 0, 1) + Poisson.Samples(Random, 2.5).First() + seeded.Sample());
                Print(Matrix<double>.Build.Random(2, 2, seeded)[0, 0] + Vector<double>.Build.Random(2, 7)[0]);
                Print(Generate.Random(2, new ContinuousUniform(0, 1, Random))[0] + new Random(3).Next());
                Print(Data["y"].SelectPermutation(randomSource: Random).First() + new Normal(0, 1).Density(0));
                Print(Normal.CDF(0, 1, 2) + Generate.LinearSpaced(3, 0, 1)[1] + Combinatorics.Permutations(3));
            }
            csharp { var later = new Normal(0, 1); later.RandomSource = Random; Print(later.Sample()); }
            """;
        RunResult first = Runs.Ok(Script);
        Assert.Empty(first.Warnings);
        Assert.Equal(first.Output, Runs.Ok(Script).Output);
    }

    [Fact]
    public void A_simulation_and_a_check_warn_once_of_an_unseeded_draw_in_a_loaded_file()
    {
        scratch.Write("noise.csx", "double Noise() => Normal.Sample(0, 1);");
        var script = Script.Compile(
            "simulate s | reps=3 {\ncsharp {\n#load \"noise.csx\"\nPrint(Noise());\n}\n}",
            Cached
        );
        Assert.StartsWith(
            "In noise.csx, Normal.Sample(0, 1)",
            script.Run().Warning("unseeded"),
            StringComparison.Ordinal
        );
        Assert.Equal(script.Run().Warning("unseeded"), script.Check().Warning("unseeded"));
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
    [InlineData(
        "double total = 0; void Add(double v) => total += v; void Add(string v) { }",
        "Add((dynamic)x);",
        "total"
    )]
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
