using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Checks;

/// <summary>A column on which arms are compared, with its unweighted variance in each arm.</summary>
internal sealed record BalanceColumn(string Name, Matrix Values, double[] Variances)
{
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

    /// <summary>The same column, between the two arms of an instrument.</summary>
    public BalanceColumn ByInstrument(Sample sample) => Of(Name, Values, sample.Modelled, 2);

    /// <summary>A gap between two arms' means, over the root of their average variance. NaN if neither varies.</summary>
    public double Standardised(double gap, int arm, int other)
    {
        double spread = Math.Sqrt((Variances[arm] + Variances[other]) / 2);
        return spread > 0 ? gap / spread : double.NaN;
    }
}
