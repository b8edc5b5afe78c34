using System.Text;
using Ips.Lang.Diagnostics;

namespace Ips.Publishing.Tables;

internal static class OfficeText
{
    /// <summary>The text without what XML cannot hold: control characters, lone surrogates, U+FFFE and U+FFFF.</summary>
    public static string Clean(string text) =>
        string.Concat(
            Wording
                .Printable(text)
                .EnumerateRunes()
                .Select(rune => rune.Value is 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune)
        );
}
