namespace Ips;

/// <summary>
/// Overrides for what is otherwise detected in a file. They are the options of the <c>data</c> statement.
/// </summary>
/// <remarks>It is immutable, and as safe to share between threads as what it refers to.</remarks>
public sealed record ReadOptions
{
    /// <summary>The name of the text encoding, such as <c>windows-1252</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>The character between cells.</summary>
    public char? Delimiter { get; init; }

    /// <summary>The decimal mark: a point or a comma.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The number of lines above the header.</summary>
    public int? Skip { get; init; }

    /// <summary>The most data rows to read, which leaves out notes or totals below a table.</summary>
    public int? Rows { get; init; }

    /// <summary>A workbook's sheet or a SAS transport file's data set: its name, or else its number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>
    /// More cells to read as missing. Once this is given, <c>NA</c>, <c>NaN</c> and <c>.</c> in a column of text are
    /// labels unless they are listed.
    /// </summary>
    public IReadOnlyList<string>? Missing { get; init; }

    /// <summary>Columns to read as text, even if they look like numbers.</summary>
    public IReadOnlyList<string> Text { get; init; } = [];
}
