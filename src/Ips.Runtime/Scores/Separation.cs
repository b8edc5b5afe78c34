using System.Runtime.CompilerServices;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>Names the columns that predict an arm perfectly.</summary>
internal static class Separation
{
    /// <summary>How far a change in the indices moves a row toward one arm and away from another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Gain(Matrix moves, int row, int toward, int from) =>
        (toward == 0 ? 0 : moves[row, toward - 1]) - (from == 0 ? 0 : moves[row, from - 1]);

    /// <summary>The error for a direction of the whitened coefficients along which the likelihood has no top.</summary>
    public static IpsException Along(ScoreModel model, double[] direction, Compute compute)
    {
        Sample sample = model.Sample;
        Matrix coefficients = model.OnDesign(direction, compute);
        if (model.Indices == 1)
        {
            return new IpsException(
                $"The arms are completely separated by {Cause(sample, 1, coefficients.Data)}: "
                    + "no row has a counterpart in the other arm, so no weighting can compare them. "
                    + "Remove what is a result or a definition of the treatment, or use fewer terms."
            )
            {
                IsSeparation = true,
            };
        }

        int arm = MostApart(sample, model.Index(direction, compute));
        double[] apart = Vectors.Build(coefficients.Rows, j =>
            Enumerable.Range(0, sample.Arms).Sum(other => Gain(coefficients, j, arm, other))
        );
        return new IpsException(
            $"The {sample.ArmNames[arm]} arm is separated from the others by {Cause(sample, arm, apart)}: "
                + "some rows have no counterpart in it, so no weighting can make it stand for everyone. "
                + "Merge or leave out the category that it lacks, or remove the term."
        );
    }

    /// <summary>The columns that move rows the most along a direction, strongest first.</summary>
    public static string[] Culprits(ModelMatrix design, IReadOnlyList<string> names, double[] direction)
    {
        double[] equal = Vectors.Filled(design.Rows, 1.0 / design.Rows);
        double[] loadings = Vectors.Build(direction.Length, j =>
            Math.Abs(direction[j]) * Math.Sqrt(design.Moments(j, equal).Variance)
        );
        double largest = Vectors.Largest(loadings);
        IEnumerable<int> strong = Vectors.Where(loadings.Length, j => loadings[j] > 0.05 * largest);
        return [.. strong.OrderByDescending(j => loadings[j]).Select(j => names[j])];
    }

    private static string Cause(Sample sample, int arm, double[] direction)
    {
        string[] alone = [.. sample.Names.Where((_, j) => SeparatesAlone(sample, arm, j))];
        string[] culprits = alone.Length > 0 ? alone : Culprits(sample.Design, sample.Names, direction);
        return culprits.Length == 1 ? culprits[0]
            : alone.Length > 0 ? $"{Wording.List(alone)}, each on its own"
            : $"a combination of {Wording.List(culprits)}";
    }

    private static int MostApart(Sample sample, Matrix moves)
    {
        double[] distance = new double[sample.Arms];
        foreach ((int row, int own) in sample.Modelled.Index())
        {
            for (int other = 0; other < sample.Arms; other++)
            {
                double gain = Gain(moves, row, own, other);
                distance[own] += gain;
                distance[other] += gain;
            }
        }

        return Array.IndexOf(distance, distance.Max());
    }

    private static bool SeparatesAlone(Sample sample, int arm, int column)
    {
        // Outside the arm, and then inside it.
        (double[] least, double[] most) = (Vectors.Filled(2, double.MaxValue), Vectors.Filled(2, double.MinValue));
        ReadOnlySpan<double> values = sample.Design.Column(column);
        for (int row = 0; row < values.Length && !(least[0] <= most[1] && least[1] <= most[0]); row++)
        {
            int side = sample.Modelled[row] == arm ? 1 : 0;
            (least[side], most[side]) = (Math.Min(least[side], values[row]), Math.Max(most[side], values[row]));
        }

        return least[1] > most[0] || least[0] > most[1];
    }
}
