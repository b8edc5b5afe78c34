namespace Ips.Runtime.Data;

/// <summary>How many cells can be read with one decimal mark only.</summary>
/// <param name="Cells">All such cells.</param>
/// <param name="Clear">Those that cannot be something else: 1,2 may be a list of answers, and 1.2 a section.</param>
internal readonly record struct MarkCount(long Cells, long Clear)
{
    public static MarkCount operator +(MarkCount a, MarkCount b) => new(a.Cells + b.Cells, a.Clear + b.Clear);

    public static MarkCount operator -(MarkCount a, MarkCount b) => new(a.Cells - b.Cells, a.Clear - b.Clear);
}

/// <summary>What the cells of some columns say about the decimal mark.</summary>
internal readonly record struct DecimalMarks(MarkCount Points, MarkCount Commas)
{
    public MarkCount this[char mark] => mark == '.' ? Points : Commas;

    public static DecimalMarks operator +(DecimalMarks a, DecimalMarks b) =>
        new(a.Points + b.Points, a.Commas + b.Commas);

    public static DecimalMarks operator -(DecimalMarks a, DecimalMarks b) =>
        new(a.Points - b.Points, a.Commas - b.Commas);

    public static char Usual(char? delimiter) => delimiter == ';' ? ',' : '.';

    public static char Other(char mark) => mark == '.' ? ',' : '.';

    /// <summary>
    /// The mark that these cells show, if they show one. One cell could be a slip, so it neither sets the mark nor
    /// overturns it. A mark that is not the <paramref name="usual"/> one for the delimiter needs clear cells.
    /// </summary>
    public char? Shown(char usual)
    {
        (MarkCount expected, MarkCount unexpected) = (this[usual], this[Other(usual)]);
        if (expected.Cells > 1 && unexpected.Cells <= 1)
        {
            return usual;
        }

        return unexpected.Clear > 1 && expected.Cells <= 1 ? Other(usual) : null;
    }
}
