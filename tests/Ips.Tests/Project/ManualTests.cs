using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Ips.Cli.Cluster;
using Ips.Lang.Specs;

namespace Ips.Tests.Project;

/// <summary>Runs the examples in the README and docs. A text block shows lines that the page's examples print.</summary>
public sealed class ManualTests : IDisposable
{
    private readonly Scratch scratch = new();

    public ManualTests()
    {
        Runs.Succeeded(
            Script
                .Load(Places.InRepository("scripts/example-data.ips"))
                .Run(
                    new RunOptions
                    {
                        Parameters = new Dictionary<string, object>
                        {
                            ["to"] = scratch.PathOf("study.csv"),
                            ["patients"] = scratch.PathOf("patients.csv"),
                            ["counties"] = scratch.PathOf("counties.csv"),
                            ["visits"] = scratch.PathOf("visits.csv"),
                        },
                    }
                )
        );
        scratch.Write(
            "study.ips",
            "param file = \"study.csv\"\ndata file\nmodel m = trained ~ age\neffect e = ate(wage) using m | bootstrap=50"
        );
    }

    public static TheoryData<string> PagesWithExamples =>
        [.. Pages.Where(page => Scripts(page).Any() || Commands(page).Any())];

    private static IEnumerable<string> Pages =>
        Directory
            .GetFiles(Places.InRepository("docs"))
            .Select(path => $"docs/{Path.GetFileName(path)}")
            .Append("README.md");

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [MemberData(nameof(PagesWithExamples))]
    public void The_examples_run_and_print_what_is_shown(string page)
    {
        if (page == "docs/tutorial.md")
        {
            File.Copy(Places.Shared("data/nhefs.csv"), scratch.PathOf("nhefs.csv"));
        }

        // A host reads files from its working folder, which only a process of its own can change.
        Func<string, string> run = page == "docs/embedding.md" ? RunInChild : RunScript;
        string printed = string.Concat(Scripts(page).Select(run).Concat(Commands(page).Select(RunCommand)));

        Assert.All(Blocks(page, "text").SelectMany(block => block.Split('\n')), line =>
            Assert.Contains(line, printed, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("arms=", -4)]
    [InlineData("instrument=", 2)]
    [InlineData("design=did", 2)]
    [InlineData("design=sequential", -1)]
    [InlineData("impute ", -5)]
    [InlineData("observed=", -5)]
    [InlineData("strata=", -5)]
    public void A_script_to_copy_finds_the_simulated_effect(string design, double truth)
    {
        string text = Scripts("docs/which-analysis.md").Single(one => one.Contains(design, StringComparison.Ordinal));
        RunResult result = Runs.Succeeded(Script.Load(scratch.Write("example.ips", text)).Run());
        EffectEstimate last = result.Get<Effect>("e").Estimates[^1];
        Assert.InRange(truth, last.Lower, last.Upper);
    }

    [Fact]
    public void Every_link_between_pages_leads_to_a_heading() =>
        Assert.All(Pages, page => Assert.All(Regex.Matches(Read(page), @"\]\((?!http)([^)#]*)#?([^)]*)\)"), link =>
            {
                string target =
                    link.Groups[1].Length == 0
                        ? page
                        : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value);
                Assert.Contains(
                    link.Groups[2].Value,
                    Regex
                        .Matches(Read(target), "(?m)^#+ (.*)")
                        .Select(heading => heading.Groups[1].Value.ToLowerInvariant().Replace(' ', '-'))
                        .Append("")
                );
            }));

    [Fact]
    public void Every_statement_and_option_is_in_the_manual_and_every_statement_in_the_grammar()
    {
        string manual = string.Concat(Pages.Select(Read)),
            grammar = JsonNode.Parse(Read("editors/textmate/ips.tmLanguage.json"))!.ToString();
        Assert.All(
            StatementShapes.All.SelectMany(shape => shape.Options.Select(option => option.Name).Append(shape.Keyword)),
            word => Assert.Matches($"`{word}[`= ]| {word}=", manual)
        );
        Assert.All(StatementShapes.All, shape => Assert.Matches($@"[(|]{shape.Keyword}[|)]", grammar));
    }

    [Theory]
    [InlineData("table1.ips")]
    [InlineData("table2.ips")]
    public void The_paper_s_simulations_have_the_right_truths(string name)
    {
        RunResult result = Runs.Succeeded(
            Script
                .Compile(Read($"scripts/{name}").Replace("rows(500)", "rows(300)", StringComparison.Ordinal))
                .Run(new RunOptions { Parameters = new Dictionary<string, object> { ["reps"] = 36 } })
        );
        Assert.All(result.Get<Simulation>("correct").Rows.Where(row => row.Model == "cbps"), row =>
            Assert.InRange(row.Bias / (row.Rmse / 6), -3, 3)
        );
        Assert.Equal(24, result.Get<Simulation>("wrong").Rows.Count);
    }

    [Fact]
    public void Every_script_compiles_and_the_quickstart_finds_its_true_effect()
    {
        var options = new ScriptOptions { AllowCSharp = true };
        Assert.All(
            Directory
                .GetFiles(Places.InRepository("scripts"), "*.ips")
                .Append(Places.InRepository("benchmarks/large-coverage.ips")),
            path => Assert.Empty(Script.Load(path, options).Diagnostics)
        );
        Assert.All(
            Script.Load(Places.InRepository("scripts/quickstart.ips"), options).Run().Get<Effect>("average").Estimates,
            one => Assert.InRange(2, one.Lower, one.Upper)
        );
    }

    private static string Read(string page) => File.ReadAllText(Places.InRepository(page));

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex.Matches(Read(page), $"(?s)```{language}\n(.*?)\n```").Select(block => block.Groups[1].Value);

    /// <summary>The tutorial's blocks are one script.</summary>
    private static IEnumerable<string> Scripts(string page) =>
        (page == "docs/tutorial.md" ? [string.Join('\n', Blocks(page, "ips"))] : Blocks(page, "ips")).Concat(
            Blocks(page, "csharp").Select(code => $"csharp {{\n{code}\n}}")
        );

    /// <summary>Commands that need a cluster, or that run a script of the repository, have tests of their own.</summary>
    private static IEnumerable<string> Commands(string page) =>
        Blocks(page, "sh")
            .SelectMany(block => block.Split('\n'))
            .Where(line => Regex.IsMatch(line, "^ips (?!.*(--slurm|scripts/|benchmarks/))"));

    private string RunScript(string text)
    {
        using var output = new StringWriter();
        Script script = Script.Load(scratch.Write("example.ips", text), new ScriptOptions { AllowCSharp = true });
        Assert.Empty(Runs.Succeeded(script.Run(new RunOptions { Output = output })).Warnings);
        return output.ToString();
    }

    private string RunInChild(string text)
    {
        scratch.Write("example.ips", text);
        return RunCommand("ips run example.ips");
    }

    private string RunCommand(string line)
    {
        Finished run = Child.Run(scratch, [.. ShellWords.Split(line).Skip(1)]);
        Assert.True(run.Exit == 0 && run.Errors.Trim().Length == 0, $"{line}: {run.Errors}");
        return run.Output;
    }
}
