using System.Text;

namespace Ips.Runtime.Data;

/// <summary>
/// The words with a meaning in a cell, and the apostrophe that keeps text from being taken for anything else.
/// </summary>
internal static class CellText
{
    public static bool IsMissing(ReadOnlySpan<byte> cell) =>
        cell is [(byte)'.'] || cell.SequenceEqual("NA"u8) || cell.SequenceEqual("NaN"u8);

    public static bool? AsLogical(ReadOnlySpan<byte> cell) =>
        Ascii.EqualsIgnoreCase(cell, "true"u8) ? true
        : Ascii.EqualsIgnoreCase(cell, "false"u8) ? false
        : null;

    /// <summary>Whether a spreadsheet would run the text as a formula.</summary>
    public static bool LooksLikeFormula(string text) => text is ['=' or '+' or '-' or '@' or '\t' or '\r' or '\n', ..];

    public static string Escape(string text) => NeedsEscape(text) ? $"'{text}" : text;

    /// <summary>
    /// Trims a cell, or removes the apostrophe of <see cref="Escape"/>. An apostrophe that protects nothing is part of
    /// the text.
    /// </summary>
    public static string Unescape(string cell) => IsEscaped(cell) ? cell[1..] : cell.Trim();

    public static bool IsEscaped(string cell) => cell.StartsWith('\'') && NeedsEscape(cell[1..]);

    /// <summary>Trims ASCII and no-break spaces.</summary>
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> cell)
    {
        while (cell.Length > 0 && (cell[0] <= ' ' || cell.StartsWith("\u00A0"u8)))
        {
            cell = cell[(cell[0] <= ' ' ? 1 : 2)..];
        }

        while (cell.Length > 0 && (cell[^1] <= ' ' || cell.EndsWith("\u00A0"u8)))
        {
            cell = cell[..^(cell[^1] <= ' ' ? 1 : 2)];
        }

        return cell;
    }

    private static bool NeedsEscape(string text)
    {
        text = text.TrimStart('\'');
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        return text.Length > 0
            && (
                LooksLikeFormula(text)
                || text.StartsWith("# ", StringComparison.Ordinal)
                || char.IsWhiteSpace(text[0])
                || char.IsWhiteSpace(text[^1])
                || IsMissing(bytes)
                || AsLogical(bytes) is not null
                || NumberSyntax.Read(Amount.Of(text)?.Digits ?? text.TrimEnd('%').TrimEnd()) != Spelling.Text
            );
    }
}
