using Ips.Runtime.Numerics;

namespace Ips.Runtime.Imputation;

/// <summary>Predictive mean matching: β̂ predicts the observed rows, and a draw β* the missing ones.</summary>
internal static class MeanMatching
{
    public const int Donors = 5;

    /// <summary>For each missing row, the observed row that gives it a value.</summary>
    public static int[] Draw(Matrix observed, double[] y, Matrix missing, RandomStream random, Compute compute)
    {
        Matrix gram = compute.Cross(observed, observed);
        int[] aliased = Cholesky.AliasedColumns(new Matrix(gram.Rows, gram.Columns).Add(gram), compute);
        Cholesky inverse = Cholesky.Of(gram, aliased, compute);

        double[] estimate = inverse.Solve(compute.Cross(observed, y));
        double[] fitted = Predict(observed, estimate);

        // Regressed on X, standard normal noise has coefficients that are N(0, (X'X)⁻¹),
        // and a residual sum of squares that is an independent χ² on n − rank degrees of freedom.
        double[] noise = Vectors.Build(y.Length, _ => random.Normal());
        double[] deviation = inverse.Solve(compute.Cross(observed, noise));
        double chiSquared = SquaredDistance(noise, Predict(observed, deviation));

        // σ*² = RSS / χ², and β* ~ N(β̂, σ*² (X'X)⁻¹).
        double sigma = Math.Sqrt(SquaredDistance(y, fitted) / chiSquared);
        double[] drawn = Vectors.Build(estimate.Length, j => estimate[j] + (sigma * deviation[j]));
        return Match(fitted, Predict(missing, drawn), random);
    }

    /// <summary>For each wanted value, the place of one of the five nearest fitted values.</summary>
    public static int[] Match(double[] fitted, double[] wanted, RandomStream random)
    {
        int[] order = Vectors.Order(fitted);
        double[] sorted = Vectors.Take(fitted, order);
        return Array.ConvertAll(wanted, value =>
        {
            double nearby = Nearest(sorted, value, rank: random.Below(Donors));

            // Any row with that prediction could have had that rank. Each gap breaks the tie afresh.
            int first = CountBelow(sorted, nearby);
            int end = CountBelow(sorted, Math.BitIncrement(nearby));
            return order[first + random.Below(end - first)];
        });
    }

    /// <summary>A column at a time, so that equal rows get exactly equal predictions, and tie.</summary>
    private static double[] Predict(Matrix x, double[] coefficients)
    {
        double[] predictions = new double[x.Rows];
        for (int j = 0; j < x.Columns; j++)
        {
            Vectors.AddTo(predictions, x.Column(j), coefficients[j]);
        }

        return predictions;
    }

    private static double SquaredDistance(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += (a[i] - b[i]) * (a[i] - b[i]);
        }

        return sum;
    }

    /// <summary>The nearest of the sorted numbers for rank 0, the next nearest for rank 1, and so on.</summary>
    private static double Nearest(double[] sorted, double value, int rank)
    {
        int above = CountBelow(sorted, value);
        int below = above - 1;
        double nearest = double.NaN;
        for (int step = 0; step <= rank; step++)
        {
            bool isBelow = above == sorted.Length || (below >= 0 && value - sorted[below] < sorted[above] - value);
            nearest = isBelow ? sorted[below--] : sorted[above++];
        }

        return nearest;
    }

    private static int CountBelow(double[] sorted, double value)
    {
        (int low, int high) = (0, sorted.Length);
        while (low < high)
        {
            int middle = low + ((high - low) / 2);
            (low, high) = sorted[middle] < value ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
