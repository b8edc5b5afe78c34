using Ips.Runtime.Numerics;
using static Ips.Benchmarks.Bench;

namespace Ips.Benchmarks;

/// <summary>
/// Seeded pairs and threes of options. Each must give finite numbers whose errors agree with the bootstrap's, or a
/// refusal. It prints those that do neither, and each refusal's reason once.
/// </summary>
internal static class Sweep
{
    private const int Combinations = 1000;
    private const int Draws = 100;

    /// <summary>A bootstrap's error is itself uncertain by 7%, and a quantile's by more.</summary>
    private const double WidestRatio = 1.4;

    private const string Design = """
        data rows(900)
        let x = normal()
        let w = uniform()
        let school = floor(150 * uniform())
        let s = 0.5 + uniform()
        let g = ifelse(uniform() < 0.5, "a", "b")
        let d = logistic(0.6 * x - 0.4 * w + 0.2) > uniform()
        let took = uniform() < 0.08 + 0.8 * d
        let arm = ifelse(d, 1 + (uniform() < 0.6), 0)
        let seen = logistic(1.8 + 0.5 * x) > uniform()
        let y = exp(0.3 * x + 0.3 * d + 0.4 * normal())
        let ill = 0 + (logistic(0.5 * x + 0.5 * d - 0.3) > uniform())
        let life = -log(uniform()) * exp(0.3 * d - 0.3 * x)
        let time = min(life, 2)
        let died = life < 2
        let y_seen = ifelse(seen, y, NA)
        let ill_seen = ifelse(seen, ill, NA)
        let time_seen = ifelse(seen, time, NA)
        """;

    private static readonly string[] ModelOptions =
    [
        "method=mle",
        "method=cbps",
        "weight=ind",
        "link=probit",
        "sampling=s",
        "cluster=school",
        "exact=false",
        "target=treated",
        "target=control",
        "target=overlap",
        "arms=3",
        "instrument=d",
        "instrument=d, compliers=wald",
    ];

    private static readonly string[] EffectOptions =
    [
        "contrast=ratio",
        "contrast=odds_ratio",
        "by=g",
        "adjust=x + w",
        "adjust=x, family=poisson",
        "observed=x",
        "trim=0.15",
        "band=uniform",
    ];

    /// <summary>A # stands for the population's letters, @ for the treatment, and {0} for gaps in the outcome.</summary>
    private static readonly string[] Statistics =
    [
        "a#(y{0})",
        "a#(ill{0})",
        "q#(y{0}) | at=0.5",
        "d#(y{0}) | at=1.2",
        "gini(y{0})",
        "theil(y{0})",
        "survival(time{0}, died) | at=0.5",
        "rmst(time{0}, died) | at=1",
        "y{0} ~ @ + x",
        "ill{0} ~ @ + x | family=binomial",
        "y{0} ~ @ + x | family=poisson",
        "Surv(time{0}, died) ~ @",
    ];

    public static void Run()
    {
        Table table = Script.Compile(Design).Run().Data!;
        var random = new RandomStream(1, RandomPurpose.Kernel, 0);
        string[] options = [.. ModelOptions, .. EffectOptions];
        List<double> ratios = [];
        Dictionary<string, string> refusals = [];
        int refused = 0;
        Header("model", "estimate", "error over the bootstrap's");
        for (int trial = 0; trial < Combinations; trial++)
        {
            IEnumerable<string> shuffled = options.OrderBy(_ => random.Uniform());
            string[] chosen = [.. shuffled.DistinctBy(option => option.Split('=')[0]).Take(2 + random.Below(2))];
            (string formula, string estimate) = Compose(chosen, Statistics[random.Below(Statistics.Length)]);
            try
            {
                Model model = Model.Fit(table, formula);
                double[] drawn = Errors(model, With(estimate, $"bootstrap={Draws}"));
                double[] own = [.. Errors(model, estimate).Zip(drawn, (error, other) => error / other)];
                ratios.AddRange(own);
                if (!Array.TrueForAll(own, ratio => ratio is > 1 / WidestRatio and < WidestRatio))
                {
                    Row(formula, estimate, string.Join(' ', own.Select(Short)));
                }
            }
            catch (IpsException refusal)
            {
                refused++;
                refusals.TryAdd(refusal.Message, $"{formula}; {estimate}");
            }
        }

        ratios.Sort();
        string At(double share) => Short(ratios[(int)(share * ratios.Count)]);
        Console.WriteLine(
            $"\n{ratios.Count} ratios: 1% {At(0.01)}, median {At(0.5)}, 99% {At(0.99)}. {refused} refusals:"
        );
        Console.WriteLine(string.Join('\n', refusals.Select(one => $"- {one.Key} ({one.Value})").Order()));
    }

    private static (string Formula, string Estimate) Compose(string[] chosen, string statistic)
    {
        bool Has(string start) => chosen.Any(option => option.StartsWith(start, StringComparison.Ordinal));

        string treatment =
            Has("instrument") ? "took"
            : Has("arms") ? "arm"
            : "d";
        string[] ofModel = [.. chosen.Intersect(ModelOptions), .. Has("method") ? [] : (string[])["se=centered"]];
        string? among = chosen.FirstOrDefault(option => option.StartsWith("target", StringComparison.Ordinal))?[7..];
        string letters = among switch
        {
            "treated" => "tt",
            "control" => "tu",
            "overlap" => "to",
            _ => "te",
        };
        string estimate = statistic
            .Replace("{0}", Has("observed") ? "_seen" : "", StringComparison.Ordinal)
            .Replace("@", treatment == "arm" ? "factor(arm)" : treatment, StringComparison.Ordinal)
            .Replace("#", letters, StringComparison.Ordinal);
        if (statistic.Contains('#', StringComparison.Ordinal))
        {
            estimate = Has("instrument") && among is null ? $"l{estimate}" : estimate;
        }
        else if (among is not null)
        {
            estimate = With(estimate, $"among={among}");
        }

        return (
            ofModel.Aggregate($"{treatment} ~ x + w", With),
            chosen.Intersect(EffectOptions).Aggregate(estimate, With)
        );
    }

    private static string With(string text, string option) =>
        $"{text}{(text.Contains('|', StringComparison.Ordinal) ? "," : " |")} {option}";

    /// <summary>Not a number where the estimate is not finite.</summary>
    private static double[] Errors(Model model, string estimate) =>
        estimate.Contains('~', StringComparison.Ordinal)
            ? [.. model.Regress(estimate).Estimates.Select(one => one.StandardError + 0 * one.Estimate)]
            : [.. model.Effect(estimate).Estimates.Select(one => one.StandardError + 0 * one.Estimate)];
}
