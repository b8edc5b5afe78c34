using Ips.Lang.Diagnostics;
using Ips.Runtime.Data;

namespace Ips.Cli.Serving;

/// <summary>The typed tables and values of a request. Nothing is guessed from their cells.</summary>
internal static class TableReader
{
    public static Table Read(Message table)
    {
        int rows = table.Count("rows");
        OrderedDictionary<string, Column> columns = [];
        foreach (Message part in table.Parts("columns"))
        {
            string name = part.Text("name");
            Column column = ReadColumn(part) with { Title = part.Optional("title") };
            if (column.Length != rows)
            {
                throw new IpsException(
                    $"Column {Wording.Quote(name)} has {Wording.Count(column.Length, "value")}, "
                        + $"and the table has {Wording.Count(rows, "row")}."
                );
            }

            if (name.Length == 0 || !columns.TryAdd(name, column))
            {
                string problem =
                    name.Length == 0 ? "A column has no name" : $"Two columns are named {Wording.Quote(name)}";
                throw new IpsException($"{problem}. Give each column a name of its own.");
            }
        }

        return new Table(rows, columns);
    }

    /// <summary>
    /// The cells of an option or a parameter: each a double, a bool or a string, or null where it is missing.
    /// </summary>
    public static object?[] Cells(Message value) =>
        ReadColumn(value) switch
        {
            NumberColumn numbers => [.. numbers.Values.Select(number => Cell(number, numbers.IsLogical))],
            var text => [.. ((TextColumn)text).Values],
        };

    private static object? Cell(double number, bool isLogical) =>
        number switch
        {
            double.NaN => null,
            _ when isLogical => number != 0,
            _ => number,
        };

    private static Column ReadColumn(Message column) =>
        column.Text("type") switch
        {
            "number" => new NumberColumn(column.Numbers("values")) { Labels = Labels(column) },
            "logical" => new NumberColumn(column.Numbers("values")) { IsLogical = true },
            "text" => new TextColumn(column.Texts("values"))
            {
                LevelOrder = column.Has("levels") ? [.. column.Texts("levels").OfType<string>()] : null,
                IsOrderImported = column.Has("levels"),
            },
            "unusable" => Unusable(column),
            var type => throw new IpsException(
                $"A column's type is number, logical, text or unusable, and not {Wording.Quote(type)}."
            ),
        };

    /// <summary>A column of lists, say, which is an error only if it is used.</summary>
    private static TextColumn Unusable(Message column) =>
        new(new string?[column.Count("rows")])
        {
            IsUnread = true,
            Problem =
                $"Column {Wording.Quote(column.Text("name"))} holds {column.Text("holds")}. "
                + "Convert it to numbers or text.",
        };

    private static Dictionary<double, string>? Labels(Message column) =>
        column.Has("labels")
            ? column
                .Numbers("codes")
                .Zip(column.Texts("labels"))
                .Where(pair => !double.IsNaN(pair.First) && pair.Second is not null)
                .DistinctBy(pair => pair.First)
                .ToDictionary(pair => pair.First, pair => pair.Second!)
            : null;
}
