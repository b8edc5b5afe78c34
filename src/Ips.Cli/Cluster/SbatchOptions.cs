namespace Ips.Cli.Cluster;

/// <summary>
/// The user's options for sbatch, without those that would take the array out of our sight or our hands.
/// </summary>
internal static class SbatchOptions
{
    /// <summary>The short options that take no value, and so can have another joined on, as in -vW.</summary>
    private const string Switches = "HOQsv";

    private const string Clusters = "ips follows the array on the default cluster. To use another, set SLURM_CLUSTERS.";
    private const string Ours = "ips names, sizes and follows the array itself. For its size, use --tasks.";
    private const string NoJob = "sbatch would submit nothing.";

    private static readonly (string Name, char? Letter, string Reason)[] Reserved =
    [
        ("--array", 'a', Ours),
        ("--job-name", 'J', Ours),
        ("--wrap", null, Ours),
        ("--wait", 'W', Ours),
        ("--clusters", 'M', Clusters),
        ("--test-only", null, NoJob),
        ("--help", 'h', NoJob),
        ("--usage", null, NoJob),
        ("--version", 'V', NoJob),
    ];

    public static List<string> Parse(string text)
    {
        List<string> words = ShellWords.Split(text);
        foreach ((string name, char? letter, string reason) in Reserved)
        {
            if (words.Find(word => Sets(word, name, letter)) is { } word)
            {
                string meaning = word.Split('=')[0] == name ? name : $"{word} ({name})";
                throw new UsageException($"--slurm cannot have {meaning}, because {reason}");
            }
        }

        if (words is [[not '-', ..] stray, ..])
        {
            throw new UsageException(
                $"--slurm takes sbatch's options, such as \"--time=30 --mem=2G\", and {stray} is not one."
            );
        }

        return words;
    }

    /// <summary>Only sbatch reads SBATCH_CLUSTERS, while squeue and scancel read SLURM_CLUSTERS as it does.</summary>
    public static void RequireOneCluster()
    {
        string? submittedTo = Environment.GetEnvironmentVariable("SBATCH_CLUSTERS");
        if (!string.IsNullOrEmpty(submittedTo) && submittedTo != Environment.GetEnvironmentVariable("SLURM_CLUSTERS"))
        {
            throw new UsageException(
                "SBATCH_CLUSTERS acts as --clusters, and would send the array where ips cannot follow it. "
                    + "Unset it. To use another cluster, set SLURM_CLUSTERS."
            );
        }
    }

    private static bool Sets(string word, string name, char? letter)
    {
        if (word.StartsWith("--", StringComparison.Ordinal))
        {
            // sbatch takes any abbreviation of a long option.
            string given = word.Split('=')[0];
            return given != "--" && name.StartsWith(given, StringComparison.Ordinal);
        }

        return word.StartsWith('-') && word.AsSpan(1).TrimStart(Switches) is [char first, ..] && first == letter;
    }
}
