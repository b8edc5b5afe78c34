using Ips.Cli;
using Ips.Cli.Cluster;

namespace Ips.Tests.CommandLine;

/// <summary>Shell scripts stand in for Slurm's commands, to fail in ways that a real cluster does not on demand.</summary>
public sealed class FakeSlurmTests : IDisposable
{
    private const string TimesOut =
        "echo 'sbatch: error: Batch job submission failed: Socket timed out on send/recv operation' >&2; exit 1";

    /// <summary>Runs the one task of the script that sbatch was given.</summary>
    private const string Work = "SLURM_ARRAY_TASK_ID=0 sh task.sh";

    private readonly Scratch scratch = new();

    private int Submissions =>
        File.Exists(scratch.PathOf("sbatch.calls")) ? File.ReadAllLines(scratch.PathOf("sbatch.calls")).Length : 0;

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--clusters=b", "--clusters")]
    [InlineData("--cluster=b", "--clusters")]
    [InlineData("--time=5 --cluster b", "--clusters")]
    [InlineData("-vMb", "--clusters")]
    [InlineData("--arr=1-5", "--array")]
    [InlineData("--job x", "--job-name")]
    [InlineData("--wr=ls", "--wrap")]
    [InlineData("-QW", "--wait")]
    [InlineData("--test", "--test-only")]
    [InlineData("-V", "--version")]
    public void A_reserved_option_is_refused_however_it_is_spelt(string options, string name) =>
        Assert.Contains(
            name,
            Assert.Throws<UsageException>(() => SbatchOptions.Parse(options)).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("--cluster-constraint=a")]
    [InlineData("--wait-all-nodes=1")]
    [InlineData("--comment=--cluster")]
    [InlineData("-pMain")]
    [InlineData("-vAaccount")]
    public void An_option_that_only_looks_reserved_is_passed_on(string option) =>
        Assert.Equal([option], SbatchOptions.Parse(option));

    [SkippableFact]
    public void A_cluster_that_only_sbatch_would_know_of_is_refused()
    {
        Finished run = Run(sbatch: Work, squeue: "", clusters: "other");
        Assert.Contains("SBATCH_CLUSTERS", run.Errors, StringComparison.Ordinal);
        Assert.Equal((2, 0), (run.Exit, Submissions));
    }

    [SkippableFact]
    public void A_passing_failure_of_sbatch_is_retried()
    {
        Finished run = Run(sbatch: $"if [ $call = 1 ]; then {TimesOut}; fi; {Work}; echo 7", squeue: "");
        Assert.Equal((0, 2), (run.Exit, Submissions));
        Assert.Equal(Child.Run(scratch, "run", "s.ips").Output, run.Output);
    }

    [SkippableFact]
    public void An_array_that_was_accepted_in_spite_of_a_failure_is_not_submitted_twice()
    {
        Finished run = Run(
            sbatch: TimesOut,
            squeue: $"case $call in 1) ;; 2) exit 1 ;; *) {Work}; echo '7|RUNNING|None' ;; esac"
        );
        Assert.Equal((0, 1), (run.Exit, Submissions));
        Assert.Contains("job 7 is still at work", run.Errors, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void A_lasting_refusal_is_not_retried()
    {
        Finished run = Run(sbatch: "echo 'sbatch: error: invalid partition specified: x' >&2; exit 1", squeue: "");
        Assert.Equal((1, 1), (run.Exit, Submissions));
    }

    [SkippableFact]
    public void Held_tasks_are_named_and_not_waited_for_without_end()
    {
        Finished run = Run(sbatch: "echo 7", squeue: "echo '7|PENDING|launch failed requeued held'");
        Assert.Equal((1, 0), (run.Exit, Submissions));
        Assert.Matches("leaves it queued.*requeued held.*scontrol release 7", run.Errors);
        Assert.False(File.Exists(scratch.PathOf("scancel.calls")));
    }

    [SkippableFact]
    public void Tasks_that_are_released_in_time_go_on()
    {
        Finished run = Run(
            sbatch: "echo 7",
            squeue: $"case $call in 1) ;; 2) echo '7|PENDING|JobHeldUser' ;; *) {Work} ;; esac"
        );
        Assert.Equal((0, 1), (run.Exit, Submissions));
        Assert.Contains("scontrol release 7", run.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("PENDING", "JobHeldAdmin", true)]
    [InlineData("PENDING", "JobHoldMaxRequeue", true)]
    [InlineData("PENDING", "DependencyNeverSatisfied", true)]
    [InlineData("SPECIAL_EXIT", "None", true)]
    [InlineData("PENDING", "Priority", false)]
    [InlineData("PENDING", "Dependency", false)]
    [InlineData("RUNNING", "None", false)]
    public void Only_a_task_that_cannot_start_by_itself_has_a_remedy(string state, string reason, bool isStuck) =>
        Assert.Equal(isStuck, new QueuedTask("7", state, reason).Remedy is not null);

    /// <summary>In each script, $call counts the calls of that command, from 1.</summary>
    private Finished Run(string sbatch, string squeue, string clusters = "")
    {
        Skip.If(OperatingSystem.IsWindows(), "This needs a POSIX shell.");
        Install("sbatch", $"cat > task.sh\n{sbatch}");
        Install("squeue", squeue);
        Install("scancel", "");
        scratch.Write(
            "s.ips",
            "simulate s | reps=1 {\ndata rows(50)\nlet x = normal()\nlet d = x > normal()\nmodel m = d ~ x | method=mle\ntest m | draws=9\n}"
        );
        using var cli = new Child(
            scratch.Folder,
            ["run", "s.ips", "--checkpoint", "saved", "--slurm", ""],
            environment: new Dictionary<string, string>
            {
                ["PATH"] = $"{scratch.PathOf("bin")}:{Environment.GetEnvironmentVariable("PATH")}",
                ["SBATCH_CLUSTERS"] = clusters,
            }
        );
        return cli.Wait();
    }

    private void Install(string command, string body)
    {
        string path = scratch.Write(
            $"bin/{command}",
            $"#!/bin/sh\n[ \"$1\" = --version ] && exit\necho >> {command}.calls\ncall=$(($(wc -l < {command}.calls)))\n{body}\n"
        );
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }

        // The real command would be found further along the PATH if this one could not be run.
        using var probe = new Child(scratch.Folder, ["--version"], program: path);
        Assert.Equal(0, probe.Wait().Exit);
    }
}
