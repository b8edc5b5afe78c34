using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>Names the columns that predict the arms perfectly.</summary>
internal static class Separation
{
    public static IpsException Complete(Sample sample, double[] direction)
    {
        string[] alone = [.. sample.Names.Where((_, j) => SeparatesAlone(sample, j))];
        string cause =
            alone.Length > 0
                ? $"{Wording.List(alone)}{(alone.Length > 1 ? ", each on its own" : "")}"
                : $"a combination of {Wording.List(Culprits(sample, direction, 0.05))}";
        return new IpsException(
            $"The arms are completely separated by {cause}: no row has a counterpart in the other arm, so no weighting can compare them. "
                + "Remove what is a result or a definition of the treatment, or use fewer terms."
        );
    }

    /// <summary>The columns that move rows along a direction by at least a share of what the strongest does, strongest first.</summary>
    public static IEnumerable<string> Culprits(Sample sample, double[] direction, double share)
    {
        double[] pull = Vectors.Build(direction.Length, j =>
            Math.Abs(direction[j]) * Descriptive.StandardDeviation(sample.Design.Column(j))
        );
        double strongest = pull.Max();
        return Enumerable
            .Range(0, pull.Length)
            .Where(j => pull[j] > share * strongest)
            .OrderByDescending(j => pull[j])
            .Select(j => sample.Names[j]);
    }

    private static bool SeparatesAlone(Sample sample, int column)
    {
        double[] Arm(bool arm) =>
            [
                .. Enumerable
                    .Range(0, sample.Count)
                    .Where(i => sample.Mass[i] > 0 && sample.Modelled[i] == arm)
                    .Select(i => sample.Design[i, column]),
            ];
        double[] ones = Arm(true),
            zeros = Arm(false);
        return ones.Length > 0 && zeros.Length > 0 && (ones.Min() > zeros.Max() || zeros.Min() > ones.Max());
    }
}
