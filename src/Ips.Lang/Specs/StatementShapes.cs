namespace Ips.Lang.Specs;

/// <summary>
/// The statements of the language and their options. The parser, <c>help</c> and completion all read this table.
/// </summary>
internal static class StatementShapes
{
    private static readonly OptionRule Layout = new(
        "layout",
        "balance as journals print it, or by the model's columns",
        OptionKind.Word,
        "table1",
        "columns"
    );
    private static readonly OptionRule AnyLayout = new(
        "layout",
        "balance as Table 1 or by columns; estimates as a clinical or an economics table",
        OptionKind.Word,
        "table1",
        "columns",
        "clinical",
        "economics"
    );
    private static readonly OptionRule Stars = new(
        "stars",
        "true marks p under 0.1, 0.05 and 0.01 in layout=economics (false)",
        OptionKind.Flag
    );
    private static readonly OptionRule Headings = new(
        "headings",
        "a list of texts over the columns of layout=economics"
    );
    private static readonly OptionRule Median = new(
        "median",
        "variables that Table 1 gives by median and quartiles",
        OptionKind.Terms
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
            EstimateShapes.Seed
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
            "Gives a column or a model the name that tables and plots show."
        ),
        new(
            "panel",
            Naming.Never,
            SubjectKind.Expression,
            "panel county | time=year",
            "Declares long data, with a row for each unit and time.",
            new OptionRule("time", "the column of each row's time: a number or an ISO date")
        ),
        new(
            "split",
            Naming.Never,
            SubjectKind.Expression,
            "split days | every=30, event=died",
            "Makes a row for each unit and period of its time, and declares that panel.",
            new("every", "the length of a period, in the time's units"),
            new("event", "the column that says whether the time ended in the event")
        ),
        new(
            "impute",
            Naming.Never,
            SubjectKind.Terms,
            "impute age + bmi + d + y | copies=20",
            "Fills the gaps in some columns several times over. Later results are pooled.",
            new("copies", "the number of filled copies (20)"),
            EstimateShapes.Seed
        ),
        new(
            "copies",
            Naming.Never,
            SubjectKind.Expression,
            "copies imputation",
            "Takes the table as stacked copies that were imputed elsewhere. Later results are pooled."
        ),
        new("terms", Naming.Required, SubjectKind.Terms, "terms controls = age + educ", "Names part of a formula."),
        EstimateShapes.Model,
        EstimateShapes.Effect,
        EstimateShapes.Regress,
        new(
            "sensitivity",
            Naming.Optional,
            SubjectKind.Result,
            "sensitivity e | gamma=[1.5, 2]",
            "Bounds a mean effect under a hidden confounder.",
            new("gamma", "factors by which it may change the odds of treatment (1 to 3)"),
            EstimateShapes.Bootstrap,
            EstimateShapes.Level,
            EstimateShapes.Seed
        ),
        new(
            "balance",
            Naming.Optional,
            SubjectKind.Models,
            "balance m1, m2",
            "Compares the arms before and after weighting.",
            new("weight", "the weight function of the overall distance Q", OptionKind.Word),
            EstimateShapes.By,
            Layout,
            MoreTerms,
            Median
        ),
        new(
            "test",
            Naming.Optional,
            SubjectKind.Models,
            "test m",
            "Tests whether the score's form fits the data.",
            new("draws", "the number of multiplier draws (1000)"),
            EstimateShapes.Seed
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
            AnyLayout,
            MoreTerms,
            Median,
            Stars,
            Headings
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
            AnyLayout,
            MoreTerms,
            Median,
            Stars,
            Headings,
            new("columns", "a list of the data's columns for a model's .csv to carry")
        ),
        PlotShape.Shape,
        new(
            "report",
            Naming.Never,
            SubjectKind.Expression,
            "report \"study.html\"",
            "Writes everything so far as one .html page, or as a .docx file for a paper.",
            new OptionRule("title", "the report's heading")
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
            EstimateShapes.Seed,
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

    public static IEnumerable<string> Keywords => All.Select(shape => shape.Keyword);

    public static StatementShape? Find(string keyword) => All.FirstOrDefault(shape => shape.Keyword == keyword);

    public static StatementShape Of(string keyword) => All.First(shape => shape.Keyword == keyword);
}
