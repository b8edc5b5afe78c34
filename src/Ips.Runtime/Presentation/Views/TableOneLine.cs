using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Checks;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Presentation.Views;

/// <summary>The numbers of one line of Table 1: a quantity, a level, or a variable's missing values.</summary>
internal sealed record TableOneLine(
    Characteristic Of,
    string? Level,
    bool IsMissing,
    ArmProfile Overall,
    Profile Before,
    Profile After
)
{
    public bool IsQuantity => Level is null && !IsMissing;

    /// <summary>Over imputed copies, the standardised difference after weighting that is largest in size.</summary>
    public double WorstCopy { get; private init; } = double.NaN;

    public static TableOneLine Average(TableOneLine[] copies) =>
        copies[0] with
        {
            Overall = ArmProfile.Average(Array.ConvertAll(copies, line => line.Overall)),
            Before = Profile.Average(Array.ConvertAll(copies, line => line.Before)),
            After = Profile.Average(Array.ConvertAll(copies, line => line.After)),
            WorstCopy = copies.Select(line => line.After.StandardisedDifference).MaxBy(Math.Abs),
        };

    /// <summary><paramref name="before"/> and <paramref name="after"/> have each arm's shares of the rows.</summary>
    public static IEnumerable<TableOneLine> All(
        Characteristic one,
        int[] armOfRow,
        double[] overall,
        double[][] before,
        double[][] after
    )
    {
        TableOneLine Line(double[] values, string? level, bool isMissing = false)
        {
            bool withQuartiles = one.WantsMedian && !isMissing;
            Profile[] profiles = Profile.Of(values, armOfRow, [before, after], withQuartiles);
            return new TableOneLine(
                one,
                level,
                isMissing,
                Profile.Overall(values, overall, withQuartiles),
                profiles[0],
                profiles[1]
            );
        }

        foreach ((string? level, double[] values) in one.Columns())
        {
            yield return Line(values, level);
        }

        double[] missing = Vectors.Build(armOfRow.Length, row => one.Values.IsMissing(row) ? 1 : 0);
        if (missing.Contains(1))
        {
            yield return Line(missing, null, isMissing: true);
        }
    }
}
