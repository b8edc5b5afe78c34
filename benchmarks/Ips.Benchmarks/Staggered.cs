using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Ips.Benchmarks;

/// <summary>A doubly robust event study with a band, by ips and by R's did, each as a whole process.</summary>
internal sealed class Staggered(Bench bench)
{
    private const int Runs = 3;

    /// <summary>100,000 units in ten periods. A third are never treated, and the rest are in eight cohorts.</summary>
    private const string Panel = """
        data rows(1000000)
        let id = ceiling(row() / 10)
        let year = 2000 + row() - 10 * (id - 1)
        let x1 = round(1e4 * sum(normal() * (year == 2001), by = id)) / 1e4
        let x2 = round(1e4 * sum(normal() * (year == 2001), by = id)) / 1e4
        let x3 = round(1e4 * sum(normal() * (year == 2001), by = id)) / 1e4
        let x4 = round(1e4 * sum(normal() * (year == 2001), by = id)) / 1e4
        let ever = logistic(0.7 + 0.4 * x1 - 0.3 * x2) > sum(uniform() * (year == 2001), by = id)
        let first = ever * (2003 + floor(8 * sum(uniform() * (year == 2001), by = id)))
        let y = round(1e4 * (0.2 * x1 * (year - 2000) + (ever & year >= first) + normal())) / 1e4
        save data | to="panel.csv"
        """;

    private const string EventStudy = """
        data "panel.csv"
        panel id | time=year
        model m = first ~ x1 + x2 + x3 + x4 | design=did, method=mle
        effect e = att(y) using m | adjust=x1 + x2 + x3 + x4, band=uniform
        """;

    public void Run()
    {
        RunResult made = Script.Compile(Panel, new ScriptOptions { Folder = bench.PathOf("") }).Run();
        if (!made.Succeeded)
        {
            throw new InvalidOperationException(made.Errors[0].Message);
        }

        File.WriteAllText(bench.PathOf("did.ips"), EventStudy);
        Bench.Header("program", "seconds", "processor seconds", "peak GB", "overall effect");
        Time("ips", bench.Program, ["run", bench.PathOf("did.ips"), "--format", "json"], json =>
            (double)JsonNode.Parse(json)!["effects"]![0]!["estimate"]!
        );
        Time("R's did", "Rscript", [Path.Combine(AppContext.BaseDirectory, "did.R"), bench.PathOf("panel.csv")], text =>
            double.Parse(text, CultureInfo.InvariantCulture)
        );
    }

    /// <summary>Prints the run whose wall time is the median.</summary>
    private static void Time(string name, string program, string[] arguments, Func<string, double> estimate)
    {
        Usage median = Enumerable
            .Range(0, Runs)
            .Select(_ => Measure(program, arguments))
            .OrderBy(run => run.Seconds)
            .ElementAt(Runs / 2);
        if (median.Output is null)
        {
            Bench.Row(name, "absent or failed", "", "", "");
            return;
        }

        Bench.Row(
            name,
            Bench.Short(median.Seconds),
            Bench.Short(median.ProcessorSeconds),
            Bench.Short(median.Bytes / 1e9),
            estimate(median.Output).ToString("F9", CultureInfo.InvariantCulture)
        );
    }

    /// <summary>An ended process no longer tells what it used, so it is asked as it runs.</summary>
    private static Usage Measure(string program, string[] arguments)
    {
        (string? output, double processor, long bytes) = (null, 0, 0);
        void Watch(Process process)
        {
            try
            {
                while (!process.WaitForExit(20))
                {
                    process.Refresh();
                    processor = process.TotalProcessorTime.TotalSeconds;
                    bytes = Math.Max(bytes, process.PeakWorkingSet64);
                }
            }
            catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
            {
                // It ended between the wait and the question.
            }
        }

        double seconds = Bench.Seconds(() => output = Bench.Execute(program, arguments, Watch));
        return new Usage(output, seconds, processor, bytes);
    }

    private sealed record Usage(string? Output, double Seconds, double ProcessorSeconds, long Bytes);
}
