using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;

namespace Ips.Cli.Serving;

/// <summary>
/// A request's options as syntax. Each value is read on its own, so none can add an option or a statement.
/// </summary>
internal static class RequestOptions
{
    /// <summary>The options whose text is a value of the data or words to show, and never an expression.</summary>
    private static readonly string[] Texts =
    [
        "treated",
        "control",
        "assigned",
        "title",
        "xtitle",
        "ytitle",
        "caption",
        "headings",
        "to",
    ];

    /// <summary>The options to which other packages take a vector of the data.</summary>
    private static readonly string[] Columns =
    [
        "instrument",
        "sampling",
        "competing",
        "cluster",
        "strata",
        "subset",
        "by",
    ];

    /// <summary>Whether an option's value is a column, an expression of columns, or terms.</summary>
    public static bool TakesColumns(OptionRule rule) => rule.Kind == OptionKind.Terms || Columns.Contains(rule.Name);

    /// <summary>Those written after the bar, and then those of the request that are not read elsewhere.</summary>
    public static OptionSet Merge(
        OptionSet written,
        Message request,
        string keyword,
        Table data,
        params string[] elsewhere
    )
    {
        StatementShape shape = StatementShapes.Of(keyword);
        IEnumerable<Message> own = request.Parts("options").Where(option => !elsewhere.Contains(option.Text("name")));
        return OptionSet.Checked(written.All.Concat(own.Select(option => Read(option, shape, data))), shape);
    }

    public static Option Read(Message option, StatementShape shape, Table data)
    {
        string name = option.Text("name");
        OptionKind? kind = shape.Options.FirstOrDefault(rule => rule.Name == name)?.Kind;
        bool textIsValue = kind is null or OptionKind.Word || Texts.Contains(name);
        Expression Of(object? cell) =>
            cell is string text && !textIsValue ? Term(text, name, data) : new Literal(Nodes.Nowhere, cell);

        object?[] cells = TableReader.Cells(option);
        Expression value = cells switch
        {
            [var only] => Of(only),
            _ when kind == OptionKind.Terms => Terms(option, data),
            _ when name == "by" && shape.Keyword == "effect" => new ListLiteral(Nodes.Nowhere, [.. Each(option, data)]),
            _ when Columns.Contains(name) => throw NotColumns(name, cells.Length),
            _ => new ListLiteral(Nodes.Nowhere, [.. cells.Select(Of)]),
        };
        return new Option(new Name(Nodes.Nowhere, name), value);
    }

    /// <summary>A column's name or, if there is none, one expression.</summary>
    public static Expression Term(string text, string role, Table data) =>
        data.Find(text) is null
            ? ScriptParser.ParseExpression(new SourceText(role, text))
            : new Name(Nodes.Nowhere, text);

    /// <summary>A list of terms as their sum.</summary>
    public static Expression Terms(Message list, Table data)
    {
        // Each stands alone, so that one such as a - b takes nothing from another.
        static string Alone(Expression term) =>
            term is Unary or Chain { Links: [{ Operator.Symbol: not (":" or "*" or "^" or "/") }, ..] }
                ? $"({FormulaText.Exact(term)})"
                : FormulaText.Exact(term);

        Expression[] terms = Each(list, data);
        return terms is [var only]
            ? only
            : ScriptParser.ParseExpression(new SourceText(list.Text("name"), string.Join(" + ", terms.Select(Alone))));
    }

    /// <summary>A list of columns or expressions. Numbers, gaps or repeats are a sign of a column's values.</summary>
    public static Expression[] Each(Message list, Table data)
    {
        (string name, object?[] cells) = (list.Text("name"), TableReader.Cells(list));
        return cells.Length > 0 && cells.OfType<string>().Distinct().Count() == cells.Length
            ? [.. cells.Select(cell => Term((string)cell!, name, data))]
            : throw NotColumns(name, cells.Length);
    }

    private static IpsException NotColumns(string name, int count) =>
        new($"{name}= was given {Wording.Count(count, "value")}. Give a column's name, or one expression of columns.");
}
