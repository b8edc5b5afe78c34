using System.Text.Json.Nodes;
using static Ips.Benchmarks.Bench;

namespace Ips.Benchmarks;

/// <summary>
/// The size of every joint test. In the scripts of <c>benchmarks/nulls</c> all null hypotheses are true, so each JSON
/// field that ends in <c>_p</c> should be under 0.05 in 5% of the repetitions.
/// </summary>
internal static class Nulls
{
    private const int Repetitions = 400;
    private const double Level = 0.05;

    private static readonly string[] Lists = ["models", "tests", "effects", "regressions"];

    public static void Run()
    {
        Header("script", "result", "model", "test", "repetitions", "rejected");
        foreach (string path in Directory.GetFiles(Path.Combine(Root(), "benchmarks", "nulls"), "*.ips").Order())
        {
            Script script = Script.Load(path);
            string design = Path.GetFileNameWithoutExtension(path);
            foreach (
                var test in Enumerable
                    .Range(1, Repetitions)
                    .SelectMany(seed => Tests(script, seed))
                    .GroupBy(one => one.Test, one => one.P)
            )
            {
                double rejected = test.Average(p => p < Level ? 1.0 : 0);
                Row(design, test.Key.Result, test.Key.Model, test.Key.Field, $"{test.Count()}", Short(rejected));
            }
        }
    }

    /// <summary>A result with several rows gives each test once, from its last row that has it.</summary>
    private static IEnumerable<(Test Test, double P)> Tests(Script script, int seed)
    {
        RunResult run = script.Run(new RunOptions { Parameters = new Dictionary<string, object> { ["seed"] = seed } });
        if (!run.Succeeded)
        {
            Console.Error.WriteLine($"Seed {seed}: {run.Errors[0]}");
        }

        JsonNode json = JsonNode.Parse(run.ToJson())!;
        var all =
            from list in Lists
            from record in json[list]?.AsArray() ?? []
            from field in record.AsObject()
            where field.Key.EndsWith("_p", StringComparison.Ordinal) && field.Value is not null
            select (new Test($"{record["name"]}", $"{record["model"]}", field.Key), (double)field.Value!);
        return all.GroupBy(one => one.Item1, (_, rows) => rows.Last());
    }

    private sealed record Test(string Result, string Model, string Field);
}
