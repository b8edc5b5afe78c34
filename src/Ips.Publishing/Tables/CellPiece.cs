using System.Globalization;
using System.Text.RegularExpressions;
using Ips.Runtime.Output;

namespace Ips.Publishing.Tables;

/// <summary>
/// One spreadsheet cell's share of a printed cell: a number and the format that prints it so, or else text.
/// </summary>
internal sealed partial record CellPiece(string Text, double? Value = null, string? Format = null)
{
    /// <summary>"1.25 (0.31)" is two numbers, with the brackets in the format of the second.</summary>
    public static CellPiece[] Of(string cell)
    {
        CellPiece[] pieces = [.. cell.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Read)];
        bool IsPartOfNumbers(CellPiece piece) =>
            piece.Value is not null || piece.Text == "to" || piece.Text.Contains(Digits.None, StringComparison.Ordinal);

        return pieces.All(IsPartOfNumbers) ? pieces : [new CellPiece(cell)];
    }

    private static CellPiece Read(string word)
    {
        Match match = Printed().Match(word);
        if (!match.Success)
        {
            return new CellPiece(word);
        }

        string Part(string name) => match.Groups[name].Value;
        string Literal(string name) => Part(name).Length > 0 ? $"\\{Part(name)}" : "";

        // The exponent moves the point exactly, which a division by 100 would not.
        string number = Part("whole") + Part("decimals") + (Part("percent").Length > 0 ? "e-2" : Part("exponent"));
        double value = double.Parse(
            number,
            NumberStyles.Float | NumberStyles.AllowThousands,
            CultureInfo.InvariantCulture
        );
        string decimals = Part("decimals").Length > 0 ? ".".PadRight(Part("decimals").Length, '0') : "";
        string digits = Part("exponent").Length > 0 ? $"0{decimals}E+00" : $"#,##0{decimals}{Part("percent")}";
        (string open, string close) = (Literal("open"), Literal("close"));
        return new CellPiece(word, value, $"{open}{digits}{close};{open}\\-{digits}{close}");
    }

    [GeneratedRegex(
        @"^(?<open>[(\[]?)(?<whole>-?[0-9]+(?:,[0-9]{3})*)(?<decimals>\.[0-9]+)?"
            + @"(?:(?<exponent>e[-+]?[0-9]+)|(?<percent>%))?(?<close>[,)\]]?)$"
    )]
    private static partial Regex Printed();
}
