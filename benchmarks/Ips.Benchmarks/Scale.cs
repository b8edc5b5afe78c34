using static Ips.Benchmarks.Bench;

namespace Ips.Benchmarks;

/// <summary>Whole processes on large files of ten covariates, beside R's fread and glm and beside each other.</summary>
internal sealed class Scale(Bench bench)
{
    public void Run()
    {
        string million = bench.Simulate(1_000_000, 10);
        string fourArms = bench.Simulate(1_000_000, 10, arms: 4);
        string script = bench.PathOf("read.ips");
        File.WriteAllText(script, $"data \"{Path.GetFileName(million)}\"");
        Action Fit(string options, string effect = "ate") => () => bench.Fit(million, options, 1, effect);
        Action exp = Fit("weight=exp");

        Header("work", "against", "ips (s)", "other (s)", "ratio", "target");
        if (Execute("Rscript", ["-e", "library(data.table)"]) is null)
        {
            Console.Error.WriteLine("R with data.table is absent, so its rows are left out.");
        }
        else
        {
            Action logit = R("fit", million);
            Compare("read 1,000,000 × 12", Ips("run", script), "fread", R("read", million), 1);
            Compare("read, logit and ATE", Fit("method=mle"), "fread and glm", logit, null);
            Compare("read, exp and ATE", exp, "fread and glm", logit, 0.4);
            Compare("the same with proj", Fit("weight=proj"), "fread and glm", logit, 1);
            Compare("the same with ind", Fit("weight=ind"), "fread and glm", logit, 2);
        }

        Compare("target=treated", Fit("target=treated", "att"), "target=all", exp, 1);
        Compare("target=overlap", Fit("target=overlap", "ato"), "target=all", exp, 1);
        Compare("four arms", () => bench.Fit(fourArms, "arms=4", 1), "two", exp, 6);

        Action small = Ips("fit", bench.Simulate(500, 4), "d ~ . - y", "--effect", "ate(y)");
        Compare("a fit of 500 rows", small, "ips --version", Ips("--version"), 3, rounds: 21);

        string tenMillion = bench.Simulate(10_000_000, 10);
        double gigabytes = 0;
        void Largest() => gigabytes = bench.Fit(tenMillion, "weight=exp", 1).Gigabytes;
        Compare("exp, 10,000,000 rows", Largest, "1,000,000", exp, 11, rounds: 1);
        Console.WriteLine($"\nTen million rows peak at {Short(gigabytes)} GB. The target is 4.");
    }

    private Action Ips(params string[] arguments) => Command(bench.Program, arguments);
}
