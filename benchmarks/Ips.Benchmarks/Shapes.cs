using static Ips.Benchmarks.Bench;

namespace Ips.Benchmarks;

/// <summary>Whole processes on the shapes that real studies have: many columns, arms, levels and groups.</summary>
internal sealed class Shapes(Bench bench, bool full)
{
    private const string Logit = "model m = d ~ x1 + x2 + x3 + x4 | method=mle",
        Deciles = "effect e = qte(y) using m | at=seq(0.1, 0.9, 0.1)";

    public void Run()
    {
        Header("work", "against", "ips (s)", "other (s)", "ratio", "target");
        string tenArms = bench.Simulate(100_000, 4, arms: 10);
        if (Execute("Rscript", ["-e", "library(data.table); library(nnet)"]) is null)
        {
            Console.Error.WriteLine("R with data.table and nnet is absent, so its rows are left out.");
        }
        else
        {
            string wide = bench.Simulate(100_000, 24);
            Compare("24 columns, IPS", Fit(wide, "method=ips"), "glm", R("fit", wide), 1);
            Compare("10 arms, IPS", Fit(tenArms, "arms=10"), "multinom", R("arms", tenArms), 1);
            string sites = WithSites(100_000, 300);
            Compare("300 levels, mle", Fit(sites, "method=mle"), "glm", R("fit", sites), 0.05, full ? 3 : 1);
        }

        string twentyArms = bench.Simulate(100_000, 4, arms: 20),
            plain = bench.Simulate(100_000, 4);
        Compare("20 arms, IPS", Fit(twentyArms, "arms=20"), "10 arms", Fit(tenArms, "arms=10"), null);
        Compare(
            "2,000 levels, mle",
            Fit(WithSites(100_000, 2000), "method=mle"),
            "no factor",
            Fit(plain, "method=mle"),
            null
        );

        string units = WithSites(100_000, 1500);
        Action Regress(string terms) => Script(units, $"{Logit}\nregress r = y ~ {terms} using m");
        Compare("1,500 unit effects", Regress("d + x1 + site"), "none", Regress("d + x1"), null);

        string groups = WithSites(100_000, 100);
        Compare(
            "deciles in 100 groups",
            Script(groups, $"{Logit}\n{Deciles}, by=site"),
            "one group",
            Script(groups, $"{Logit}\n{Deciles}"),
            null
        );
    }

    private Action Fit(string file, string options) =>
        Command(bench.Program, "fit", file, $"d ~ . - y | {options}", "--effect", "ate(y)");

    private Action Script(string file, string statements)
    {
        string path = bench.PathOf($"{Guid.NewGuid():N}.ips");
        File.WriteAllText(path, $"data \"{Path.GetFileName(file)}\"\n{statements}\n");
        return Command(bench.Program, "run", path);
    }

    /// <summary>Four covariates, and a text column of sites that are drawn at random.</summary>
    private string WithSites(int rows, int sites)
    {
        var random = new Random(sites);
        string path = bench.PathOf($"{rows}-{sites}-sites.csv");
        File.WriteAllLines(
            path,
            File.ReadLines(bench.Simulate(rows, 4))
                .Select((line, row) => row == 0 ? $"{line},site" : $"{line},s{random.Next(sites)}")
        );
        return path;
    }
}
