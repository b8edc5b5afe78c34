using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Checks;

/// <summary>A column on which arms are compared, with its unweighted variance in each arm.</summary>
internal sealed class BalanceColumn
{
    private readonly ModelMatrix columns;
    private readonly int place;

    /// <summary>One of some columns.</summary>
    public BalanceColumn(string name, ModelMatrix columns, int place, int[] arms, int[] armSizes)
    {
        (Name, this.columns, this.place) = (name, columns, place);
        (double[] sums, double[] squares) = (new double[armSizes.Length], new double[armSizes.Length]);
        ReadOnlySpan<double> x = Marked is null ? Values : [];
        for (int i = 0; i < x.Length; i++)
        {
            sums[arms[i]] += x[i];
        }

        Array.ForEach(Marked ?? [], row => sums[arms[row]]++);
        double[] means = Vectors.Build(sums.Length, arm => sums[arm] / armSizes[arm]);
        for (int i = 0; i < x.Length; i++)
        {
            double deviation = x[i] - means[arms[i]];
            squares[arms[i]] += deviation * deviation;
        }

        double Squares(int arm) => Marked is null ? squares[arm] : sums[arm] * (1 - means[arm]);
        Variances = Vectors.Build(sums.Length, arm =>
            Comparison.WithoutRounding(Squares(arm) / (armSizes[arm] - 1), means[arm])
        );
    }

    public string Name { get; }

    public double[] Variances { get; }

    /// <summary>
    /// For a level of a large factor, the rows that have it. Its <see cref="Values"/> are not stored.
    /// </summary>
    public int[]? Marked => columns.MarkedRows(place);

    public ReadOnlySpan<double> Values => columns.Column(place);

    public static BalanceColumn Of(string name, double[] values, int[] arms, int armCount) =>
        new(name, Matrix.Over(values), 0, arms, SizesOf(arms, armCount));

    public static int[] SizesOf(int[] arms, int armCount) =>
        Array.ConvertAll(Vectors.Indices(armCount), arm => arms.AsSpan().Count(arm));

    /// <summary>The same column, between the two arms of an instrument.</summary>
    public BalanceColumn ByInstrument(Sample sample) =>
        new(Name, columns, place, sample.Modelled, SizesOf(sample.Modelled, 2));

    /// <summary>
    /// Rows by increasing value, among which are all of the group's. A level of a large factor needs none.
    /// </summary>
    public int[] Order(Subgroup group) =>
        Marked is not null ? []
        : group.Rows is not { } rows ? Vectors.Order(Values)
        : Vectors.Take(rows, Vectors.Order(columns.Others.ColumnRange(columns.OtherAt(place), 1).TakeRows(rows).Data));

    public double Mean(Weights weights)
    {
        if (Marked is not null || weights.Rows is not { } rows)
        {
            return Mean(weights.Shares);
        }

        double mean = 0;
        ReadOnlySpan<double> x = Values;
        for (int i = 0; i < rows.Length; i++)
        {
            mean += weights.OwnShares[i] * x[rows[i]];
        }

        return mean;
    }

    public double Mean(double[] shares) =>
        Marked is { } rows ? Vectors.Sum(Vectors.Take(shares, rows)) : Vectors.Dot(shares, Values);

    /// <summary>
    /// A gap between two arms' means, over the root of their average variance. NaN if neither varies.
    /// </summary>
    public double Standardised(double gap, int arm, int other)
    {
        double spread = Math.Sqrt((Variances[arm] + Variances[other]) / 2);
        return spread > 0 ? gap / spread : double.NaN;
    }
}
