using Ips.Runtime.Data;

namespace Ips.Runtime.Design;

/// <summary>How a variable's values become columns, with whatever that needs from the rows of the fit.</summary>
internal abstract record Coding
{
    /// <summary>What each of its columns adds to the variable's name.</summary>
    public abstract IReadOnlyList<string> Suffixes();

    /// <summary>The column has no missing value. Errors take their row numbers from the table.</summary>
    public abstract Covariate Apply(string label, Column column, Table rows);

    /// <summary>1, 2 and so on, but nothing for a lone column, as in R.</summary>
    protected static string[] Numbered(int count) =>
        count == 1 ? [""] : [.. Enumerable.Range(1, count).Select(number => $"{number}")];

    protected string[] ColumnNames(string label) => [.. Suffixes().Select(suffix => label + suffix)];

    protected static double[] Numbers(string label, Column column) =>
        column is NumberColumn numbers
            ? numbers.Values
            : throw new IpsException($"{label} was numbers in the fit, and is text here. Give it as numbers.");
}

/// <summary>The numbers as they are. True and false are 1 and 0.</summary>
internal sealed record NumberCoding : Coding
{
    public override IReadOnlyList<string> Suffixes() => [""];

    public override Covariate Apply(string label, Column column, Table rows)
    {
        double[] values = Numbers(label, column);
        return new Covariate([label], _ => values, this) { IsFlag = column is NumberColumn { IsLogical: true } };
    }
}
