using System.Collections.Immutable;
using System.Globalization;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>A level as it is shown, and its number if it is not text.</summary>
internal sealed record Level(string Label, double? Number)
{
    public static Level At(Column column, int row) => new(column.Show(row)!, (column as NumberColumn)?.Values[row]);

    /// <summary>The number, or the one that the text spells, to 15 digits.</summary>
    public string? Digits() => (Number ?? Parse(Label)) is { } number ? Wording.Number(number) : null;

    private static double? Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;
}

/// <summary>An indicator for each level of the fit.</summary>
/// <param name="Levels">What a row must have.</param>
/// <param name="Names">What each level adds to the name of its column. No two are the same.</param>
internal sealed record FactorCoding(ImmutableArray<Level> Levels, ImmutableArray<string> Names) : Coding
{
    /// <summary>The indicators of the levels that the column has.</summary>
    public static Covariate Learn(Expression variable, Column column, Warn warn)
    {
        string label = variable.ToString();
        var levels = new Levels(column);
        if (levels.Count >= 20 && levels.Count > column.Length / 3)
        {
            throw new IpsException(
                $"{label} has {Wording.Count(levels.Count)} different values in {Wording.Count(column.Length, "row")}, "
                    + $"such as {Wording.Quote(levels.Labels[0])}, so it looks like an identifier or a date, "
                    + "not a factor. Remove it from the formula. To allow for groups, use cluster=.",
                variable.Location
            );
        }

        if (levels.Count == 1)
        {
            warn(
                "aliased",
                $"{label} has the one level {Wording.Quote(levels.Labels[0])} on these rows, and was dropped. "
                    + "Remove it from the formula."
            );
        }

        if (levels.NearDuplicates(label) is { } message)
        {
            warn("similar-labels", message);
        }

        int[] codes = levels.Codes(column);
        IEnumerable<Level> found = Data.Levels.FirstRows(codes, levels.Count).Select(row => Level.At(column, row));
        return new FactorCoding([.. found], [.. levels.Labels]).Indicators(label, codes);
    }

    public override IReadOnlyList<string> Suffixes() => Names;

    public override Covariate Apply(string label, Column column, Table rows)
    {
        int Fitted(int row)
        {
            Level given = Level.At(column, row);
            return Match(given)
                ?? throw new IpsException(
                    $"{label} is {Wording.Quote(given.Label)} in row {rows.RowNumber(row)}, "
                        + "a level that the model was not fitted to. "
                        + $"Its levels are {Wording.List(Names)}."
                );
        }

        var present = new Levels(column);
        int[] codes = present.Codes(column);
        int[] fitted = Array.ConvertAll(Data.Levels.FirstRows(codes, present.Count), Fitted);
        return Indicators(label, Array.ConvertAll(codes, code => fitted[code]));
    }

    /// <summary>
    /// The one level that a value means, whether it comes as text or as a number. A plain 42 may mean "0042", but
    /// "042" does not.
    /// </summary>
    private int? Match(Level given)
    {
        string? digits = given.Digits();
        bool isPlainNumber = given.Label == digits;
        bool SameLabel(Level level) =>
            level.Label == given.Label && (level.Number is null || given.Number is null || level.Digits() == digits);
        return Only(level => level == given)
            ?? Only(SameLabel)
            ?? Only(level => isPlainNumber && level.Digits() == digits && (level.Number ?? given.Number) is not null);
    }

    private int? Only(Func<Level, bool> suits) =>
        Vectors.Where(Levels.Length, i => suits(Levels[i])) is [int one] ? one : null;

    private Covariate Indicators(string label, int[] codes) =>
        new(ColumnNames(label), level => Vectors.Build(codes.Length, i => codes[i] == level ? 1 : 0), this)
        {
            Codes = codes,
        };
}
