using System.Diagnostics;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scripting.Checkpoints;

namespace Ips.Cli.Cluster;

/// <summary>
/// Has a stage's missing chunks computed by a Slurm job array. The chunk files alone say what is done, so exit codes do
/// not matter. The array is named after the stage's folder, which is how a later process finds it.
/// </summary>
internal sealed class JobArray(Slurm slurm, IReadOnlyList<string> taskArguments, int mostTasks, Terminal terminal)
{
    private const int MostSubmissions = 4;
    private const int MostSilences = 10;
    private const int MostSetbacks = 6;
    private const int MostStalls = 5;

    /// <summary>
    /// Slurm's manual asks programs not to call squeue often, so the pause between calls grows to this.
    /// </summary>
    private const double LongestPause = 30;

    /// <summary>Words of the refusals that a smaller array can cure.</summary>
    private static readonly string[] SizeLimits =
    [
        "Invalid job array specification",
        "MaxSubmit",
        "GrpSubmit",
        "job submit limit",
    ];

    /// <summary>Words of the failures that may pass. After some of them, Slurm has the job all the same.</summary>
    private static readonly string[] Setbacks =
    [
        "timed out",
        "Unable to contact slurm controller",
        "Zero Bytes were transmitted",
        "temporarily",
        "try again",
        "standby mode",
        "Communication connection failure",
        "Communication shutdown failure",
        "Message send failure",
        "Message receive failure",
        "Unexpected message received",
        "Unexpected missing socket",
        "Connection refused",
        "Connection reset",
        "Transport endpoint",
    ];

    public void Complete(Stage stage, Compute compute)
    {
        string name = $"ips-{Fingerprint.Of([FilePolicy.RealPath(stage.Folder)])[..12]}";
        TimeSpan usual = terminal.Patience;
        terminal.Patience = TimeSpan.FromMinutes(1);
        try
        {
            Follow(name, stage, compute);
        }
        catch (Exception) when (compute.Cancellation.IsCancellationRequested)
        {
            terminal.Say(
                Slurm.Cancel(name)
                    ? "Cancelled the job array. Its finished chunks are kept."
                    : $"Slurm did not answer. Cancel the array with: scancel --name={name}"
            );
            throw new OperationCanceledException(compute.Cancellation);
        }
        finally
        {
            terminal.Patience = usual;
        }
    }

    private static string LastWords(Stage stage)
    {
        IEnumerable<FileInfo> logs = new DirectoryInfo(stage.Folder)
            .GetFiles("task-*.log")
            .Where(log => log.Length > 0);
        if (logs.MaxBy(log => log.LastWriteTimeUtc) is not { } last)
        {
            return "No task left a message: "
                + "check that the nodes can reach this folder, the script, the data and ips itself.";
        }

        IEnumerable<string> lines = File.ReadLines(last.FullName).TakeLast(3).Select(line => line.Trim());
        return $"{last.FullName} ends: {Wording.Shorten(string.Join(' ', lines), 400)}";
    }

    /// <summary>Watches the chunks for a while, and says whether they are all there.</summary>
    private static bool Watch(Stage stage, double seconds, string status, Compute compute)
    {
        var clock = Stopwatch.StartNew();
        for (
            int missing;
            (missing = stage.Missing().Length) > 0;
            compute.Cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(Math.Max(0.25, seconds / 10)))
        )
        {
            compute.Report($"{stage.Label} on Slurm{status}", 1 - (missing / (double)stage.Chunks));
            if (clock.Elapsed.TotalSeconds >= seconds)
            {
                return false;
            }
        }

