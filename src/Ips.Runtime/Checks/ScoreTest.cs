using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Checks;

/// <summary>
/// The specification test of Sant'Anna and Song (2019). Its p-values are NaN for a saturated model, which cannot be
/// wrong.
/// </summary>
internal sealed record ScoreTest(double Ks, double Cvm, double KsP, double CvmP)
{
    private static readonly double Golden = (1 + Math.Sqrt(5)) / 2;

    public static ScoreTest Of(ScoreFit fit, int draws, long seed, Compute compute)
    {
        var process = new Process(fit, compute);
        (double ks, double cvm) = process.Statistics(Matrix.Over(process.Residuals), compute)[0];
        if (ks < 1e-8)
        {
            return new ScoreTest(0, 0, double.NaN, double.NaN);
        }

        int[][] units = fit.Sample.Clusters();
        int[] unitOfRow = new int[fit.Sample.Count];
        for (int unit = 0; unit < units.Length; unit++)
        {
            Array.ForEach(units[unit], row => unitOfRow[row] = unit);
        }

        int[] unitInOrder = Vectors.Take(unitOfRow, process.Order);
        var drawn = new (double Ks, double Cvm)[draws];
        compute.Ranges(draws, Math.Clamp(1_000_000 / unitOfRow.Length, 1, 16), (first, count) =>
        {
            compute.Report("specification test", first / (double)draws);
            Matrix perturbed = Matrix.Uninitialized(unitOfRow.Length, count);
            for (int j = 0; j < count; j++)
            {
                var random = new RandomStream(seed, RandomPurpose.Test, first + j);
                double[] multipliers = Vectors.Build(units.Length, _ => Mammen(random));
                Vectors.Times(process.Residuals, Vectors.Take(multipliers, unitInOrder)).CopyTo(perturbed.Column(j));
            }

            process.Statistics(perturbed, compute.Serial).CopyTo(drawn, first);
        });
        return new ScoreTest(
            ks,
            cvm,
            Descriptive.TailShare([.. drawn.Select(draw => draw.Ks)], ks),
            Descriptive.TailShare([.. drawn.Select(draw => draw.Cvm)], cvm)
        );
    }

    private static double Mammen(RandomStream random) => random.Uniform() < Golden / Math.Sqrt(5) ? 1 - Golden : Golden;

    /// <summary>The running sum R of projected residuals, over the rows in order of their scores.</summary>
    private sealed class Process
    {
        private readonly double[] mass;
        private readonly bool[] endsTie;

        /// <summary>An orthonormal basis of the columns ṗ x, and the same times the masses.</summary>
        private readonly Matrix columns,
            weighted;

        public Process(ScoreFit fit, Compute compute)
        {
            var score = (TwoArmScore)fit.Values;
            double[] index = score.Index.Data;
            int[] order = Order = Vectors.Order(index);
            mass = Vectors.Take(fit.Sample.Mass, order);
            Residuals = Array.ConvertAll(order, i => score.Sign(i) * score.Probability(i, 1 - fit.Sample.Modelled[i]));

            // Scores that are equal in exact arithmetic may differ in the last digits.
            endsTie = [.. order.Select((row, i) => i + 1 == order.Length || index[order[i + 1]] - index[row] > 1e-10)];
            var slopes = new Matrix(order.Length, score.Model.Columns.Columns);
            Products.AddScaledRows(slopes, score.Model.Columns.TakeRows(order), Array.ConvertAll(order, score.Density));
            columns = Basis.Of(slopes, mass, compute).Columns;
            Products.AddScaledRows(weighted = new Matrix(columns.Rows, columns.Columns), columns, mass);
        }

        public int[] Order { get; }

        /// <summary>T − p, in that order.</summary>
        public double[] Residuals { get; }

        public (double Ks, double Cvm)[] Statistics(Matrix residuals, Compute compute)
        {
            Matrix explained = compute.Times(columns, compute.Cross(weighted, residuals));
            var statistics = new (double, double)[residuals.Columns];
            for (int j = 0; j < statistics.Length; j++)
            {
                Span<double> from = residuals.Column(j),
                    less = explained.Column(j);
                double sum = 0,
                    tied = 0,
                    largest = 0,
                    squares = 0;
                for (int i = 0; i < from.Length; i++)
                {
                    sum += mass[i] * (from[i] - less[i]);
                    tied += mass[i];
                    if (endsTie[i])
                    {
                        (largest, squares, tied) = (
                            Math.Abs(sum) > largest ? Math.Abs(sum) : largest,
                            squares + (tied * sum * sum),
                            0
                        );
                    }
                }

                statistics[j] = (Math.Sqrt(from.Length) * largest, from.Length * squares);
            }

            return statistics;
        }
    }
}
