using static Ips.Benchmarks.Bench;

namespace Ips.Benchmarks;

/// <summary>Treatments over time and doses on a million rows, each beside one treatment of every row.</summary>
internal sealed class Designs(Bench bench)
{
    private const string Terms = "x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10",
        Logit = $"model m = d ~ {Terms} | method=mle",
        Ips = $"model m = d ~ {Terms} | method=ips",
        Ate = "effect e = ate(y) using m",
        Regress = "regress r = y ~ d using m";

    /// <summary>Both sides make these columns, so that neither is charged for them.</summary>
    private const string Columns = """
        let id = ceiling(row() / 10)
        let visit = row() - 10 * (id - 1)
        let dose = 0.3 * x1 - 0.2 * x2 + normal()
        """;

    public void Run()
    {
        string file = bench.Simulate(1_000_000, 10);
        void Compare(string work, string plain, string own, int target)
        {
            double[] seconds = Least(3, Whole("plain.ips", file, plain), Whole("own.ips", file, own));
            Row(work, Short(seconds[0]), Short(seconds[1]), $"{Short(seconds[1] / seconds[0])}×", $"{target}×");
        }

        static string OverTime(string model) => $"panel id | time=visit\n{model}, design=sequential, numerator=visit";

        Header("a million rows, 10 covariates", "one treatment (s)", "this (s)", "ratio", "at most");
        Compare("sequential logit, regress", $"{Logit}\n{Regress}", $"{OverTime(Logit)}\n{Regress}", 2);
        Compare("sequential logit, ate in 10 periods", $"{Logit}\n{Ate}", $"{OverTime(Logit)}\n{Ate}", 2);
        Compare("sequential IPS, ate in 10 periods", $"{Ips}\n{Ate}", $"{OverTime(Ips)}\n{Ate}", 2);
        Compare(
            "dose by entropy, response at 9 doses, against a logit",
            $"{Logit}\n{Ate}",
            $"model m = dose ~ {Terms} | dose=true\neffect e = response(y) using m",
            3
        );
    }

    /// <summary>The whole process: start, read the file, fit, estimate and print.</summary>
    private Action Whole(string name, string file, string statements)
    {
        // With the file's own seed, the dose's noise would be x1.
        File.WriteAllText(bench.PathOf(name), $"data \"{Path.GetFileName(file)}\" | seed=2\n{Columns}\n{statements}\n");
        return Command(bench.Program, "run", bench.PathOf(name));
    }
}
