namespace Ips.Cli.Serving;

/// <summary>
/// A pattern in a message for scripts, and its words for R. Python's are the same unless they are given.
/// </summary>
internal sealed record Phrase(string Script, string R, string? Python = null);

/// <summary>
/// What a client's user does in place of each statement. They apply in order, so particular ones come first. A test
/// reads every message in the engine's source, and fails at one that is left with a script's words.
/// </summary>
internal static class Phrases
{
    private const string Code = Dialect.Code;
    private const string PanelInR = "panel = c(\"$1\", \"$2\")";
    private const string PanelInPython = "panel=(\"$1\", \"$2\")";

    public static IReadOnlyList<Phrase> All { get; } =
    [
        // Imputation
        new(@"In a script, let w = .*", "Fit one copy alone for that."),
        new(@" In a script, put keep after copies\.", " To leave rows out, give subset= to the model."),
        new(@"Put copies (\S+) before it", "Give it copies=$1"),
        new(@"as in copies \.imp\b", "as in copies=.imp"),
        new(@"Fit a model before impute", "Fit a model without imputation"),
        new(@"Put the let after impute\.", "Write it as a term of the formula."),
        new(
            @"traits before split, and give others their lag\(\) as a term",
            "traits while each unit has one row, and give others their earlier values as a term"
        ),
        new(@"plot data sets (.*), so it needs .*", "This plot sets $1, so the model needs impute= or copies=."),
        new(@"(?<=^|terms of |Remove |use )impute\b(?!=)", "impute="),
        new(@"add missing=\[([^\]]*)\] to the data statement", "make $1 missing in the data frame"),
        new(
            @"(?:make it a gap by listing|list|read) it (?:in|with) missing=(?: on the data statement)?",
            "make it missing in the data frame"
        ),
        // Panels
        new(
            @"Put a statement such as panel (\w+) \| time=(\w+) before the model\..*",
            $"Give the model {PanelInR}.",
            $"Give the model {PanelInPython}."
        ),
        new(
            @"Declare them after the data statement, as in panel \w+ \| time=\w+",
            "Make it a column of the data frame first"
        ),
        new(@"panel (\w+) \| time=(\w+)", PanelInR, PanelInPython),
        new(@"Declare the panel with", "Give panel="),
        new(@"After a panel statement, .*", "Make that a column of the data frame first."),
        new(@"It is a statement here: split .*", "Use split_time()."),
        new(@"(?<=^|and |of )split(?= adds| takes| needs|$)", "split_time()"),
        new(
            @"let before = lag\((.+?), default = (\w+)\) and",
            "a column before, which holds the unit's previous $1 ($2 at first), and"
        ),
        new(@"Put any keep before both", "Fit both to the same data frame, with the same panel="),
        new(@"as in using (\S+) \* ([^,]+),", "as in treat * stay,"),
        new(@" To compare them, put a comma between them\.", " To compare them, estimate under each."),
        // Rows
        new(
            @"Put keep !missing\((.+?)\) before the model",
            "Fit the model to subset(data, !is.na($1))",
            "Fit the model to the rows that have $1, as from data.dropna()"
        ),
        new(
            @"put keep !missing\((.+?)\) before the model",
            "fit the model to subset(data, !is.na($1))",
            "fit the model to the rows that have $1, as from data.dropna()"
        ),
        new(@"(use|with) keep !missing\((.+?)\)", "$1 subset(data, !is.na($2))", "$1 data.dropna(subset=[\"$2\"])"),
        new($@"with keep (?=\S+ [<>])({Code})", "with subset(data, $1)", "with data.query(\"$1\")"),
        new(@"with keep\b(?:,? before the models?)?", "by filtering the data frame"),
        new(@"There is no if: .*", "There is no if: use ifelse(), or subset= on the model."),
        new(@"Use keep to leave", "Filter the data frame to leave"),
        new(@"or keep before the model", "or filter the data frame"),
        new(@"If keep removed", "If a filter removed"),
        new(@"(any|the|a) keep\b", "$1 filter"),
        new(@"check keep,", "check any filter,"),
        // Columns
        new(@", as in let v = .*, and use that\.", " in the data frame, and use that."),
        new(@"draws only in let and keep", "cannot draw here"),
        new(
            @"Read it first, with the order of day, month and year: let .*",
            "Convert it with as.Date() first.",
            "Convert it with pandas.to_datetime() first."
        ),
        new($@"(?:, as in|:) let \w+ = ({Code})", ", such as $1"),
        new(@"parts with let or terms", "parts as columns"),
        new(@"with let(?: and ifelse)?\b", "in the data frame"),
        new(@"Use let to make a column", "Make it a column of the data frame"),
        new(
            @"For (?:a group's summary|the rows in each group), write .*|Use sum\(x\) or .*|Use normal\(\) or .*",
            "Make that a column of the data frame first."
        ),
        new(@"Use (?:score|weight)\(m\)\.", "Make the model's values a column of the data frame first."),
        new(@"Fit it with a model statement first", "Make its values a column of the data frame"),
        new(@"is not a param\b", "is not one"),
        new(@"\b(with|as) describe\b", "$1 summary(data)", "$1 data.describe(include=\"all\")"),
        new(@"; describe\b", "; str(data)", "; data.dtypes"),
        new(@"correct the file or", "correct or"),
        new(@"Write a list as \[a, b\], .*", "In text, a list is written [a, b]. An R formula takes c(a, b).", "$0"),
        new(@"include\.lowest = true", "include.lowest = TRUE", "$0"),
        // Calls
        new(@"a label, as in label .+ = (""\w+"")", "a name, as in name = $1", "a name, as in name=$1"),
        new(@"Options go after a \|, as in \| ", "Options are arguments, as in "),
        new($@"({Code}) using m \| ", "$1 with "),
        new(@"Several values go in square brackets, as in", "Give several values as an argument, as in"),
        new(@"; a single \| starts the options, and stands once", ""),
        new(@"the end of the statement", "the end of the text"),
        new(@"A statement ends with its line, and needs no semicolon", "Remove the semicolon"),
        new(@"The script is longer (.*?)\. .*", "The text is longer $1."),
        new(@"an operator, or \| before options", "an operator"),
        new(@"It belongs on the model statement", "It belongs in ips()"),
        new(@"It belongs on the effect statement", "It belongs in effect()"),
        new(@"Predict\(rows, (.*)\)", "predict(m, rows, arm = $1)", "m.predict(rows, arm=$1)"),
        new(
            @"as in save m \| to=""m\.csv"", columns=\[id\]",
            "as in ips_save(m, \"m.csv\", columns=id)",
            "as in m.save(\"m.csv\", columns=id)"
        ),
        new(@"comes from a test statement", "is a specification test"),
        new(@"comes from a (\w+) statement", "is the result of $1()"),
        new(@"\b(?:effect )?statement(?= of its own|\.$|\. )", "call"),
        new(@"See them with balance\b", "See them with balance(m)", "See them with m.balance()"),
        new(@"\b([Uu]se) regress\b", "$1 regress()"),
    ];
}
