namespace Ips.Runtime.Data;

/// <summary>
/// A cell without the dress of money: ($300.25), $(300.25), -$300.25 and -300,25 € all have a minus and digits.
/// </summary>
/// <param name="Digits">What is left, which may or may not be a number.</param>
/// <param name="Currency">The sign, or 0 if there is none.</param>
/// <param name="IsBracketed">Whether brackets stood for the minus.</param>
internal readonly record struct Amount(string Digits, char Currency, bool IsBracketed)
{
    /// <summary>Null if the cell has neither a currency sign nor brackets.</summary>
    public static Amount? Of(string cell)
    {
        string? inner = Unbracket(cell);
        (string digits, char currency) = WithoutCurrency(inner ?? cell);
        if (inner is null && Unbracket(digits) is { } afterSign)
        {
            (inner, digits) = (afterSign, afterSign);
        }

        if (inner is not null)
        {
            return new Amount($"-{digits}", currency, IsBracketed: true);
        }

        // A spreadsheet's accounting format shows zero as a currency sign and a dash.
        return currency == 0 ? null : new Amount(digits == "-" ? "0" : digits, currency, IsBracketed: false);
    }

    private static string? Unbracket(string text) => text is ['(', .. var inner, ')'] ? inner.Trim() : null;

    private static (string Digits, char Currency) WithoutCurrency(string text)
    {
        int at = text.AsSpan().IndexOfAny("$€£¥");
        bool atAnEnd = at == 0 || at == text.Length - 1 || (at == 1 && text[0] is '-' or '\u2212');
        return at >= 0 && atAnEnd ? (text[..at].TrimEnd() + text[(at + 1)..].TrimStart(), text[at]) : (text, '\0');
    }
}
