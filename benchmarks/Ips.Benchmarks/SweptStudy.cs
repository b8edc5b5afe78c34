namespace Ips.Benchmarks;

/// <summary>A kind of study for the <see cref="Sweep"/>: its data, and the options that are tried together.</summary>
internal sealed record SweptStudy(string Name, int Trials, string Treatment, string Data)
{
    /// <summary>Among a model's options, it stands for the study's <see cref="Imputation"/>.</summary>
    public const string Impute = "impute";

    private const string People = """
        data rows(700)
        let x = normal()
        let w = uniform()
        let gaps = ifelse(uniform() < 0.15, NA, w)
        let school = floor(140 * uniform())
        let zone = floor(school / 10)
        let shared = first(normal(), school) + (zone - 6.5) / 4
        let s = 0.5 + uniform()
        let g = ifelse(uniform() < 0.5, "a", "b")
        let seen = logistic(1.8 + 0.5 * x) > uniform()

        """;

    /// <summary>
    /// The effects vary by school and zone, so an error that ignores the clusters or the strata stands out.
    /// </summary>
    private const string Outcomes = """

        let y = exp(0.3 * x + 0.3 * d + 0.2 * d * shared + 0.3 * normal())
        let ill = 0 + (logistic(0.5 * x + 0.5 * d + d * shared - 0.3) > uniform())
        let life = -log(uniform()) * exp(0.3 * d - 0.3 * x + 0.5 * d * shared)
        let time = min(ceiling(20 * life) / 20, 2)
        let other = life < 2 & uniform() < 0.25
        let died = life < 2 & !other
        let entry = ifelse(uniform() < 0.7, 0, time * uniform())
        let y_seen = ifelse(seen, y, NA)
        let ill_seen = ifelse(seen, ill, NA)
        let time_seen = ifelse(seen, time, NA)
        """;

    private const string Units = """
        data rows(2000)
        let id = ceiling(row() / 4)
        let t = row() - 4 * (id - 1)
        panel id | time=t
        let w = first(uniform(), id)
        let gaps = ifelse(first(uniform(), id) < 0.15, NA, w)
        let school = ceiling(id / 4)
        let shared = first(normal(), school)
        let s = 0.5 + first(uniform(), id)
        let g = first(uniform(), id) < 0.5

        """;

    private static readonly string[] OfAnyModel = ["sampling=s", "cluster=school", "missing=indicator", Impute];
    private static readonly string[] OfSurvey = ["strata=zone", "strata=zone, subset=w > 0.2"];
    private static readonly string[] Scores = ["method=ips, se=centered", "method=cbps", "link=probit"];
    private static readonly string[] OfAnyEstimate = ["by=g", "cap=0.95", "band=uniform"];

