using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Checkpoints;

namespace Ips.Tests.Scripting;

public sealed class CheckpointTests : IDisposable
{
    private readonly Scratch scratch = new();

    public CheckpointTests() => CopyStored("checkpoint-1");

    private string Folder => scratch.PathOf("new");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("checkpoint-1")]
    [InlineData("checkpoint-2")]
    [InlineData("checkpoint-2-cells")]
    public void A_stored_folder_opens_whole(string name)
    {
        Directory.Delete(scratch.PathOf("saved"), recursive: true);
        CopyStored(name);
        RunResult stored = Run(scratch.PathOf("saved"), out int computed),
            fresh = Run(null, out _);
        Assert.Equal(0, computed);
        Assert.Equal(fresh.Output, stored.Output);
        Runs.Near(
            fresh.Get<Simulation>("s").Rows.Select(row => row.Rmse),
            stored.Get<Simulation>("s").Rows.Select(row => row.Rmse),
            1e-6
        );
        Runs.Near(fresh.Estimates()[0].StandardError, stored.Estimates()[0].StandardError, 1e-6);
    }

    [Fact]
    public void A_folder_of_format_1_is_completed_in_its_own_format()
    {
        string manifest = File.ReadAllText(scratch.PathOf("saved/checkpoint.json"));
        File.Delete(scratch.PathOf("saved/stage-002/chunk-00001.txt"));
        Runs.Succeeded(Run(scratch.PathOf("saved"), out int first));
        Runs.Succeeded(Run(scratch.PathOf("saved"), out int second));
        Assert.Equal((1, 0), (first, second));
        Assert.Equal(manifest, File.ReadAllText(scratch.PathOf("saved/checkpoint.json")));
    }

    [Fact]
    public void Format_1_is_completed_with_the_defaults_that_it_was_begun_with()
    {
        Directory.Delete(scratch.PathOf("saved"), recursive: true);
        CopyStored("checkpoint-1-defaults");
        IEnumerable<double> Biases(RunResult result) => result.Get<Simulation>("s").Rows.Select(row => row.Bias);

        RunResult stored = Run(scratch.PathOf("saved"), out _);
        File.Delete(scratch.PathOf("saved/stage-001/chunk-00001.txt"));
        RunResult resumed = Run(scratch.PathOf("saved"), out int computed);
        Assert.Equal(1, computed);
        Runs.Near(Biases(stored), Biases(resumed), 1e-6);
        Assert.Equal(2, resumed.Warnings.Count(warning => warning.Code == "checkpoint-defaults"));
        Assert.All(Biases(stored).Zip(Biases(Run(null, out _))), pair => Assert.NotEqual(pair.First, pair.Second, 3));
    }

    [Fact]
    public void A_checkpoint_tells_the_format_of_its_folder()
    {
        int FormatOf(string folder) =>
            new Checkpoint(
                new CheckpointOptions(folder),
                Fingerprint.OfScript(File.ReadAllText(scratch.PathOf("study.ips")), []),
                Fingerprint.OfParameters(new Dictionary<string, Value> { ["reps"] = Value.Of(4.0) }),
                (_, _) => { }
            ).Format;
        Assert.Equal((1, 2), (FormatOf(scratch.PathOf("saved")), FormatOf(Folder)));
    }

    [Fact]
    public void Format_1_resumes_on_numbers_from_CSharp_and_says_that_it_rounds_them()
    {
        Directory.Delete(scratch.PathOf("saved"), recursive: true);
        CopyStored("checkpoint-1-csharp");
        RunResult stored = Runs.Succeeded(Run(scratch.PathOf("saved"), out int computed));
        Assert.Equal(0, computed);
        Assert.Contains(stored.Warnings, warning => warning.Code == "checkpoint-rounded");
    }

    [Theory]
    [InlineData("double k = Read();", "k")]
    [InlineData("Data = new Table(1).With(\"k\", new[] { Read() });", "Data[\"k\"][0]")]
    [InlineData("var t = new Table(1).With(\"k\", new[] { Read() });", "t[\"k\"][0]")]
    [InlineData("static class A { public static double K; } A.K = Read();", "A.K")]
    [InlineData(
        "var m = Fit(\"d ~ x1 | method=mle\", Data.With(\"k\", Data[\"y\"].Select(_ => Read())));",
        "m.RowCount"
    )]
    [InlineData(
        "var e = Fit(\"d ~ x1 | method=mle\", Data.With(\"k\", Data[\"y\"].Select(y => y * (Read() - 1)))).Effect(\"ate(k)\").Estimates[0];",
        "e.Estimate"
    )]
    public void A_change_in_the_last_bit_of_what_CSharp_computed_is_refused(string before, string value)
    {
        RunResult With(double number)
        {
            scratch.Write("k.txt", number.ToString("R", System.Globalization.CultureInfo.InvariantCulture));
            return Runs.Try(
                $"csharp {{ double Read() => double.Parse(File.ReadAllText(Path.Combine(Folder, \"k.txt\"))); {before} }}\n"
                    + $"simulate s | reps=2 {{ csharp {{ Print({value}); }} }}",
                script: new ScriptOptions
                {
                    AllowCSharp = true,
                    Folder = scratch.Folder,
                    CacheFolder = scratch.PathOf("cache"),
                },
                options: new RunOptions { Checkpoint = new CheckpointOptions(Folder) }
            );
        }

        Assert.Equal(Runs.Succeeded(With(1)).Output, Runs.Succeeded(With(1)).Output);
        Assert.Contains("other data", With(Math.BitIncrement(1)).Errors[0].Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_change_in_the_last_bit_of_a_host_s_table_or_param_is_refused()
    {
        RunResult With(double cell, double param) =>
            Runs.Try(
                "param p = 0\nmodel m = d ~ x1 | method=mle\neffect e = ate(y) using m | bootstrap=3",
                Runs.Smooth.With("k", Enumerable.Repeat(cell, Runs.Smooth.RowCount)),
                options: new RunOptions
                {
                    Checkpoint = new CheckpointOptions(Folder),
                    Parameters = new Dictionary<string, object> { ["p"] = param },
                }
            );
        Runs.Succeeded(With(1, 1));
        Assert.Contains("other data", With(Math.BitIncrement(1), 1).Errors[0].Message, StringComparison.Ordinal);
        Assert.Contains("other parameters", With(1, Math.BitIncrement(1)).Errors[0].Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Codes_that_differ_only_in_spelling_have_different_fingerprints()
    {
        string Of(string cells) => Fingerprint.Of(Table.Read(scratch.Write("codes.csv", $"code\n{cells}\n"))).Exact();
        Assert.Equal(Of("0042\n042"), Of("0042\n042"));
        Assert.NotEqual(Of("0042\n042"), Of("0042\n0042"));
    }

    [Fact]
    public void A_rerun_does_only_the_chunks_that_are_missing_torn_or_misplaced()
    {
        string plain = Run(null, out _).ToJson();
        Assert.Equal(plain, Run(Folder, out _).ToJson());
        string[] chunks =
        [
            .. Directory.GetFiles(Folder, "chunk-*", SearchOption.AllDirectories).Order(StringComparer.Ordinal),
        ];
        File.Delete(chunks[0]);
        File.WriteAllText(chunks[1], File.ReadAllText(chunks[1])[..^9]);
        File.Copy(chunks[^2], chunks[^1], overwrite: true);
        Assert.Equal(plain, Run(Folder, out int computed).ToJson());
        Assert.Equal(3, computed);
    }

    [Theory]
    [InlineData("study.ips", "seed=2", "seed=3", "another script")]
    [InlineData("study.csv", "0.5", "0.6", "other data")]
    [InlineData("new/checkpoint.json", "\"format\": 2", "\"format\": 3", "format 3")]
    [InlineData("new/checkpoint.json", "{", "", "cannot be read")]
    public void A_folder_from_other_work_is_refused_and_left_alone(
        string file,
        string old,
        string changed,
        string words
    )
    {
        Run(Folder, out _);
        scratch.Write(file, File.ReadAllText(scratch.PathOf(file)).Replace(old, changed, StringComparison.Ordinal));
        string[] Contents() =>
            [.. Directory.GetFiles(Folder, "*", SearchOption.AllDirectories).Order().Select(File.ReadAllText)];
        string[] before = Contents();
        Assert.Contains(words, Run(Folder, out _).Errors[0].Message, StringComparison.Ordinal);
        Assert.Equal(before, Contents());
    }

    [Fact]
    public void Other_parameters_and_other_people_s_folders_are_refused()
    {
        Run(Folder, out _);
        Assert.Contains("other parameters", Run(Folder, out _, reps: 5).Errors[0].Message, StringComparison.Ordinal);
        Assert.Contains("not empty", Run(scratch.Folder, out _).Errors[0].Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("data \"a.csv\"\nmodel m = d ~ x\ndata \"b.csv\"\neffect e = ate(y) using m | bootstrap=3")]
    [InlineData(
        "csharp { var size = File.ReadAllText(Param<string>(\"a\")).Length; }\nsimulate s | reps=2 { csharp { Print(size); } }"
    )]
    [InlineData(
        "data \"a.csv\"\nsave data | to=\"c.csv\"\nsimulate s | reps=2 {\ndata \"c.csv\"\nmodel m = d ~ x\ntest m\n}\nmodel m = d ~ x\neffect e = ate(y) using m | bootstrap=3"
    )]
    public void A_resume_works_until_two_inputs_swap_their_contents(string statements)
    {
        string first = File.ReadAllText(scratch.PathOf("study.csv")),
            second = first + "1,0,0\n";
        RunResult With(string a, string b)
        {
            scratch.Write("b.csv", b);
            return Runs.Try(
                $"param a = \"\"\n{statements}",
                script: new ScriptOptions { AllowCSharp = true, Folder = scratch.Folder },
                options: new RunOptions
                {
                    Checkpoint = new CheckpointOptions(Folder),
                    Parameters = new Dictionary<string, object> { ["a"] = scratch.Write("a.csv", a) },
                }
            );
        }

        Assert.Equal(Runs.Succeeded(With(first, second)).ToJson(), With(first, second).ToJson());
        Assert.Contains("other data", With(second, first).Errors[0].Message, StringComparison.Ordinal);
    }

    private void CopyStored(string name)
    {
        string stored = Places.InRepository($"tests/stored/{name}");
        foreach (string file in Directory.GetFiles(stored, "*", SearchOption.AllDirectories))
        {
            scratch.Write(Path.GetRelativePath(stored, file), File.ReadAllBytes(file));
        }
    }

    private RunResult Run(string? folder, out int computed, int reps = 4)
    {
        int count = 0;
        RunResult result = Script
            .Load(scratch.PathOf("study.ips"), new ScriptOptions { AllowCSharp = true })
            .Run(
                new RunOptions
                {
                    Checkpoint = folder is null ? null : new CheckpointOptions(folder),
                    Parameters = new Dictionary<string, object> { ["reps"] = reps },
                    Progress = (_, done) => Interlocked.Add(ref count, double.IsNaN(done) ? 0 : 1),
                }
            );
        computed = count;
        return result;
    }
}
