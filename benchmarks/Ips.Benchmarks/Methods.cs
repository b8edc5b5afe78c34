using static Ips.Benchmarks.Bench;

namespace Ips.Benchmarks;

/// <summary>Weights with no score, and models of hazards, as whole processes on ten covariates beside the logit and IPS.</summary>
internal sealed class Methods(Bench bench, bool full)
{
    private const int Rounds = 3;
    private const string Cox = "regress c = Surv(days, status == 1) ~ d + x1 using m";
    private const string FineGray = $"{Cox} | competing=status == 2";

    public void Run()
    {
        string small = bench.Simulate(100_000, 10),
            large = bench.Simulate(1_000_000, 10);
        Action Fit(string file, string method) => () => bench.Fit(file, $"method={method}", 1);

        Header("work", "against", "work (s)", "other (s)", "ratio", "target");
        double[] times = Least(Rounds, Fit(large, "entropy"), Fit(large, "mle"));
        Ratio("entropy, 1,000,000 rows", "mle", times[0], times[1], 1.2);
        times = Least(Rounds, Fit(small, "kernel"), Fit(small, "ips"));
        Ratio("kernel, 100,000 rows", "ips", times[0], times[1], 3);

        double[] few = Hazards(100_000),
            many = Hazards(1_000_000);
        foreach ((string name, int i) in new[] { ("Cox", 1), ("Fine-Gray", 2) })
        {
            Ratio($"what {name} adds, 100,000 rows", "the logit and its ATE", few[i] - few[0], few[0], 2);
            Ratio($"with {name}, 1,000,000 rows", "100,000", many[i], few[i], 13);
        }

        if (full)
        {
            var (seconds, gigabytes, path, _) = bench.Fit(large, "method=kernel", 1);
            Console.WriteLine(
                $"\nA million rows by kernel ({path}) take {Short(seconds)} s and peak at {Short(gigabytes)} GB. The target is 4."
            );
        }
    }

    private static void Ratio(string work, string against, double seconds, double other, double target) =>
        Row(work, against, Short(seconds), Short(other), Short(seconds / other), Short(target));

    /// <summary>The times of the logit and its ATE: alone, with Cox's model, and with Fine and Gray's.</summary>
    private double[] Hazards(int rows)
    {
        string file = Path.GetFileName(bench.Simulate(rows, 10, withEvents: true));
        Action With(string name, string regression)
        {
            string script = bench.PathOf($"{name}.ips");
            File.WriteAllText(
                script,
                $"""
                data "{file}"
                model m = d ~ . - y - days - status | method=mle
                effect e = ate(y) using m
                {regression}
                """
            );
            return Command(bench.Program, "run", script);
        }

        return Least(Rounds, With("logit", ""), With("cox", Cox), With("fine-gray", FineGray));
    }
}
