using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace Ips.Benchmarks;

/// <summary>A scratch folder, the published program, and ways to time things.</summary>
internal sealed class Bench : IDisposable
{
    private readonly string scratch = Directory.CreateTempSubdirectory("ips-bench-").FullName;

    /// <summary>The build that IPS_PROGRAM names, or a new one.</summary>
    public string Program => field ??= Environment.GetEnvironmentVariable("IPS_PROGRAM") ?? Publish();

    /// <summary>A file of other people's data beside the checkout, or null.</summary>
    public static string? Shared(string name) =>
        Path.GetFullPath(Path.Combine(Root(), "..", "shared", "data", name)) is var path && File.Exists(path)
            ? path
            : null;

    public static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    public static double Median(int runs, Action work) =>
        Enumerable.Range(0, runs).Select(_ => Seconds(work)).Order().ElementAt(runs / 2);

    /// <summary>The works take turns, and each one's least time counts, since other work on the machine only adds.</summary>
    public static double[] Least(int rounds, params Action[] works)
    {
        List<double[]> times = [.. Enumerable.Range(0, rounds).Select(_ => Array.ConvertAll(works, Seconds))];
        return [.. works.Select((_, i) => times.Min(round => round[i]))];
    }

    /// <summary>Prints a row with both times and their ratio.</summary>
    public static void Compare(string work, Action ours, string name, Action other, double? target, int rounds = 3)
    {
        double[] times = Least(rounds, ours, other);
        (double mine, double theirs) = (times[0], times[1]);
        Row(work, name, Short(mine), Short(theirs), Short(mine / theirs), target is { } most ? Short(most) : "");
    }

    public static Action R(string work, string file) =>
        Command("Rscript", Path.Combine(AppContext.BaseDirectory, "logit.R"), work, file);

    public static Action Command(string program, params string[] arguments) =>
        () => _ = Execute(program, arguments) ?? throw new InvalidOperationException($"{program} failed.");

    /// <summary>What a program printed, or null if it is absent or failed.</summary>
    public static string? Execute(string program, IEnumerable<string> arguments, Action<Process>? watch = null)
    {
        try
        {
            using Process process = Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
            )!;
            Task<string> output = process.StandardOutput.ReadToEndAsync(),
                errors = process.StandardError.ReadToEndAsync();
            watch?.Invoke(process);
            process.WaitForExit();
            Task.WaitAll(output, errors);
            return process.ExitCode == 0 ? output.Result : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    public string PathOf(string name) => Path.Combine(scratch, name);

    /// <summary>A CSV of the paper's design, to which any covariates past the fourth add only noise. More arms split its two at random.</summary>
    public string Simulate(int rows, int covariates, int arms = 2, bool withEvents = false)
    {
        // The times are distinct. The status is 0 for censored, 1 for the event and 2 for a competing one.
        const string Events = """
            let days = -365 * log(uniform()) * exp(0.5 * d - 0.3 * x1)
            let status = floor(3 * uniform())
            """;
        string name = $"{rows}-{covariates}-{arms}{(withEvents ? "-events" : "")}.csv";
        string[] names = [.. Enumerable.Range(1, covariates).Select(j => $"x{j}")];
        RunResult made = Script
            .Compile(
                $"""
                data rows({rows})
                let d = 0
                let y = 0
                {string.Join('\n', names.Select(x => $"let {x} = round(1e6 * normal()) / 1e6"))}
                let d = 0 + (logistic(-x1 + 0.5 * x2 - 0.25 * x3 - 0.1 * x4) > uniform())
                let y = round(1e4 * (200 + 10 * d + (2 * d - 1) * (27.4 * x1 + 13.7 * (x2 + x3 + x4)) + normal())) / 1e4
                {(arms == 2 ? "" : $"let d = {arms / 2} * d + floor({arms / 2} * uniform())")}
                {(withEvents ? Events : "")}

                save data | to="{name}"
                """,
                new ScriptOptions { Folder = scratch }
            )
            .Run();
        return made.Succeeded ? PathOf(name) : throw new InvalidOperationException(made.Errors[0].Message);
    }

    /// <summary>Our whole process: start, read the file, fit, estimate an effect and print.</summary>
    public (double Seconds, double Gigabytes, string Path, double Estimate) Fit(
        string file,
        string options,
        int runs,
        string effect = "ate"
    )
    {
        long peak = 0;
        string? json = null;
        double seconds = Median(runs, () =>
            json = Execute(
                Program,
                ["fit", file, $"d ~ . - y | {options}", "--effect", $"{effect}(y)", "--format", "json"],
                process =>
                {
                    while (!process.WaitForExit(200))
                    {
                        peak = Math.Max(peak, PeakMemory(process));
                    }
                }
            )
        );
        var result = System.Text.Json.Nodes.JsonNode.Parse(
            json ?? throw new InvalidOperationException($"ips fit failed with {options}.")
        )!;
        return (
            seconds,
            peak / 1e9,
            (string?)result["models"]![0]!["approximation"] ?? "exact",
            (double)result["effects"]![0]!["estimate"]!
        );
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static void Header(params string[] cells)
    {
        Row(cells);
        Row(Array.ConvertAll(cells, _ => "---"));
    }

    public static string Short(double value) =>
        value >= 100
            ? value.ToString("N0", CultureInfo.InvariantCulture)
            : value.ToString("G3", CultureInfo.InvariantCulture);

    public void Dispose() => Directory.Delete(scratch, recursive: true);

    private static long PeakMemory(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }

    public static string Root()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "ips.sln")))
        {
            folder = folder.Parent
                ?? throw new InvalidOperationException("The benchmarks must run inside the repository.");
        }

        return folder.FullName;
    }

    private string Publish() =>
        Execute(
            "dotnet",
            [
                "publish",
                Path.Combine(Root(), "src", "Ips.Cli"),
                "-c",
                "Release",
                "-o",
                PathOf("ips"),
                "--disable-build-servers",
            ]
        )
            is null
            ? throw new InvalidOperationException("dotnet publish src/Ips.Cli failed.")
            : PathOf(Path.Combine("ips", "ips"));
}
