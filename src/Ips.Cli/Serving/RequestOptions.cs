using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;

namespace Ips.Cli.Serving;

/// <summary>A request's options as syntax. Each value is read on its own, so none can add an option or a statement.</summary>
internal static class RequestOptions
{
    /// <summary>The options whose text is a value of the data, and never an expression.</summary>
    private static readonly string[] Labels = ["treated", "control", "assigned"];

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

    /// <summary>Those written after the bar, and then those of the request.</summary>
    public static OptionSet Merge(OptionSet written, Message request, string keyword, Table data)
    {
        StatementShape shape = StatementShapes.Of(keyword);
        return OptionSet.Checked(
            written.All.Concat(request.Parts("options").Select(option => Read(option, shape, data))),
            shape
        );
    }

    private static Option Read(Message option, StatementShape shape, Table data)
    {
        string name = option.Text("name");
        var place = new Location(new SourceText("option", name), 0);
        OptionKind? kind = shape.Options.FirstOrDefault(rule => rule.Name == name)?.Kind;
        bool textIsValue = kind is null or OptionKind.Word || Labels.Contains(name);
        Expression Of(object? cell)
        {
            if (cell is not string text || textIsValue)
            {
                return new Literal(place, cell);
            }

            return data.Find(text) is null
                ? ScriptParser.ParseExpression(new SourceText(name, text))
                : new Name(place, text);
        }

        object?[] cells = TableReader.Cells(option);
        if (cells.Length != 1 && (kind == OptionKind.Terms || Columns.Contains(name)))
        {
            throw new IpsException(
                $"{name}= was given {Wording.Count(cells.Length, "value")}. Give a column's name, or one expression of columns."
            );
        }

        Expression value = cells is [var only] ? Of(only) : new ListLiteral(place, [.. cells.Select(Of)]);
        return new Option(new Name(place, name), value);
    }
}
