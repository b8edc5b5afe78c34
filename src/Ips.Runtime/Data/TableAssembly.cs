using System.Globalization;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Data;

/// <summary>The steps that every format shares: naming columns, and the options <c>rows=</c>, <c>missing=</c> and <c>text=</c>.</summary>
internal static class TableAssembly
{
    private static readonly string[] TotalWords =
    [
        "total",
        "totals",
        "grand total",
        "sum",
        "mean",
        "average",
        "totale",
        "totaal",
        "gesamt",
        "summe",
    ];

    public static Table Finish(RawTable raw, ReadRequest request)
    {
        ReadOptions options = request.Options;
        int rows = Math.Min(raw.RowCount, options.Rows ?? int.MaxValue);
        var uses = raw.Columns.CountBy(column => column.Name).ToDictionary();
        OrderedDictionary<string, Column> columns = [];
        foreach ((int index, (string given, Column read)) in raw.Columns.Index())
        {
            Column column = WithMissing(rows < raw.RowCount ? read.Take(Vectors.Indices(rows)) : read, options.Missing);
            if (given.Length == 0 && Enumerable.Range(0, rows).All(column.IsMissing))
            {
                continue;
            }

            string name = given;
            if (given.Length == 0 || uses[given] > 1)
            {
                for (
                    name = $"{(given.Length == 0 ? "column" : given + ".")}{index + 1}";
                    uses.ContainsKey(name) || columns.ContainsKey(name);

                )
                {
                    name += "_";
                }
            }

            if (given.Length > 0 && name != given)
            {
                // The bare name is kept as a trap, so that a script which uses it is asked which column it means.
                string others = Wording.List(
                    raw.Columns.Index()
                        .Where(pair => pair.Item.Name == given)
                        .Take(4)
                        .Select(pair => $"{given}.{pair.Index + 1}"),
                    "or"
                );
                columns.TryAdd(
                    given,
                    column with
                    {
                        IsAmbiguous = true,
                        Problem =
                            $"The file has {uses[given]} columns named {Wording.Quote(given)}. Use {others}, where the number is the column's position.",
                    }
                );
            }

            columns[name] =
                options.Text.Contains(name) && column is NumberColumn
                    ? new TextColumn([.. Enumerable.Range(0, rows).Select(column.Show)]) { Title = column.Title }
                    : column;
        }

        if (options.Text.FirstOrDefault(name => !columns.ContainsKey(name)) is { } unknown)
        {
            throw new IpsException(
                $"text= names {Wording.Quote(unknown)}, which is not a column. {Suggestions.For(unknown, columns.Keys, "columns")}"
            );
        }

        if (rows > 2 && columns.Values.OfType<TextColumn>().FirstOrDefault(EndsInTotal) is { } labels)
        {
            request.Warn(
                "totals-row",
                $"The last row is labelled {Wording.Quote(labels.Values[^1]!)}. If it is a summary and not an observation, leave it out with rows={rows - 1}."
            );
        }

        return new Table(rows, columns) { Warnings = request.Warnings, Reading = raw.Reading };
    }

    private static bool EndsInTotal(TextColumn column) =>
        column.Values[^1] is { } last
        && TotalWords.Contains(last.TrimEnd(':'), StringComparer.OrdinalIgnoreCase)
        && Array.IndexOf(column.Values, last) == column.Length - 1;

    private static Column WithMissing(Column column, IReadOnlyList<string>? missing)
    {
        if (missing is null)
        {
            return column;
        }

        missing = [.. missing.Select(NormalForm.Of)];
        if (column is TextColumn text)
        {
            return text with
            {
                Values = Array.ConvertAll(text.Values, value => missing.Contains(value) ? null : value),
            };
        }

        // Among spelled codes, "042" means that spelling alone, and 42 means the number however it is spelled.
        var numbers = (NumberColumn)column;
        double[] codes =
        [
            .. missing
                .Where(cell => numbers.Spellings is null || !CodeSpelling.IsUnusual(cell))
                .Select(cell =>
                    double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double code)
                        ? code
                        : double.NaN
                ),
        ];
        bool IsNamed(int row) => missing.Any(name => numbers.IsNamed(row, name));
        bool IsListed(int row) => codes.Contains(numbers.Values[row]) || (numbers.Labels is not null && IsNamed(row));
        if (!Enumerable.Range(0, numbers.Length).Any(row => !numbers.IsMissing(row) && IsListed(row)))
        {
            return numbers;
        }

        return numbers with
        {
            Values = Vectors.Build(numbers.Length, row => IsListed(row) ? double.NaN : numbers.Values[row]),
        };
    }
}
