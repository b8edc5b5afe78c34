using Ips.Lang.Choices;

namespace Ips.Lang.Specs;

/// <summary>The statements of the language and their options. The parser, <c>help</c> and completion all read this table.</summary>
internal static class StatementShapes
{
    private static readonly OptionRule Seed = new("seed", "a whole number that fixes the random draws (1)");

    private static readonly OptionRule Level = new("level", "the confidence level (0.95)");
    private static readonly OptionRule Trim = new("trim", "gives no weight to scores outside [trim, 1 - trim]");
    private static readonly OptionRule Bootstrap = new(
        "bootstrap",
        "the number of draws, each of which refits the score"
    );
    private static readonly OptionRule By = new("by", "a column of groups, each with its own result");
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
    private static readonly OptionRule Layout = new(
        "layout",
        "balance as journals print it, or by the model's columns",
        OptionKind.Word,
        "table1",
        "columns"
    );
    private static readonly OptionRule MoreTerms = new(
        "terms",
        "variables for Table 1 that are not in the model",
        OptionKind.Terms
    );
    private static readonly OptionRule Digits = new(
        "digits",
        "the decimals of estimates and means (to suit their errors)"
    );
    private static readonly string[] Families = ["gaussian", "binomial", "poisson"];

    public static IReadOnlyList<StatementShape> All { get; } =
    [
        new(
            "param",
            Naming.Required,
            SubjectKind.Expression,
            "param reps = 1000",
            "A constant that --set or the host program can replace."
        ),
        new(
            "data",
            Naming.Never,
            SubjectKind.Expression,
            "data \"study.csv\"",
            "Makes a table current: a file, a host's table, or rows(n).",
            new("encoding", "the text encoding, such as \"windows-1252\""),
            new("delimiter", "the character between cells, or \"tab\""),
            new("decimal", "the decimal mark: \".\" or \",\""),
            new("skip", "the number of lines above the header"),
            new("rows", "the most data rows to read"),
            new("sheet", "a workbook's sheet, by name or number"),
            new("missing", "a list of cells to read as missing"),
            new("text", "a list of columns to read as text"),
            Seed
        ),
        new(
            "keep",
            Naming.Never,
            SubjectKind.Expression,
            "keep age >= 25",
            "Keeps the rows where a condition is true."
        ),
        new("let", Naming.Required, SubjectKind.Expression, "let loginc = log(inc)", "Adds or replaces a column."),
        new(
            "label",
            Naming.Required,
            SubjectKind.Expression,
            "label age = \"Age, years\"",
            "Gives a column the name that tables and plots show."
        ),
        new("terms", Naming.Required, SubjectKind.Terms, "terms controls = age + educ", "Names part of a formula."),
        new(
            "model",
            Naming.Required,
            SubjectKind.Formula,
            "model m = d ~ x1 + x2",
            "Fits a propensity score on the current table.",
            new("method", "how the score is fitted (ips)", OptionKind.Word, Choice.Words<ScoreMethod>()),
            new("weight", "the IPS weight function (exp)", OptionKind.Word),
            new("instrument", "a two-valued column; effects are then for compliers"),
            new("balance", "the terms that IPS balances (the formula's)", OptionKind.Terms),
            new("target", "whom the weights imitate (all)", OptionKind.Word, Choice.Words<ScoreTarget>()),
            new("normalize", "true gives the R package's form for target=treated (false)"),
            new("compliers", "the weights with an instrument (auto)", OptionKind.Word, Choice.Words<ComplierWeights>()),
            new("arms", "the number of arms, which must match the data (2)"),
            new("control", "the treatment's value that the other arms are set against"),
            new("standardize", "true puts the balanced columns on one scale (false)"),
            new("exact", "true or false: the exact or the large-sample kernel (chosen by size)"),
            new("subset", "a condition on the rows to use"),
            new("treated", "the treatment's value that means treated"),
            new("assigned", "the instrument's value that means assigned"),
            new("sampling", "a column of sampling weights"),
            new("cluster", "a column of cluster labels"),
            new("link", "the link function (logit)", OptionKind.Word, Choice.Words<ScoreLink>()),
            new("se", "the IPS influence function (paper)", OptionKind.Word, "paper", "centered")
        ),
        new(
            "effect",
            Naming.Required,
            SubjectKind.Estimand,
            "effect e = ate(y) using m",
            "Estimates an effect with each model.",
            new("at", "quantiles (the quartiles), outcome values, or times"),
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
        ),
        new(
            "regress",
            Naming.Required,
            SubjectKind.Regression,
            "regress r = y ~ d * x using m",
            "Fits a regression under each model's weights.",
            new("family", "the kind of outcome (gaussian)", OptionKind.Word, Families),
            new("at", "quantiles, for a conditional quantile regression"),
            Among,
            Observed,
            Level,
            Trim,
            Bootstrap,
            Seed,
            new("truth", "the true coefficients, by term, for simulate")
        ),
        new(
            "sensitivity",
            Naming.Optional,
            SubjectKind.Result,
            "sensitivity e | gamma=[1.5, 2]",
            "Bounds a mean effect under a hidden confounder.",
            new("gamma", "factors by which it may change the odds of treatment (1 to 3)"),
            Bootstrap,
            Level,
            Seed
        ),
        new(
            "balance",
            Naming.Optional,
            SubjectKind.Models,
            "balance m1, m2",
            "Compares the arms before and after weighting.",
            new("weight", "the weight function of the overall distance Q", OptionKind.Word),
            By,
            Layout,
            MoreTerms
        ),
        new(
            "test",
            Naming.Optional,
            SubjectKind.Models,
            "test m",
            "Tests whether the score's form fits the data.",
            new("draws", "the number of multiplier draws (1000)"),
            Seed
        ),
        new(
            "load",
            Naming.Required,
            SubjectKind.Expression,
            "load m = \"m.ipsmodel\"",
            "Reads a saved score, for score(m)."
        ),
        new(
            "show",
            Naming.Never,
            SubjectKind.Models,
            "show m",
            "Prints a result in full, or several in one table.",
            Digits,
            Layout,
            MoreTerms
        ),
        new(
            "save",
            Naming.Never,
            SubjectKind.Models,
            "save e | to=\"e.csv\"",
            "Writes one result or several, or with save data the current table.",
            new("to", "a .csv, .json, .md, .tex, .docx or .xlsx file, or .ipsmodel for a model"),
            Digits,
            new("title", "the table's heading"),
            Layout,
            MoreTerms,
            new("columns", "a list of the data's columns for a model's .csv to carry")
        ),
        PlotShape.Shape,
        new(
            "report",
            Naming.Never,
            SubjectKind.Expression,
            "report \"study.html\"",
            "Writes one page of everything so far.",
            new OptionRule("title", "the page's heading")
        ),
        new(
            "describe",
            Naming.Never,
            SubjectKind.None,
            "describe",
            "Lists the current table's columns as they were read."
        ),
        new(
            "simulate",
            Naming.Never,
            SubjectKind.Block,
            "simulate s | reps=1000 { ... }",
            "Repeats its block, and summarises the effects that have truth=.",
            new("reps", "the number of repetitions (1000)"),
            Seed,
            new("baseline", "the model that relative columns compare with", OptionKind.Word)
        ),
        new("block", Naming.Never, SubjectKind.Block, "block draw { ... }", "Names statements, for do to run."),
        new("do", Naming.Never, SubjectKind.Result, "do draw", "Runs a block's statements as if they stood here."),
        new(
            "csharp",
            Naming.Never,
            SubjectKind.Code,
            "csharp { Print(m.Objective); }",
            "Runs C#, with each result as a variable."
        ),
    ];

    public static StatementShape Of(string keyword) => All.First(shape => shape.Keyword == keyword);
}
