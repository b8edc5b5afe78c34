using System.Text.Json.Nodes;

namespace Ips.Tests.CommandLine;

public sealed class CommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public CommandTests()
    {
        scratch.Write("gaps.csv", File.ReadAllBytes(Places.InRepository("tests/cases/data/outcome-gaps.csv")));
        scratch.Write(
            "in/s.ips",
            "param file = \"absent.csv\"\nparam k = 1\ndata file\nmodel m = d ~ x1 + I(k * x1)\ncsharp { Console.WriteLine(\"stray\"); }"
        );
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("run in/s.ips --set file=gaps.csv", 0, "[aliased]")]
    [InlineData("run in/s.ips --set file=gaps.csv --strict", 1, "--strict")]
    [InlineData("run in/s.ips --set file=gaps.csv --no-csharp", 1, "s.ips:5:1: error: C# blocks are turned off")]
    [InlineData("run in/s.ips --set file=gaps.csv --files in", 1, "outside the folder")]
    [InlineData("run in/s.ips --set k=many", 1, "needs a number")]
    [InlineData("check in/s.ips", 1, "s.ips:3:1: error: Cannot read 'absent.csv'")]
    [InlineData("run absent.ips", 1, "no script")]
    [InlineData("run in/s.ips --set fiel=x", 2, "Did you mean 'file'?")]
    [InlineData("run in/s.ips --threads 0", 2, "at least 1")]
    [InlineData("run in/s.ips --slurm --time=1", 2, "--checkpoint")]
    [InlineData("in/s.ips", 2, "ips run in/s.ips")]
    public void The_exit_code_and_standard_error_say_what_happened(string arguments, int exit, string words)
    {
        Finished run = Child.Run(scratch, arguments.Split(' '));
        Assert.Equal(exit, run.Exit);
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void JSON_is_one_object_and_nothing_else_even_after_an_error()
    {
        Assert.Equal(
            "aliased",
            (string?)
                JsonNode.Parse(
                    Child.Run(scratch, "run", "in/s.ips", "--set", "file=gaps.csv", "--format", "json").Output
                )!["warnings"]![0]!["code"]
        );
        Assert.Equal(
            3,
            (int)
                JsonNode.Parse(Child.Run(scratch, "run", "in/s.ips", "--format", "json").Output)!["errors"]![0]![
                    "line"
                ]!
        );
    }

    [Fact]
    public void Only_a_path_that_was_typed_is_relative_to_the_working_directory()
    {
        scratch.Write(
            "in/w.ips",
            "param quick = false\nparam to = \"\"\nparam same = to\ndata rows(1)\nlet x = 1\nsave data | to=ifelse(quick, \"a.csv\", to)\nsave data | to=same"
        );
        Assert.Equal(0, Child.Run(scratch, "run", "in/w.ips", "--set", "quick=true", "--set", "to=b.csv").Exit);
        Assert.True(File.Exists(scratch.PathOf("in/a.csv")) && File.Exists(scratch.PathOf("b.csv")));
    }

    [Fact]
    public void Fit_keeps_the_rows_that_its_effects_can_use() =>
        Assert.Contains(
            "500 rows,",
            Child
                .Run(
                    scratch,
                    "fit",
                    Places.InRepository("tests/cases/data/smooth.csv"),
                    "d ~ x1",
                    "--read",
                    "missing=[21]",
                    "--effect",
                    "ate(y) | adjust=ifelse(missing(school), 0, school)"
                )
                .Output,
            StringComparison.Ordinal
        );

    [Fact]
    public void Fit_reads_standard_input_and_drops_rows_with_no_outcome()
    {
        using var cli = new Child(
            scratch.Folder,
            [
                "fit",
                "-",
                "d ~ x1 | weight=ind",
                "--effect",
                "ate(y)",
                "--effect",
                "qte(y) | at=0.5",
                "--format",
                "json",
            ],
            File.ReadAllText(scratch.PathOf("gaps.csv"))
        );
        JsonNode json = JsonNode.Parse(cli.Wait().Output)!;
        Assert.Equal(7, (int)json["models"]![0]!["dropped"]!);
        Assert.Equal(["ate", "qte"], json["effects"]!.AsArray().Select(effect => (string?)effect!["estimand"]));
    }

    [Fact]
    public void Pipes_carry_UTF8_with_line_feeds_on_every_system()
    {
        const string Typed =
            "csharp {\r\n Console.WriteLine(\"Größe ≤ \" + \"年齢\".Length);\r\n}\r\ndata \"年齢.csv\"\r\n";
        using var cli = new Child(scratch.Folder, ["repl"], Typed);
        Finished run = cli.Wait();
        Assert.Equal("Größe ≤ 2\n", run.Output);
        Assert.Contains("'年齢.csv'", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void At_the_prompt_an_error_leaves_the_state_intact()
    {
        const string Typed =
            "data \"gaps.csv\"\ncsharp { int n = 1; }\nkeep x1 > 99\ncsharp { Data = new Table(1); throw new Exception(); }\nmodel m = d ~ "
            + "x1 +\n x2\n + x3\nmodel m = d ~ x9\n"
            + "csharp {\n Print(n + m.Coefficients.Count + \" \" + (Data.RowCount == m.RowCount));\n}\nhelp effect\n";
        using var cli = new Child(scratch.Folder, ["repl"], Typed);
        Finished run = cli.Wait();
        Assert.Contains("\n5 True\n", run.Output, StringComparison.Ordinal);
        Assert.Contains("lqte for compliers", run.Output, StringComparison.Ordinal);
        Assert.Equal(3, run.Errors.Split("error:").Length - 1);
    }

    [Theory]
    [InlineData("mod", "model")]
    [InlineData("model b = d ~ x1 + sch", "school")]
    [InlineData("model b = d ~ x1 |\n ins", "instrument=")]
    [InlineData("model b = d ~ x1 | link=logit, weight=p", "proj")]
    [InlineData("effect e = lq", "lqte(")]
    [InlineData("effect e = ate(y) using f", "fitted")]
    [InlineData("simulate s {\n let x = 1\n ef", "effect")]
    public void Completion_knows_where_it_is(string text, string word)
    {
        using var session = new Runtime.Scripting.Running.InteractiveSession(
            new ScriptOptions(),
            new RunOptions { Tables = new Dictionary<string, Table> { ["study"] = Runs.Smooth } }
        );
        Assert.Empty(session.Submit("data study\nmodel fitted = d ~ x1", default));
        Assert.Equal([word], new Ips.Cli.Interactive.Completion(session).At(text, text.Length));
    }

    [SkippableFact]
    public void Ctrl_C_ends_even_a_CSharp_loop()
    {
        Child.SkipUnlessInterruptible();
        scratch.Write("loop.ips", "csharp { File.WriteAllText(\"started\", \"\"); while (true) { } }");
        using var cli = new Child(scratch.Folder, ["run", "loop.ips"]);
        Child.Until(() => File.Exists(scratch.PathOf("started")));
        cli.Interrupt();
        Assert.Equal(130, cli.Wait().Exit);
    }
}