    public static IReadOnlyList<SweptStudy> All { get; } =
    [
        new("dose", 120, "d", People + "let d = 0.3 * x - 0.3 * w + normal()" + Outcomes)
        {
            Design = ["dose=true"],
            Method = "method=entropy",
            ModelOptions =
            [
                .. OfAnyModel,
                .. OfSurvey,
                "method=mle",
                "method=none",
                "method=kernel",
                "moments=1",
                "se=centered",
            ],
            EstimateOptions =
            [
                .. OfAnyEstimate,
                "adjust=x + w",
                "adjust=x, family=poisson",
                "observed=x",
                "curve=d + I(d^2)",
                "reference=0",
                "reference=0, contrast=ratio",
            ],
            Statistics =
            [
                "response(y{0}) | at=[-1, 1]",
                "response(ill{0}) | at=0.5",
                "y{0} ~ d",
                "Surv(time{0}, died) ~ d",
            ],
        },
        new(
            "difference in differences",
            120,
            "start",
            Units
                + """
                let x = first(normal(), id)
                let start = (logistic(0.5 * x) > first(uniform(), id)) * (3 + (first(uniform(), id) < 0.5))
                let y = 0.3 * x * t + (start > 0 & t >= start) * (1 + 2 * shared) + cumsum(normal())
                """
        )
        {
            Before = ["panel id | time=t"],
            Design = ["design=did"],
            Imputation = "impute gaps + x + y + start | copies=3",
            ModelOptions =
            [
                .. OfAnyModel,
                .. Scores,
                "method=entropy",
                "method=none",
                "method=kernel",
                "comparison=not_yet",
                "base=varying",
                "anticipation=1",
                "subset=w > 0.2 & (t > 1 || g)",
            ],
            EstimateOptions =
            [
                .. OfAnyEstimate,
                "over=cohort",
                "over=period",
                "over=cell",
                "adjust=x + w",
                "trim=0.3",
                "at=[0, 1]",
            ],
            Statistics = ["att(y)"],
        },
        new(
            "treatment over time",
            120,
            "a",
            Units
                + """
                let x = 0.7 * first(normal(), id) + 0.7 * normal()
                let a = 0 + (logistic(0.4 * x + 3 * w - 1.5) > uniform())
                let y = exp(0.3 * x + 0.3 * a + 0.4 * a * shared + 0.3 * normal())
                let died = uniform() < logistic(-1.8 + 0.3 * x - 0.3 * a)
                let lost = !died & uniform() < logistic(-2.5 + 0.5 * x)
                keep cumsum(died || lost) - (died || lost) == 0
                """
        )
        {
            Before = ["panel id | time=t"],
            Design = ["design=sequential"],
            Imputation = "impute gaps + x + y + a | copies=3",
            ModelOptions =
            [
                .. OfAnyModel,
                .. Scores,
                "method=cbps_over",
                "numerator=1",
                "numerator=w + t",
                "subset=t < 3",
            ],
            EstimateOptions = [.. OfAnyEstimate, "contrast=ratio", "subset=t > 1"],
            Statistics =
            [
                "ate(y) | at=[1, 2]",
                "risk(died) | at=2",
                "y ~ a + w",
                "died ~ a + t | family=binomial",
                "Surv(t - 1, t, died) ~ a",
                "ate(y) using m * stay | at=2",
                "risk(died) using m * stay | at=[2, 3]",
                "Surv(t - 1, t, died) ~ a using m * stay | ties=efron",
            ],
        },
        new(
            "one treatment",
            900,
            "d",
            People
                + """
                let d = logistic(0.6 * x - 0.4 * w + 0.2) > uniform()
                let took = uniform() < 0.08 + 0.8 * d
                let arm = ifelse(d, 1 + (uniform() < 0.6), 0)
                """
                + Outcomes
        )
        {
            ModelOptions =
            [
                .. OfAnyModel,
                .. OfSurvey,
                .. Scores,
                "method=ips, se=centered, weight=ind",
                "method=ips, se=centered, exact=false",
                "method=entropy",
                "method=entropy, se=centered",
                "method=kernel",
                "method=kernel, penalty=1",
                "method=none",
                "target=treated",
                "target=control",
                "target=overlap",
                "arms=3",
                "instrument=d",
                "instrument=d, compliers=wald",
            ],
            EstimateOptions =
            [
                .. OfAnyEstimate,
                "contrast=ratio",
                "contrast=odds_ratio",
                "adjust=x + w",
                "adjust=x, family=poisson",
                "observed=x",
                "trim=0.15",
            ],
            Statistics =
            [
                "a#(y{0})",
                "a#(ill{0})",
                "a#([y{0}, ill{0}])",
                "a#(y{0}) | curve=x + I(x^2), at=[-1, 1]",
                "q#(y{0}) | at=0.5",
                "d#(y{0}) | at=1.2",
                "gini(y{0})",
                "theil(y{0})",
                "survival(time{0}, died) | at=0.5",
                "survival(entry, time{0}, died) | at=0.5",
                "risk(time{0}, died) | at=[0.5, 1], competing=other",
                "rmst(time{0}, died) | at=1",
                "y{0} ~ @ + x",
                "y{0} ~ @ | subset=x > -0.5",
                "ill{0} ~ @ + x | family=binomial",
                "died ~ @ + offset(log(time{0})) | family=poisson",
                "Surv(time{0}, died) ~ @",
                "Surv(entry, time{0}, died) ~ @ + strata(w > 0.5) | ties=efron",
                "Surv(time{0}, died) ~ @ | competing=other",
            ],
        },
    ];

    /// <summary>Statements that come before the model.</summary>
    public string[] Before { get; private init; } = [];

    /// <summary>The options that every model has.</summary>
    public string[] Design { get; private init; } = [];

    /// <summary>For a model that has drawn no method. A logit keeps the bootstrap quick.</summary>
    public string Method { get; private init; } = "method=mle";

    public string Imputation { get; private init; } = "impute gaps + x + y + d | copies=3";

    public string[] ModelOptions { get; private init; } = [];

    public string[] EstimateOptions { get; private init; } = [];

    /// <summary>A # stands for the population's letters, @ for the treatment, and {0} for gaps in the outcome.</summary>
    public string[] Statistics { get; private init; } = [];
}
