using System.Globalization;
using CsvHelper;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Data;

namespace Ips.Runtime.Output;

/// <summary>
/// CSV that reads back as it was, with every digit. Text that could be taken for a formula or a number gets a leading
/// apostrophe.
/// </summary>
internal static class CsvFormat
{
    public static void Write(Table table, TextWriter text, CancellationToken cancellation)
    {
        table = table.WithOnly(table.Columns.Where(pair => !pair.Value.IsAmbiguous));
        foreach ((string name, Column column) in table.Columns)
        {
            if (column is TextColumn { IsUnread: true })
            {
                throw new IpsException(
                    $"The table cannot be saved, since every cell of {Wording.Quote(name)} would be lost. "
                        + $"{column.Problem} To save the other columns, first give this one new values with let."
                )
                {
                    IsPermanent = true,
                };
            }
        }

        using CsvWriter writer = CsvWriter.Create(text, new CsvWriterOptions { NewLine = "\n" });
        void Field(string cell) =>
            writer.WriteField(
                cell,
                cell.AsSpan().ContainsAny(";|\t") ? CsvQuoting.Always : CsvQuoting.WhenNeededOrWhitespace
            );
        foreach (string name in table.ColumnNames)
        {
            Field(CellText.Escape(name));
        }

        writer.EndRecord();
        Column[] columns = [.. table.Columns.Select(pair => pair.Value)];
        for (int row = 0; row < table.RowCount; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (Column column in columns)
            {
                if (column is NumberColumn codes && codes.Spellings?[row] is { } code && !codes.IsMissing(row))
                {
                    // The quotation marks tell a reader that the spelling matters.
                    writer.WriteField(code, CsvQuoting.Always);
                    continue;
                }

                Field(
                    column switch
                    {
                        _ when column.IsMissing(row) => "NA",
                        NumberColumn { IsLogical: false } numbers => Exact(numbers.Values[row]),
                        NumberColumn logical => logical.Show(row)!,
                        _ => CellText.Escape(column.Show(row)!),
                    }
                );
            }

            writer.EndRecord();
        }
    }

    /// <summary>Records with the same fields, as a table.</summary>
    public static Table Tabulate(IReadOnlyList<Fields> records) =>
        new(
            records.Count,
            (records.Count == 0 ? [] : records[0].Keys.ToArray()).Select(name =>
                KeyValuePair.Create(
                    name,
                    HostTables.ToColumn([
                        .. records.Select(record =>
                            record[name] is string[] notes ? string.Join(' ', notes) : record[name]
                        ),
                    ])
                )
            )
        );

    private static string Exact(double value) =>
        double.IsInfinity(value)
            ? (value > 0 ? "Inf" : "-Inf")
            : value.ToString(Math.Abs(value) >= 1e15 ? "E16" : "R", CultureInfo.InvariantCulture);
}
