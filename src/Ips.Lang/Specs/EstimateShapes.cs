using Ips.Lang.Choices;

namespace Ips.Lang.Specs;

/// <summary>The statements that fit weights and estimate under them, and their options.</summary>
internal static class EstimateShapes
{
    public static OptionRule Seed { get; } = new("seed", "a whole number that fixes the random draws (1)");
    public static OptionRule Level { get; } = new("level", "the confidence level (0.95)");
    private static readonly OptionRule Trim = new("trim", "gives no weight to scores outside [trim, 1 - trim]");
    public static OptionRule Bootstrap { get; } =
        new("bootstrap", "the number of draws, each of which fits the weights again");
    public static OptionRule By { get; } = new("by", "a column of groups, each with its own result");
    private static readonly OptionRule Cap = new(
        "cap",
        "cuts each arm's weights at this quantile of them, such as 0.99"
    );
    private static readonly OptionRule Competing = new(
        "competing",
        "a condition for an event that rules out the one of interest"
    );
    private static readonly OptionRule Observed = new(
        "observed",
        "terms that predict whether the outcome is present",
        OptionKind.Terms
    );
    private static readonly OptionRule Among = new(
        "among",
        "whom it is for (all)",
        OptionKind.Word,
        Choice.Words<ScoreTarget>()
    );
    private static readonly string[] Families = ["gaussian", "binomial", "poisson"];

    public static StatementShape Model { get; } =
        new(
            "model",
            Naming.Required,
            SubjectKind.Formula,
            "model m = d ~ x1 + x2",
            "Fits a propensity score, or other weights, on the current table.",
            new("method", "how the weights are found (ips)", OptionKind.Word, Choice.Words<ScoreMethod>()),
            new(
                "design",
                "the kind of study; all but single need a panel (single)",
                OptionKind.Word,
                Choice.Words<ModelDesign>()
            ),
            new(
                "comparison",
                "for design=did: the controls are never treated, or not yet (never)",
                OptionKind.Word,
                "never",
                "not_yet"
            ),
            new(
                "base",
                "for design=did: one base period for a cohort, or the previous one before treatment (universal)",
                OptionKind.Word,
                "universal",
                "varying"
            ),
            new("anticipation", "for design=did: the periods before treatment that it may already affect (0)"),
            new(
                "numerator",
                "for design=sequential and dropout: the terms that stabilise the weights",
                OptionKind.Terms
            ),
            new("dose", "true for a treatment that is an amount (false)", OptionKind.Flag),
            new("moments", "for a dose: how many of its powers are balanced, 1 or 2 (2)"),
            new("weight", "the weight function of ips or kernel (exp)", OptionKind.Word),
            new("instrument", "a two-valued column; effects are then for compliers"),
            new("balance", "the terms whose distribution ips or kernel balances (the formula's)", OptionKind.Terms),
            new("target", "whom the weights imitate (all)", OptionKind.Word, Choice.Words<ScoreTarget>()),
            new("normalize", "true gives the R package's form for target=treated (false)", OptionKind.Flag),
            new("compliers", "the weights with an instrument (auto)", OptionKind.Word, Choice.Words<ComplierWeights>()),
            new("arms", "the number of arms, which must match the data (2)"),
            new("control", "the treatment's value that the other arms are set against"),
            new("standardize", "true puts the balanced columns on one scale (false)", OptionKind.Flag),
            new("penalty", "for method=kernel: more gives more even weights, and balances less (0.1)"),
            new("exact", "true or false: the exact or the large-sample kernel (chosen by size)", OptionKind.Flag),
            new("subset", "a condition on the rows to use"),
            new("treated", "the treatment's value that means treated"),
            new("assigned", "the instrument's value that means assigned"),
            new("sampling", "a column of sampling weights"),
            new("cluster", "a column of cluster labels"),
            new("strata", "a column of a survey's strata, within which its clusters were drawn"),
            new(
                "missing",
                "rows with a gap in a covariate are dropped, or get an indicator (drop)",
                OptionKind.Word,
                "drop",
                "indicator"
            ),
            new("link", "the link function (logit)", OptionKind.Word, Choice.Words<ScoreLink>()),
            new(
                "se",
                "the influence function: for ips (paper), or for entropy and kernel (leverage)",
                OptionKind.Word,
                "paper",
                "centered",
                "leverage"
            )
        );

    public static StatementShape Effect { get; } =
        new(
            "effect",
            Naming.Required,
            SubjectKind.Estimand,
            "effect e = ate(y) using m",
            "Estimates an effect with each model.",
            new("at", "quantiles (the quartiles), outcome values, times, doses, or the values along curve="),
            new(
                "over",
                "for design=did: what each row is for (event)",
                OptionKind.Word,
                "event",
                "cohort",
                "period",
                "cell"
            ),
            new("curve", "terms of one column: of the dose for response, or of a covariate for ate", OptionKind.Terms),
            new("reference", "for response: the dose that the others are set against"),
            new(
                "contrast",
                "how an arm is set against the control (difference)",
                OptionKind.Word,
                "difference",
                "ratio",
                "odds_ratio"
            ),
            Among,
            By,
            new("adjust", "outcome-model terms, for a doubly robust mean", OptionKind.Terms),
            new("family", "the outcome model of adjust= (gaussian)", OptionKind.Word, Families),
            new("learner", "how the terms of adjust= predict the outcome: linear (default) or trees", OptionKind.Word),
            Observed,
            Level,
            Trim,
            Cap,
            Competing,
            new("bandwidth", "for a quantile's density: a number, nrd0 (default), nrd, ucv, bcv or SJ"),
            new(
                "band",
                "intervals for each point, or one band for all (pointwise)",
                OptionKind.Word,
                "pointwise",
                "uniform"
            ),
            Bootstrap,
            Seed,
            new("truth", "the true value, or a list by group, arm and point, for simulate")
        );

    public static StatementShape Regress { get; } =
        new(
            "regress",
            Naming.Required,
            SubjectKind.Regression,
            "regress r = y ~ d * x using m",
            "Fits a regression under each model's weights.",
            new("family", "the kind of outcome (gaussian)", OptionKind.Word, Families),
            new("at", "quantiles, for a conditional quantile regression"),
            new("ties", "how Cox's model treats tied times (breslow)", OptionKind.Word, "breslow", "efron"),
            Competing,
            By,
            new("subset", "a condition on the rows to use, under the same weights"),
            Among,
            Observed,
            Level,
            Trim,
            Cap,
            Bootstrap,
            Seed,
            new("truth", "the true coefficients, by group and term, for simulate")
        );
}
