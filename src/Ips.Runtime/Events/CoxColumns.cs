using Ips.Runtime.Numerics;

namespace Ips.Runtime.Events;

/// <summary>What is left of the terms once the baseline hazard has taken each block's level.</summary>
internal static class CoxColumns
{
    /// <summary>A column that keeps less than this share of its variance is constant within the risk sets.</summary>
    private const double Constant = 1e-10;

    /// <summary>
    /// Takes each block's mean from each column, in place, and clears the rows that are in no risk set. That changes no
    /// A − Ā, and spares the information the rounding of differences between blocks.
    /// </summary>
    public static void Centre(Matrix columns, RiskSets sets, Compute compute)
    {
        double[] weights = sets.Cohort.Weights,
            totals = SumByBlock(weights, sets);
        compute.Columns(columns, j =>
        {
            Span<double> column = columns.Column(j);
            double[] sums = SumByBlock(Vectors.Times(weights, column), sets);
            for (int i = 0; i < column.Length; i++)
            {
                int block = sets.Blocks[i];
                column[i] = block >= 0 ? column[i] - sums[block] / totals[block] : 0;
            }
        });
    }

    /// <summary>
    /// Of centred columns that had variance 1, those that the earlier ones span within every risk set.
    /// </summary>
    public static int[] Flat(Matrix columns, double[] weights, Compute compute)
    {
        Matrix gram = compute.WeightedGram(columns, weights);
        double floor = Constant * Vectors.Sum(weights);
        List<int> flat = [];
        for (int j = 0; j < gram.Columns; j++)
        {
            if (gram[j, j] <= floor)
            {
                flat.Add(j);
                continue;
            }

            for (int later = j + 1; later < gram.Columns; later++)
            {
                Vectors.AddTo(gram.Column(later), gram.Column(j), -gram[j, later] / gram[j, j]);
            }
        }

        return [.. flat];
    }

    private static double[] SumByBlock(double[] values, RiskSets sets)
    {
        double[] sums = new double[sets.BlockCount];
        for (int i = 0; i < values.Length; i++)
        {
            if (sets.Blocks[i] >= 0)
            {
                sums[sets.Blocks[i]] += values[i];
            }
        }

        return sums;
    }
}
