using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;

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

    public static State OfParameters(IReadOnlyDictionary<string, Value> parameters)
    {
        IEnumerable<object> named = parameters
            .OrderBy(pair => pair.Key, StringComparer.Ordinal)
            .SelectMany(pair => (object[])[pair.Key, pair.Value.Column]);
        return new State(
            () => ExactFingerprint.Of(named),
            () => RoundedFingerprint.OfParameters(parameters),
            HasNumbers: parameters.Values.Any(value => value.Column is NumberColumn)
        );
    }

    public static State Of(Table table) =>
        new(
            () => ExactFingerprint.Of(table),
            () => RoundedFingerprint.Of(table),
            HasNumbers: table.Columns.Any(pair => pair.Value is NumberColumn)
        );
}
