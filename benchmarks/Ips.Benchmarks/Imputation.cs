using static Ips.Benchmarks.Bench;

namespace Ips.Benchmarks;

/// <summary>Twenty copies of 10,000 rows and 20 columns, 7 of them with gaps, beside R's mice. Whole processes.</summary>
internal sealed class Imputation(Bench bench, bool full)
{
    private const int Copies = 20;

    public void Run()
    {
        string[] names = [.. Enumerable.Range(1, 20).Select(j => $"x{j}")];
        string lets = string.Join('\n', names.Select(name => $"let {name} = normal() + 0.7 * x1"));
        string gaps = string.Join('\n', names[^7..].Select(x => $"let {x} = ifelse(uniform() < 0.2, NA, {x})"));
        Script("make", $"data rows(10000)\nlet x1 = 0\n{lets}\n{gaps}\nsave data | to=\"gaps.csv\"")();

        // mice makes its copies one after another, so a few give the time of all.
        int made = full ? Copies : 2;
        string peer = bench.PathOf("mice.R");
        File.WriteAllText(
            peer,
            """
            given <- commandArgs(TRUE)
            invisible(mice::mice(read.csv(given[1]), m = as.integer(given[2]), maxit = as.integer(given[3]), printFlag = FALSE))
            """
        );
        Action Mice(int rounds) => Command("Rscript", peer, bench.PathOf("gaps.csv"), $"{made}", $"{rounds}");

        Action ours = Script("impute", $"data \"gaps.csv\"\nimpute . | copies={Copies}");
        double[] times = Least(1, ours, Mice(rounds: 0), Mice(rounds: 10));
        double mice = times[1] + ((times[2] - times[1]) * Copies / made);
        Header("work", "ips (s)", "mice (s)", "times as fast", "target");
        Row($"{Copies} copies, 10 rounds", Short(times[0]), Short(mice), Short(mice / times[0]), "5");
    }

    private Action Script(string name, string text)
    {
        string path = bench.PathOf($"{name}.ips");
        File.WriteAllText(path, text);
        return Command(bench.Program, "run", path);
    }
}
