using Ips.Runtime.Data;
using Ips.Runtime.Output;

namespace Ips.Cli.Serving;

/// <summary>A script's last table, for an answer.</summary>
internal static class TableWriter
{
    /// <summary>
    /// A column that came from the caller is named and not sent. The caller takes its own at the row numbers, and so
    /// keeps what ips has no type for, such as a time zone.
    /// </summary>
    public static Fields Write(Table table, IReadOnlyDictionary<string, Table> given)
    {
        Dictionary<object, Fields> sources = [];
        foreach ((string tableName, Table source) in given)
        {
            foreach ((int position, Column column) in source.Columns.Select(pair => pair.Value).Index())
            {
                sources[column.Identity] = new()
                {
                    ["type"] = "given",
                    ["table"] = tableName,
                    ["position"] = position + 1,
                };
            }
        }

        List<Fields> columns = [];
        foreach ((string name, Column column) in table.Columns)
        {
            Fields record = sources.Remove(column.Identity, out Fields? source) ? source : Write(column);
            record["name"] = name;
            columns.Add(record);
        }

        double[] rowNumbers = [.. Enumerable.Range(0, table.RowCount).Select(row => (double)table.RowNumber(row))];
        return new Fields { ["row_numbers"] = PackedNumbers.Pack(rowNumbers), ["columns"] = columns };
    }

    private static Fields Write(Column column)
    {
        if (column is NumberColumn { IsFactor: false, LevelOrder: null, Spellings: null } numbers)
        {
            return new Fields
            {
                ["type"] = numbers.IsLogical ? "logical" : "number",
                ["values"] = PackedNumbers.Pack(numbers.Values),
            };
        }

        if (column is NumberColumn { IsFactor: true } or { LevelOrder: not null })
        {
            var levels = new Levels(column);
            return new Fields
            {
                ["type"] = "text",
                ["values"] = levels.Codes(column).Select(code => code < 0 ? null : levels.Labels[code]),
                ["levels"] = column is TextColumn ? column.LevelOrder!.Union(levels.Labels) : levels.Labels,
            };
        }

        return new Fields { ["type"] = "text", ["values"] = Enumerable.Range(0, column.Length).Select(column.Show) };
    }
}