        return true;
    }

    private void Follow(string name, Stage stage, Compute compute)
    {
        int submissions = 0;
        int silences = 0;
        int setbacks = 0;
        int stalls = 0;
        bool announced = false;
        HashSet<string> obstacles = [];
        for (double pause = 1; ; pause = Math.Min(LongestPause, 1.2 * pause))
        {
            QueuedTask[]? queue = Slurm.Queue(name);
            silences = queue is null ? silences + 1 : 0;
            if (silences == MostSilences)
            {
                throw new IpsException(
                    "squeue keeps failing, so Slurm's controller seems to be down. "
                        + "When it is back, the same command picks the work up."
                );
            }

            if (queue is [var first, ..] && !announced)
            {
                terminal.Say($"{stage.Label}: job {first.Job} is still at work on it, so it is followed.");
                announced = true;
            }

            if (queue is not null)
            {
                stalls = IsStalled(queue, stage, obstacles) ? stalls + 1 : 0;
                if (stalls == MostStalls)
                {
                    throw new IpsException(
                        "Slurm still has not let the array go on, so ips stops and leaves it queued. Once it is "
                            + $"released or cancelled, the same command goes on from here. {Obstacle(queue[0])}"
                    );
                }
            }

            // Nothing is submitted until squeue has answered that there is no array, since a failed sbatch may have
            // made one. A shared file system may show the last chunks a little after their tasks have left the queue.
            if (queue is [] && !Watch(stage, announced ? 3 : 0, "", compute))
            {
                if (submissions == MostSubmissions)
                {
                    throw GiveUp(stage);
                }

                if (Submit(name, stage, isRetry: announced) is { } setback)
                {
                    pause = PauseAfter(setback, ++setbacks, stage);
                }
                else
                {
                    submissions++;
                    (announced, setbacks, pause) = (true, 0, 1);
                }
            }

            string waiting =
                queue is [_, ..] && queue.All(task => task.State == "PENDING") ? $" (waiting: {queue[0].Reason})" : "";
            if (Watch(stage, pause, waiting, compute))
            {
                Slurm.Cancel(name, "--state=PENDING");
                return;
            }
        }
    }

    /// <summary>Tells of each obstacle once, and says whether one stands before every task.</summary>
    private bool IsStalled(QueuedTask[] queue, Stage stage, HashSet<string> told)
    {
        QueuedTask[] stuck = [.. queue.Where(task => task.Remedy is not null)];
        foreach (string obstacle in stuck.Select(Obstacle).Where(told.Add))
        {
            terminal.Say($"{stage.Label}: {obstacle}");
        }

        return stuck.Length > 0 && stuck.Length == queue.Length;
    }

    private static string Obstacle(QueuedTask task) =>
        $"Job {task.Job} has tasks that are held back ({task.Reason}). {task.Remedy}";

    /// <summary>The seconds to wait after so many failures of sbatch in a row.</summary>
    private double PauseAfter(string setback, int setbacks, Stage stage)
    {
        if (setbacks == MostSetbacks)
        {
            throw new IpsException(
                $"sbatch failed {MostSetbacks} times. When Slurm is well again, the same command picks the work up. "
                    + $"It said: {setback}"
            );
        }

        terminal.Say(
            $"{stage.Label}: sbatch failed, and will be tried again unless the job shows up. It said: {setback}"
        );
        return Math.Min(LongestPause, Math.Pow(2, setbacks));
    }

    private static IpsException GiveUp(Stage stage) =>
        new(
            $"{stage.Missing().Length} of {stage.Chunks} chunks are still missing after {MostSubmissions} "
                + $"submissions. {LastWords(stage)} If the tasks ran out of time or memory, ask for more in --slurm. "
                + "The same command goes on from here."
        );

    /// <summary>Null when the array is accepted, or else what sbatch said of a failure that may pass.</summary>
    private string? Submit(string name, Stage stage, bool isRetry)
    {
        int[] missing = stage.Missing();
        for (int tasks = Math.Min(mostTasks, missing.Length); tasks > 0; tasks /= 2)
        {
            (string? job, string refusal) = slurm.Submit(name, tasks, stage.Folder, TaskScript(stage, missing, tasks));
            if (job is not null)
            {
                terminal.Say(
                    $"{stage.Label}: {(isRetry ? "resubmitted" : "submitted")} {missing.Length} of {stage.Chunks} "
                        + $"chunks as job {job}, in {Wording.Count(tasks, "task")}."
                );
                break;
            }

            if (Setbacks.Any(words => refusal.Contains(words, StringComparison.OrdinalIgnoreCase)))
            {
                return refusal;
            }

            if (tasks == 1 || !SizeLimits.Any(words => refusal.Contains(words, StringComparison.Ordinal)))
            {
                throw new IpsException(
                    $"sbatch refused the job array. Correct the options of --slurm. It said: {refusal}"
                );
            }
        }

        return null;
    }

    private string TaskScript(Stage stage, int[] missing, int tasks)
    {
        string host = Environment.ProcessPath!;
        string[] program =
            Path.GetFileNameWithoutExtension(host) == "dotnet" ? [host, typeof(JobArray).Assembly.Location] : [host];
        IEnumerable<string> cases = Enumerable
            .Range(0, tasks)
            .Select(task => $"{task}) chunks={string.Join(',', missing.Where((_, i) => i % tasks == task))} ;;");
        return $$"""
            #!/bin/sh
            cd {{ShellWords.Quote(Environment.CurrentDirectory)}} || exit 1
            case "$SLURM_ARRAY_TASK_ID" in
            {{string.Join('\n', cases)}}
            esac
            exec {{string.Join(
                ' ',
                program.Concat(taskArguments).Select(ShellWords.Quote)
            )}} "{{stage.Number}},$chunks" --threads "${SLURM_CPUS_PER_TASK:-1}"

            """;
    }
}
