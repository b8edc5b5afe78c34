namespace Ips.Tests.Estimation;

/// <summary>
/// Each pair of options works, unless it is listed here as refused. One that works changes the result, so that none is
/// ignored in silence.
/// </summary>
public sealed class OptionPairTests
{
    private const string Instrument = "instrument=offer";
    private const string ThreeArms = "arms=3";

    private static readonly string[] OtherMethods = ["method=mle", "method=cbps", "method=cbps_over"];
    private static readonly string[] Targets = ["target=treated", "target=control", "target=overlap"];
    private static readonly string[] KernelOptions =
    [
        "weight=ind",
        "weight=proj",
        "balance=x1 + x2 + x3",
        "standardize=true",
        "exact=false",
        "se=centered",
    ];

    private static readonly string[] ModelOptions =
    [
        .. OtherMethods,
        .. Targets,
        .. KernelOptions,
        Instrument,
        ThreeArms,
        "compliers=kappa",
        "normalize=true",
        "subset=x3 < 1",
        "sampling=s",
        "cluster=school",
        "link=probit",
    ];

    private static readonly string[] EffectOptions =
    [
        "at=[0.3, 0.6]",
        "level=0.9",
        "trim=0.2",
        "bandwidth=SJ",
        "band=uniform",
        "bootstrap=6",
        "seed=2",
        "adjust=x3",
        "family=poisson",
        "contrast=ratio",
        "by=x2 > 0",
        "observed=x3",
    ];

    /// <summary>Each of the first is refused beside each of the second.</summary>
    private static readonly (string[] These, string[] Those)[] Refused =
    [
        (OtherMethods, KernelOptions),
        ([Instrument], Targets),
        (["method=cbps_over"], ["target=overlap"]),
        ([ThreeArms], [Instrument, "link=probit", "method=cbps", "method=cbps_over", .. Targets]),
        (["bandwidth=SJ"], ["bootstrap=6"]),
    ];

    /// <summary>Options that are refused unless one of some others, or a statistic, is there too.</summary>
    private static readonly Dictionary<string, string[]> Needs = new()
    {
        ["compliers=kappa"] = [Instrument],
        ["normalize=true"] = ["target=treated"],
        ["seed=2"] = ["bootstrap=6", "band=uniform"],
        ["family=poisson"] = ["adjust=x3"],
        ["adjust=x3"] = ["ate"],
        ["at=[0.3, 0.6]"] = ["qte"],
        ["bandwidth=SJ"] = ["qte"],
        ["band=uniform"] = ["qte"],
    };

    /// <summary>Options that ask for what is so already, beside any of some others.</summary>
    private static readonly Dictionary<string, string[]> AlreadySo = new()
    {
        // These are always centred. The offer is randomised, so it gets Wald weights.
        ["se=centered"] = [.. Targets, Instrument, ThreeArms],

        // Its scores are all near one half.
        ["trim=0.2"] = [Instrument],
    };

    private static readonly Table Rows = Runs.Cohort.Where(i => i < 220);

    public static TheoryData<string> Options => [.. ModelOptions, .. EffectOptions];

    [Theory]
    [MemberData(nameof(Options))]
    public void An_option_works_beside_each_other_one_unless_the_pair_is_listed(string option)
    {
        foreach (string other in ModelOptions.Concat(EffectOptions).Where(other => Name(other) != Name(option)))
        {
            foreach (string statistic in (string[])["ate", "qte"])
            {
                string[] pair = [option, other];
                RunResult both = Run(statistic, pair, pair);
                string outcome = $"{statistic} with {option} and {other}: {string.Concat(both.Errors)}";
                if (IsRefused([statistic, .. pair]))
                {
                    Assert.True(
                        both.Errors is [{ Id: "refused-option" } error, ..]
                            && pair.Any(one => error.Message.StartsWith(Name(one), StringComparison.Ordinal)),
                        outcome
                    );
                    continue;
                }

                Assert.True(
                    both.Succeeded
                        && both.Estimates().All(one => one.StandardError > 0 && double.IsFinite(one.Estimate)),
                    outcome
                );

                // exp always studentises, and ind sees only order.
                bool isIdle =
                    option == "standardize=true"
                        ? other != "weight=proj"
                        : AlreadySo.GetValueOrDefault(option, []).Contains(other);
                Assert.True(
                    isIdle || Numbers(both) != Numbers(Run(statistic, [other], pair)),
                    $"The first is ignored in {outcome}"
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(Options))]
    public void An_option_works_inside_simulate_as_it_does_outside(string option)
    {
        string? need = Needs.GetValueOrDefault(option)?[0];
        string statistic = need == "qte" ? "qte" : "ate";
        string[] options = need is null or "qte" or "ate" ? [option] : [option, need];
        string block = Statements(statistic, [.. options, "truth=0"], options);
        SimulationRow row = Runs.Ok($"simulate s | reps=2 {{\n{block}\n}}", Rows).Get<Simulation>("s").Rows[0];
        Assert.Equal(0, row.Failed);
        Runs.Near(Run(statistic, options, options).Estimates()[0].Estimate, row.Bias, 1e-12);
    }

    private static bool IsRefused(string[] given) =>
        Refused.Any(rule => rule.These.Intersect(given).Any() && rule.Those.Intersect(given).Any())
        || given.Any(option => Needs.TryGetValue(option, out string[]? needs) && !needs.Intersect(given).Any());

    private static string Name(string option) => option[..(option.IndexOf('=', StringComparison.Ordinal) + 1)];

    private static string Numbers(RunResult result)
    {
        if (!result.Succeeded)
        {
            return "refused";
        }

        Model model = result.Get<Model>("m");
        IEnumerable<string> errors = model.Coefficients.Select(one => $"{one.StandardError:G9}");
        IEnumerable<string> effects = result.Estimates().Select(one => $"{one.Upper:G9} {one.NoEffectP}");
        return $"{model.Approximation} {model.Weights[0]:G9} {string.Join(' ', errors.Concat(effects))}";
    }

    private static RunResult Run(string statistic, string[] options, string[] pair) =>
        Runs.Try(Statements(statistic, options, pair), Rows, options: new RunOptions { Threads = 1 });

    /// <summary>The pair chooses the treatment and the outcome, so that only the option differs between two runs.</summary>
    private static string Statements(string statistic, string[] options, string[] pair)
    {
        static string Bar(IEnumerable<string> some) => some.Any() ? $" | {string.Join(", ", some)}" : "";

        string treatment =
            options.Contains(ThreeArms) ? "drug"
            : pair.Contains(Instrument) ? "took"
            : "d";
        string outcome = options.Contains("observed=x3") ? "later" : "y";
        string estimand = options.Contains(Instrument) ? $"l{statistic}" : statistic;
        return $"""
            model m = {treatment} ~ x1 + x2{Bar(options.Intersect(ModelOptions))}
            effect e = {estimand}({outcome}) using m{Bar(options.Except(ModelOptions))}
            """;
    }
}
