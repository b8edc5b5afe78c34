using Ips.Lang.Specs;
using Ips.Runtime.Numerics;
using static Ips.Benchmarks.Bench;

namespace Ips.Benchmarks;

/// <summary>
/// Seeded pairs and threes of options, for each kind of study. Each must give finite numbers whose errors agree with
/// the bootstrap's, or a refusal. It prints those that do neither, and each refusal's reason once.
/// </summary>
internal static class Sweep
{
    private const int Draws = 100;

    /// <summary>A bootstrap's error is itself uncertain by 7%, and a quantile's by more.</summary>
    private const double WidestRatio = 1.4;

    public static void Run()
    {
        foreach (SweptStudy study in SweptStudy.All)
        {
            Run(study);
        }
    }

    private static void Run(SweptStudy study)
    {
        var options = new RunOptions
        {
            Tables = new Dictionary<string, Table> { ["study"] = Script.Compile(study.Data).Run().Data! },
        };
        List<double> ratios = [];
        Dictionary<string, string> refusals = [];
        int refused = 0;
        Header(study.Name, "error over the bootstrap's", "warnings");
        foreach (Combination trial in Combinations(study).Distinct().Take(study.Trials))
        {
            RunResult run = Script.Compile(trial.Script(Draws)).Run(options);
            if (!run.Succeeded)
            {
                refused++;
                refusals.TryAdd(run.Errors[0].Message, $"{trial}");
                continue;
            }

            double[] own = [.. Errors(run, "plain").Zip(Errors(run, "drawn"), (error, other) => error / other)];
            ratios.AddRange(own);
            if (!Array.TrueForAll(own, ratio => ratio is > 1 / WidestRatio and < WidestRatio))
            {
                Row(
                    $"{trial}",
                    string.Join(' ', own.Select(Short)),
                    string.Join(' ', run.Warnings.Select(one => one.Code).Distinct())
                );
            }
        }

        ratios.Sort();
        string At(double share) => Short(ratios[(int)(share * ratios.Count)]);
        Console.WriteLine($"\n{study.Trials - refused} of {study.Trials} give numbers.");
        Console.WriteLine($"{ratios.Count} ratios: 1% {At(0.01)}, median {At(0.5)}, 99% {At(0.99)}. The refusals:");
        Console.WriteLine(string.Join('\n', refusals.Select(one => $"- {one.Key} ({one.Value})").Order()) + "\n");
    }

    private static IEnumerable<Combination> Combinations(SweptStudy study)
    {
        var random = new RandomStream(1, RandomPurpose.Kernel, 0);
        while (true)
        {
            string statistic = study.Statistics[random.Below(study.Statistics.Length)];
            StatementShape shape = statistic.Contains('~', StringComparison.Ordinal)
                ? EstimateShapes.Regress
                : EstimateShapes.Effect;
            bool IsOfShape(string option) => shape.Options.Any(rule => rule.Name == option.Split('=')[0]);

            string[] options = [.. study.ModelOptions, .. study.EstimateOptions.Where(IsOfShape)];
            IEnumerable<string> shuffled = options.OrderBy(_ => random.Uniform());
            string[] chosen = [.. shuffled.DistinctBy(option => option.Split('=')[0]).Take(2 + random.Below(2))];
            yield return Combination.Of(study, chosen, statistic);
        }
    }

    /// <summary>Not a number where the estimate is not finite.</summary>
    private static IEnumerable<double> Errors(RunResult run, string name) =>
        run.Get<Result>(name)
            .Members.SelectMany(member => member.AllEstimates)
            .Select(one => one.StandardError + 0 * one.Value);
}
