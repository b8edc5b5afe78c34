using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Checks;

/// <summary>A column on which arms are compared, with its unweighted variance in each arm.</summary>
internal sealed record BalanceColumn(string Name, Matrix Values, double[] Variances)
{
    /// <summary>The formula's columns that vary, and then any others of <c>balance=</c>.</summary>
    public static BalanceColumn[] Of(ScoreFit fit, Compute compute)
    {
        Sample sample = fit.Sample;
        IEnumerable<(string Name, Matrix Values)> own = fit.Kept.Select(j =>
            (sample.Names[j], sample.Design.ColumnRange(j, 1))
        );
        IEnumerable<(string Name, Matrix Values)> others = sample.Balance is { } balance
            ? fit.Balanced.Select(j => (sample.BalanceNames[j], balance.ColumnRange(j, 1)))
            : [];
        (string Name, Matrix Values)[] varying =
        [
            .. own.Concat(others)
                .DistinctBy(column => column.Name)
                .Where(column => column.Values.Column(0).ContainsAnyExcept(column.Values[0, 0])),
        ];

        var columns = new BalanceColumn[varying.Length];
        (sample.Count < 8192 ? compute.Serial : compute).For(columns.Length, j =>
            columns[j] = Of(varying[j].Name, varying[j].Values, sample)
        );
        return columns;
    }

    public static BalanceColumn Of(string name, Matrix values, Sample sample) =>
        Of(name, values, sample.Treatment, sample.Arms);

    public static BalanceColumn Of(string name, Matrix values, int[] arms, int armCount)
    {
        Span<double> x = values.Column(0);
        (double[] counts, double[] sums, double[] squares) = (
            new double[armCount],
            new double[armCount],
            new double[armCount]
        );
        for (int i = 0; i < x.Length; i++)
        {
            counts[arms[i]]++;
            sums[arms[i]] += x[i];
        }

        double[] means = Vectors.Build(sums.Length, arm => sums[arm] / counts[arm]);
        for (int i = 0; i < x.Length; i++)
        {
            double deviation = x[i] - means[arms[i]];
            squares[arms[i]] += deviation * deviation;
        }

        return new BalanceColumn(
            name,
            values,
            Vectors.Build(sums.Length, arm => Comparison.WithoutRounding(squares[arm] / (counts[arm] - 1), means[arm]))
        );
    }

    /// <summary>A gap between two arms' means, over the root of their average variance. NaN if neither varies.</summary>
    public double Standardised(double gap, int arm, int other)
    {
        double spread = Math.Sqrt((Variances[arm] + Variances[other]) / 2);
        return spread > 0 ? gap / spread : double.NaN;
    }
}
