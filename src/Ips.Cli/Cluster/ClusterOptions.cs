using System.CommandLine;
using System.Globalization;
using Ips.Runtime.Scripting.Checkpoints;

namespace Ips.Cli.Cluster;

/// <summary>The flags of <c>ips run</c> for checkpoints and Slurm.</summary>
internal sealed class ClusterOptions
{
    private const int UsualTasks = 25;

    private readonly Option<string> folder = new("--checkpoint")
    {
        Description =
            "Saves the repetitions of simulate and bootstrap= here, so that a rerun does only what is missing.",
        HelpName = "folder",
    };
    private readonly Option<string> slurm = new("--slurm")
    {
        Description = "Runs the missing repetitions as a Slurm job array, with these sbatch options (\"\" for none).",
        HelpName = "options",
    };
    private readonly Option<int?> tasks = SharedOptions.Positive(
        "--tasks",
        $"The most tasks in a Slurm array ({UsualTasks})."
    );

    /// <summary>What a task of the array is given: its stage, and then its chunks.</summary>
    private readonly Option<string> assignment = new("--assignment") { Hidden = true };

    public void AddTo(Command command) =>
        Array.ForEach<Option>([folder, slurm, tasks, assignment], command.Options.Add);

    public RunOptions Apply(ParseResult line, RunOptions options, IEnumerable<string> taskArguments, Terminal terminal)
    {
        (string? path, string? sbatch) = (line.GetValue(folder), line.GetValue(slurm));
        if (path is "" || (path is null && sbatch is not null) || (sbatch is null && line.GetValue(tasks) is not null))
        {
            throw new UsageException(
                "--tasks needs --slurm, and --slurm needs --checkpoint with a folder that the cluster's nodes can reach."
            );
        }

        if (path is null)
        {
            return options;
        }

        var checkpoint = new CheckpointOptions(Path.GetFullPath(path));
        if (
            line.GetValue(assignment)
                ?.Split(',')
                .Select(number =>
                    int.TryParse(number, CultureInfo.InvariantCulture, out int parsed)
                        ? parsed
                        : throw new UsageException("--assignment is for the tasks that --slurm starts. Remove it.")
                )
                .ToArray()
            is [int stage, .. var chunks]
        )
        {
            return options with
            {
                Output = null,
                OnWarning = null,
                StandardInput = null,
                Checkpoint = checkpoint with { Assignment = new Assignment(stage, chunks) },
            };
        }

        if (sbatch is null)
        {
            return options with { Checkpoint = checkpoint };
        }

        var array = new JobArray(
            new Slurm(sbatch),
            [.. taskArguments, folder.Name, checkpoint.Folder, assignment.Name],
            line.GetValue(tasks) ?? UsualTasks,
            terminal
        );
        return options with { StandardInput = null, Checkpoint = checkpoint with { Dispatch = array.Complete } };
    }
}
