using System.Globalization;
using System.Runtime.InteropServices;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Scripting.Checkpoints;

/// <summary>
/// The fingerprints of format 1, in which a param counts to 15 digits, and any other number to single precision.
/// </summary>
internal static class RoundedFingerprint
{
    public static string OfParameters(IReadOnlyDictionary<string, Value> parameters) =>
        Fingerprint.Of(
            parameters
                .OrderBy(pair => pair.Key, StringComparer.Ordinal)
                .SelectMany(pair => (string[])[pair.Key, Cells(pair.Value.Column)])
        );

    public static string Of(Table table) =>
        Fingerprint.Of(
            table
                .Columns.SelectMany(pair => (string[])[pair.Key, Of(pair.Value)])
                .Prepend(table.RowCount.ToString(CultureInfo.InvariantCulture))
        );

    public static string OfVariables(IEnumerable<object?> values) =>
        Fingerprint.Of(
            values.Select(value =>
                value switch
                {
                    Table table => Of(table),
                    double number => Single(number).ToString(CultureInfo.InvariantCulture),
                    _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
                }
            )
        );

    private static string Of(Column column) =>
        column is NumberColumn numbers
            ? Fingerprint.Of(MemoryMarshal.AsBytes<float>(Array.ConvertAll(numbers.Values, Single)))
            : Cells(column);

    private static float Single(double value) => double.IsNaN(value) ? float.MinValue : (float)value;

    private static string Cells(Column column) =>
        Fingerprint.Of(Enumerable.Range(0, column.Length).Select(row => column.Show(row) ?? ""));
}
