using System.Text.RegularExpressions;
using Ips.Cli.Cluster;

namespace Ips.Tests.CommandLine;

/// <summary>These use the one-node cluster that .ci/slurm starts, and never a cluster that happens to be there.</summary>
public sealed class SlurmTests : IDisposable
{
    private const string Saved = "it's \"saved\" 100%a $HOME";

    /// <summary>While the file "hold" exists, a cluster task waits at its first repetition.</summary>
    private const string Study = """
        param note = "none"
        data rows(100)
        let x = normal()
        let d = logistic(x) > uniform()
        model m = d ~ x
        simulate s | reps=12 {
            csharp { while (IsClusterTask && File.Exists("hold")) { File.WriteAllText("waiting", ""); await Task.Delay(50); } }
            let y = d + x + normal()
            effect e = ate(y) using m | truth=1
        }
        effect b = ate(d + x^2) using m | bootstrap=6
        csharp { Print(Param<string>("note")); }
        save s | to="s.csv"
        """;

    private static readonly string[] Plain = ["run", "my study.ips", "--set", "note=a 'b' $(c)", "--format", "json"];

    private readonly Scratch scratch = new();

    public SlurmTests() => scratch.Write("my study.ips", Study);

    private static Dictionary<string, string> Cluster
    {
        get
        {
            string? configuration = Environment.GetEnvironmentVariable("IPS_TEST_SLURM_CONF");
            Skip.If(
                configuration is null,
                "No test Slurm is running. .ci/slurm starts one, and IPS_TEST_SLURM_CONF names it."
            );
            return new() { ["SLURM_CONF"] = configuration! };
        }
    }

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void An_array_survives_a_killed_task_and_a_killed_submitter_and_gives_the_local_result()
    {
        using (Child first = StartHeld())
        {
            first.Kill();
        }

        Slurm(
            "scancel",
            "--signal=KILL",
            "--full",
            Slurm("squeue", "--noheader", "--states=RUNNING", "--format=%i").Split('\n')[0]
        );
        Assert.False(File.Exists(scratch.PathOf("s.csv")));
        using Child second = Start("--time=5");
        Child.Until(() => second.ErrorsSoFar.Contains("followed", StringComparison.Ordinal));
        File.Delete(scratch.PathOf("hold"));
        Finished run = second.Wait();
        Assert.Contains("resubmitted", run.Errors, StringComparison.Ordinal);
        Assert.True(File.Exists(scratch.PathOf("s.csv")));
        Assert.Equal(Child.Run(scratch, Plain).Output, run.Output);
    }

    [SkippableFact]
    public void Ctrl_C_cancels_the_array()
    {
        Child.SkipUnlessInterruptible();
        using Child cli = StartHeld();
        cli.Interrupt();
        Assert.Equal(130, cli.Wait().Exit);
        Assert.Equal("", Slurm("squeue", "--noheader", "--states=PENDING,RUNNING"));
    }

    [SkippableFact]
    public void Tasks_that_always_fail_are_given_up_with_their_last_words()
    {
        scratch.Write(
            "my study.ips",
            "param note = \"\"\ncsharp { if (IsClusterTask) throw new Exception(\"no licence\"); }\nsimulate s | reps=1 { csharp { Print(1); } }"
        );
        using Child cli = Start("");
        Assert.Matches("after 4 submissions.*no licence", cli.Wait().Errors);
    }

    [SkippableFact]
    public void A_refusal_by_sbatch_is_passed_on()
    {
        using Child cli = Start("--partition=absent");
        Assert.Matches("sbatch refused.*partition", cli.Wait().Errors);
    }

    [SkippableFact]
    public void A_held_array_is_left_queued_and_picked_up_once_it_is_released()
    {
        scratch.Write("my study.ips", "param note = \"\"\nsimulate s | reps=1 { csharp { Print(1); } }");
        using Child held = Start("--hold");
        Match advice = Regex.Match(held.Wait().Errors, @"leaves it queued.*JobHeldUser.*scontrol release (\d+)");
        Assert.True(advice.Success, held.ErrorsSoFar);
        Slurm("scontrol", "release", advice.Groups[1].Value);
        using Child again = Start("--hold");
        Assert.Equal(Child.Run(scratch, Plain).Output, again.Wait().Output);
    }

    [Fact]
    public void With_no_Slurm_the_error_says_so()
    {
        using var cli = new Child(
            scratch.Folder,
            [.. Plain, "--checkpoint", Saved, "--slurm", ""],
            environment: new Dictionary<string, string> { ["PATH"] = scratch.Folder }
        );
        Finished run = cli.Wait();
        Assert.Equal(1, run.Exit);
        Assert.Contains("Slurm was not found", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Options_split_as_a_shell_would_split_them_with_nothing_expanded() =>
        Assert.Equal(
            ["-p", "a b", "--comment=it's $HOME;", "", "x y"],
            ShellWords.Split($" -p 'a b'  --comment={ShellWords.Quote("it's $HOME;")} \"\" x\\ y")
        );

    /// <summary>The test cluster allows arrays of 3, so the 6 tasks that are asked for must be halved.</summary>
    private Child Start(string options) =>
        new(
            scratch.Folder,
            [.. Plain, "--checkpoint", Saved, "--tasks", "6", "--slurm", options],
            environment: Cluster
        );

    private Child StartHeld()
    {
        scratch.Write("hold", "");
        Child cli = Start("--time=5");
        Child.Until(() => File.Exists(scratch.PathOf("waiting")));
        return cli;
    }

    private string Slurm(string program, params string[] arguments)
    {
        using var cli = new Child(scratch.Folder, arguments, environment: Cluster, program: program);
        return cli.Wait().Output.Trim();
    }
}
