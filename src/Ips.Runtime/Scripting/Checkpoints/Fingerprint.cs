using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Ips.Runtime.Data;
using Ips.Runtime.Design;

namespace Ips.Runtime.Scripting.Checkpoints;

/// <summary>SHA-256 hashes, in hexadecimal. Checkpoints store them, so what goes into each must never change.</summary>
internal static class Fingerprint
{
    public static string Of(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    public static string Of(IEnumerable<string> parts) =>
        Of(
            Encoding.UTF8.GetBytes(
                string.Concat(
                    parts.Select(part => string.Create(CultureInfo.InvariantCulture, $"{part.Length}:{part}"))
                )
            )
        );

    public static string OfScript(string text, IEnumerable<string> codeFiles) =>
        Of([text.ReplaceLineEndings("\n"), .. codeFiles.Select(path => Of(File.ReadAllBytes(path)))]);

    public static string OfParameters(IReadOnlyDictionary<string, Value> parameters) =>
        Of(
            parameters
                .OrderBy(pair => pair.Key, StringComparer.Ordinal)
                .SelectMany(pair => (string[])[pair.Key, Cells(pair.Value.Column)])
        );

    /// <summary>Numbers count to single precision, because a table that C# computed can differ between processors in the last digits.</summary>
    public static string Of(Table table) =>
        Of(
            table
                .Columns.SelectMany(pair =>
                    (string[])
                        [
                            pair.Key,
                            pair.Value is NumberColumn numbers
                                ? Of(MemoryMarshal.AsBytes<float>(Array.ConvertAll(numbers.Values, Single)))
                                : Cells(pair.Value),
                        ]
                )
                .Prepend(table.RowCount.ToString(CultureInfo.InvariantCulture))
        );

    /// <summary>The values of the named variables in the objects that hold C# state.</summary>
    public static string OfVariables(IEnumerable<object?> submissions, IReadOnlyCollection<string> names) =>
        Of(
            from holder in submissions.Skip(1).OfType<object>()
            from variable in holder
                .GetType()
                .GetFields(BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static)
            where names.Any(name => variable.Name == name || variable.Name == $"<{name}>k__BackingField")
            orderby variable.MetadataToken
            select variable.GetValue(holder) switch
            {
                Table table => Of(table),
                double number => Single(number).ToString(CultureInfo.InvariantCulture),
                var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
            }
        );

    private static float Single(double value) => double.IsNaN(value) ? float.MinValue : (float)value;

    private static string Cells(Column column) =>
        Of(Enumerable.Range(0, column.Length).Select(row => column.Show(row) ?? ""));
}
