using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>
/// Estimates with their covariance and its degrees of freedom. Effects, regressions and bounds are all such sets.
/// </summary>
internal sealed record EstimateSet(IReadOnlyList<EstimateRow> Rows, SamplingDesign Sampling, Bootstrap? Bootstrap)
{
    /// <summary>The sets that it pools, one for each imputed copy. Its own bootstrap then has no values.</summary>
    public IReadOnlyList<EstimateSet> Copies { get; init; } = [];

    /// <summary>
    /// Those of the covariance, for joint tests. They are infinite for independent rows with no bootstrap.
    /// </summary>
    public double Degrees =>
        Copies.Count > 0 ? Copies.Min(copy => copy.Degrees)
        : Bootstrap is not null ? Math.Min(Sampling.Degrees, Bootstrap.Values.Length - 1)
        : Sampling.AreRowsIndependent ? double.PositiveInfinity
        : Sampling.Degrees;

    /// <summary>
    /// Of some rows' values over <paramref name="unit"/>. It is 0 where nothing varies, and NaN where there is no
    /// error.
    /// </summary>
    public Matrix Covariance(int[] set, Compute compute, double unit = 1)
    {
        if (Copies.Count > 0)
        {
            return Pooling.Covariance(Copies, set, compute, unit);
        }

        int[] varying = Varying(set);
        Matrix known = Bootstrap?.Covariance(varying, compute, unit)
            ?? Sampling.Covariance(Array.ConvertAll(varying, j => Rows[j].Psi!), compute, unit);
        int[] places = Array.ConvertAll(set, j => Array.IndexOf(varying, j));
        return Matrix.Build(set.Length, set.Length, (i, j) =>
            places[i] >= 0 && places[j] >= 0
                ? known[places[i], places[j]]
                : Rows[set[i]].StandardError * Rows[set[j]].StandardError
        );
    }

    /// <summary>
    /// With a uniform band over the points of each group and arm. A row that is at no point has none.
    /// </summary>
    public EstimateSet WithBands(Uncertainty settings, Compute compute) =>
        Across(
            key => new EstimateKey(key.Group, key.Arm),
            curve => Band(Array.FindAll(curve, j => !double.IsNaN(Rows[j].Key.At)), settings, compute),
            (row, band) => double.IsNaN(row.Key.At) ? row : row with { Band = band }
        );

    /// <summary>With the tests of equal groups and of equal arms, wherever there are several.</summary>
    public EstimateSet WithTests(Compute compute)
    {
        double Several(int[] set, JointTest.Hypothesis test) => set.Length > 1 ? Test(set, test, compute) : double.NaN;

        return Across(
                key => key with { Group = null },
                set => Several(set, JointTest.AllEqual),
                (row, p) => row with { EqualGroupsP = p }
            )
            .Across(
                key => key with { Arm = 0 },
                set => Several(set, JointTest.AllZero),
                (row, p) => row with { EqualArmsP = p }
            );
    }

    public double Test(
        int[] set,
        JointTest.Hypothesis test,
        Compute compute,
        double mostDegrees = double.PositiveInfinity
    ) =>
        test(
            Values(set, Unit(set)),
            Covariance(set, compute, Unit(set)),
            Math.Min(Math.Min(Degrees, mostDegrees), LeastDegrees(set)),
            compute
        );

    private int[] Varying(int[] set) => Array.FindAll(set, j => Rows[j].StandardError > 0);

    private double LeastDegrees(int[] set) => set.Min(j => Rows[j].Degrees);

    private double Unit(int[] set) => Varying(set).Select(j => Rows[j].StandardError).DefaultIfEmpty(1).Max();

    private double[] Values(int[] set, double unit) => Array.ConvertAll(set, j => Rows[j].Value / unit);

    /// <summary>
    /// Infers something of each set of rows that have the same <paramref name="rest"/> of their keys.
    /// </summary>
    private EstimateSet Across<T>(
        Func<EstimateKey, EstimateKey> rest,
        Func<int[], T> infer,
        Func<EstimateRow, T, EstimateRow> note
    )
    {
        EstimateRow[] rows = [.. Rows];
        foreach (int[] set in Vectors.Indices(rows.Length).GroupBy(j => rest(Rows[j].Key), (_, same) => same.ToArray()))
        {
            T found = infer(set);
            Array.ForEach(set, j => rows[j] = note(rows[j], found));
        }

        return this with
        {
            Rows = rows,
        };
    }

    private UniformBand? Band(int[] curve, Uncertainty settings, Compute compute)
    {
        (int[] varying, double unit) = (Varying(curve), Unit(curve));
        if (varying.Length == 0)
        {
            return null;
        }

        Matrix errors =
            Bootstrap is not null && Copies.Count == 0
                ? Bootstrap.Errors(varying, unit)
                : UniformBand.Draw(Covariance(varying, compute, unit), settings.Seed, compute);

        // A point at which nothing varies needs no band, but still shows whether the effect is the same everywhere.
        int[] known = [.. varying, .. curve.Where(j => Rows[j].StandardError == 0)];
        var padded = new Matrix(errors.Rows, known.Length);
        padded.ColumnRange(0, varying.Length).Add(errors);
        return UniformBand.Of(Values(known, unit), padded, settings.Level, LeastDegrees(varying));
    }
}
