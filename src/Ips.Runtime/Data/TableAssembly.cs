using System.Globalization;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Data;

/// <summary>
/// The steps that every format shares: naming columns, and the options <c>rows=</c>, <c>missing=</c> and <c>text=</c>.
/// </summary>
internal static class TableAssembly
{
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
                name = given.Length == 0 ? $"column{index + 1}" : $"{given}.{index + 1}";
                while (uses.ContainsKey(name) || columns.ContainsKey(name))
                {
                    name += "_";
                }
            }

            if (given.Length > 0 && name != given && !columns.ContainsKey(given))
            {
                columns[given] = Ambiguous(column, given, raw);
            }

            columns[name] =
                options.Text.Contains(name) && column is NumberColumn
                    ? new TextColumn([.. Enumerable.Range(0, rows).Select(column.Show)]) { Title = column.Title }
                    : column;
        }

        if (options.Text.FirstOrDefault(name => !columns.ContainsKey(name)) is { } unknown)
        {
            throw new IpsException(
                $"text= names {Wording.Quote(unknown)}, which is not a column. "
                    + $"{Suggestions.For(unknown, columns.Keys, "columns")}"
            );
        }

        OddRows.Warn(columns.Values, rows, request);
        return new Table(rows, columns) { Warnings = request.Warnings, Reading = raw.Reading };
    }

    /// <summary>The bare name is kept, so that a script which uses it is asked which column it means.</summary>
    private static Column Ambiguous(Column column, string name, RawTable raw)
    {
        int[] places = Vectors.Where(raw.Columns.Count, j => raw.Columns[j].Name == name);
        string others = Wording.List(places.Take(4).Select(place => $"{name}.{place + 1}"), "or");
        return column with
        {
            IsAmbiguous = true,
            Problem =
                $"The file has {places.Length} columns named {Wording.Quote(name)}. "
                + $"Use {others}, where the number is the column's position.",
        };
    }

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
