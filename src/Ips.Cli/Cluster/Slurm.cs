using System.ComponentModel;
using System.Diagnostics;

namespace Ips.Cli.Cluster;

/// <summary>The three Slurm commands. None needs accounting, and none is run through a shell.</summary>
internal sealed class Slurm
{
    /// <summary>
    /// The states after which a task never runs again. Any other, even one that a later Slurm adds, is waited for.
    /// </summary>
    private static readonly string[] Ended =
    [
        "BOOT_FAIL",
        "CANCELLED",
        "COMPLETED",
        "DEADLINE",
        "FAILED",
        "NODE_FAIL",
        "OUT_OF_MEMORY",
        "PREEMPTED",
        "REVOKED",
        "TIMEOUT",
    ];

    private readonly List<string> options;

    public Slurm(string options)
    {
        this.options = SbatchOptions.Parse(options);
        SbatchOptions.RequireOneCluster();
        Run("sbatch", ["--version"]);
    }

    /// <summary>
    /// The job's id, or else why it was refused. The user's options come after our log file, and so can replace it.
    /// </summary>
    public (string? Job, string Refusal) Submit(string name, int tasks, string logFolder, string script)
    {
        // In a file name pattern %% is a percent sign, and a backslash cannot be written at all.
        string log = logFolder.Contains('\\', StringComparison.Ordinal)
            ? "/dev/null"
            : Path.Combine(logFolder.Replace("%", "%%", StringComparison.Ordinal), "task-%A-%a.log");
        (bool accepted, string output, string errors) = Run(
            "sbatch",
            [$"--output={log}", .. options, "--parsable", $"--job-name={name}", $"--array=0-{tasks - 1}"],
            script
        );
        return (accepted ? output.Trim().Split('\n')[^1].Split(';')[0] : null, errors.Trim());
    }

    /// <summary>Null when the controller does not answer, which is not the same as an empty queue.</summary>
    public static QueuedTask[]? Queue(string name) =>
        Run(
            "squeue",
            [
                "--noheader",
                "--all",
                "--array",
                "--states=all",
                $"--user={Environment.UserName}",
                $"--name={name}",
                "--format=%F|%T|%r",
            ]
        )
            is (true, string output, _)
            ?
            [
                .. output
                    .Split('\n')
                    .Select(line => line.Trim().Split('|', 3))
                    .Where(cells => cells.Length == 3 && !Ended.Contains(cells[1]))
                    .Select(cells => new QueuedTask(cells[0], cells[1], cells[2])),
            ]
            : null;

    public static bool Cancel(string name, params string[] filters) =>
        Run("scancel", [$"--user={Environment.UserName}", $"--name={name}", .. filters]).Succeeded;

    private static (bool Succeeded, string Output, string Errors) Run(
        string program,
        IEnumerable<string> arguments,
        string input = ""
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // These would filter what squeue shows and scancel cancels, or make sbatch block.
        start
            .Environment.Keys.Where(key => key.Split('_')[0] is "SQUEUE" or "SCANCEL" || key == "SBATCH_WAIT")
            .ToList()
            .ForEach(key => start.Environment.Remove(key));
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> output = process.StandardOutput.ReadToEndAsync(),
                errors = process.StandardError.ReadToEndAsync();
            Feed(process.StandardInput, input);
            process.WaitForExit();
            return (process.ExitCode == 0, output.Result, errors.Result);
        }
        catch (Win32Exception)
        {
            throw new IpsException(
                $"Slurm was not found: there is no {program} on the PATH. "
                    + "Run this on a cluster's login node, or leave out --slurm to compute here."
            )
            {
                IsPermanent = true,
            };
        }
    }

    private static void Feed(StreamWriter pipe, string text)
    {
        try
        {
            using (pipe)
            {
                pipe.Write(text);
            }
        }
        catch (IOException)
        {
            // sbatch refused its options before it read the script, and says why on standard error.
        }
    }
}
