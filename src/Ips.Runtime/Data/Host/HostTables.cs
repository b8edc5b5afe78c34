using System.Data;
using System.Globalization;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Data;

/// <summary>Tables from .NET values.</summary>
internal static class HostTables
{
    public static Table FromRecords<T>(IEnumerable<T> records)
    {
        List<T> all = [.. records];
        OrderedDictionary<string, object?[]> columns = HostRecords.Columns(all);
        if (columns.Count == 0)
        {
            throw new IpsException(
                $"These records of {typeof(T).Name} have no keys, public properties or fields to make columns of. "
                    + "Select the values into a record or an anonymous type."
            );
        }

        return Build(all.Count, columns.Select(column => (column.Key, ToColumn(column.Value))));
    }

    public static Table FromReader(IDataReader reader)
    {
        string[] names = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)];
        List<object?>[] cells = [.. names.Select(_ => new List<object?>())];
        int rows = 0;
        for (; reader.Read(); rows++)
        {
            for (int j = 0; j < cells.Length; j++)
            {
                cells[j].Add(reader.IsDBNull(j) ? null : reader.GetValue(j));
            }
        }

        return Build(rows, names.Select((name, j) => (name, ToColumn(cells[j]))));
    }

    /// <summary>Numbers if every value is one that a double holds, and otherwise text.</summary>
    public static Column ToColumn(IReadOnlyList<object?> cells) =>
        cells.All(cell => cell is null || IsNumber(cell))
            ? new NumberColumn([.. cells.Select(ToNumber)])
            {
                IsLogical =
                    cells.Any(cell => cell is bool)
                    && cells.Select(ToNumber).All(value => value is 0 or 1 or double.NaN),
            }
            : new TextColumn([
                .. cells.Select(cell => cell is null || ToText(cell) is not { Length: > 0 } text ? null : text),
            ]);

    public static string ToText(object value) =>
        value switch
        {
            bool truth => truth ? "TRUE" : "FALSE",
            DateTime time => time.ToString(
                time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF",
                CultureInfo.InvariantCulture
            ),
            DateTimeOffset time => ToText(time.UtcDateTime),
            DateOnly date => ToText(date.ToDateTime(default)),
            TimeOnly time => ToText(time.ToTimeSpan()),
            TimeSpan span => TimeText.Clock(span),
            byte[] bytes => System.Text.Unicode.Utf8.IsValid(bytes)
                ? System.Text.Encoding.UTF8.GetString(bytes)
                : Convert.ToHexString(bytes),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    private static double ToNumber(object? value) =>
        value switch
        {
            null => double.NaN,
            float single => Decimals.Widen(single),
            Half half => Decimals.Widen(half),
            decimal exact => Decimals.Nearest(exact),
            _ => Convert.ToDouble(value, CultureInfo.InvariantCulture),
        };

    private static bool IsNumber(object value) =>
        value switch
        {
            double or float or Half or bool or int or uint or short or ushort or byte or sbyte => true,
            long or ulong or decimal => Math.Abs(Convert.ToDecimal(value, CultureInfo.InvariantCulture))
                <= Decimals.LargestExact,
            _ => false,
        };

    private static Table Build(int rows, IEnumerable<(string, Column)> columns) =>
        TableAssembly.Finish(
            new RawTable(rows, [.. columns], "from the host program"),
            new ReadRequest([], new ReadOptions(), new Compute(1, default))
        );
}
