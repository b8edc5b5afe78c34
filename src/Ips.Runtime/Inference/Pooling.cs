using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>
/// Rubin's rules for m imputed copies. The estimate is their mean, and its variance U + B′, where U is their mean
/// variance and B′ is (1 + 1/m) times the variance between them.
/// </summary>
internal static class Pooling
{
    public static Measured Of(IReadOnlyList<Measured> copies) =>
        new(Mean(copies), Vectors.Norm([Within(copies), Between(copies)]));

    /// <summary>The copies have the same keys. Bands and joint tests are left to be made again.</summary>
    public static EstimateSet Of(IReadOnlyList<EstimateSet> copies)
    {
        Bootstrap[] draws = [.. copies.Select(copy => copy.Bootstrap).OfType<Bootstrap>()];
        Bootstrap? all = draws is []
            ? null
            : new Bootstrap([], [.. draws.SelectMany(one => one.Failures)], draws.Sum(one => one.Unconverged));
        return new EstimateSet(
            [.. copies[0].Rows.Select((_, j) => Row([.. copies.Select(copy => copy.Rows[j])]))],
            copies[0].Sampling,
            all
        )
        {
            Copies = copies,
        };
    }

    public static bool HaveSameKeys(IReadOnlyList<EstimateSet> copies) =>
        copies.All(copy => copy.Rows.Select(row => row.Key).SequenceEqual(copies[0].Rows.Select(row => row.Key)));

    /// <summary>Of some rows' values over <paramref name="unit"/>.</summary>
    public static Matrix Covariance(IReadOnlyList<EstimateSet> copies, int[] set, Compute compute, double unit)
    {
        int m = copies.Count;
        var values = new Bootstrap([.. copies.Select(copy => Array.ConvertAll(set, j => copy.Rows[j].Value))], [], 0);
        Matrix between = values.Covariance(Vectors.Indices(set.Length), compute, unit);
        return copies.Aggregate(new Matrix(set.Length, set.Length).Add(between, 1 + 1.0 / m), (sum, copy) =>
            sum.Add(copy.Covariance(set, compute, unit), 1.0 / m)
        );
    }

    private static double Mean(IReadOnlyList<Measured> copies) =>
        Descriptive.Mean([.. copies.Select(copy => copy.Value)]);

    /// <summary>√U.</summary>
    private static double Within(IReadOnlyList<Measured> copies) =>
        Vectors.Norm([.. copies.Select(copy => copy.StandardError)]) / Math.Sqrt(copies.Count);

    /// <summary>√B′.</summary>
    private static double Between(IReadOnlyList<Measured> copies) =>
        Descriptive.StandardDeviation([.. copies.Select(copy => copy.Value)]) * Math.Sqrt(1 + 1.0 / copies.Count);

    public static EstimateRow Row(EstimateRow[] copies)
    {
        Measured[] values = Array.ConvertAll(copies, row => new Measured(row.Value, row.StandardError));
        bool isNil = copies.All(row => row is { IsNil: true, StandardError: 0 });
        (double value, double error) = Of(values);

        // With λ = B′/(U + B′), the degrees of freedom (m − 1)(1 + U/B′)² are (m − 1)/λ².
        double missing = error > 0 && !isNil ? Math.Pow(Between(values) / error, 2) : 0;
        return new EstimateRow(copies[0].Key, value, isNil ? 0 : error)
        {
            Arms = [.. copies[0].Arms.Select((_, arm) => Of(Array.ConvertAll(copies, row => row.Arms[arm])))],
            IsNil = isNil,
            Degrees = Math.Min((copies.Length - 1) / (missing * missing), copies.Min(row => row.Degrees)),
            MissingShare = missing,
        };
    }
}
