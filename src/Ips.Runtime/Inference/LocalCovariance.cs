using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>
/// The covariance of influence functions that have few rows of their own, with no pass over the other rows. With ψ
/// = a + l g, it is cov(a, a′) + cov(a, l) g′ + g cov(l, a′) + g cov(l, l) g′, and cov(l, l) is the same for all of
/// them.
/// </summary>
internal static class LocalCovariance
{
    /// <summary>The most estimates in the fits behind them, and the most numbers that their l may have.</summary>
    private const int Widest = 256,
        MostCells = 30_000_000;

    /// <summary>A variance under this share of its own part's has lost too many digits to cancellation.</summary>
    private const double Cancelled = 1e-6;

    /// <summary>
    /// Whether this way is the quicker. Storing l takes a pass for each of its columns, so the groups must be many.
    /// </summary>
    public static bool Suits(InfluenceFunction psi)
    {
        long width = psi.Owed.Sum(debt => debt.Fit.Width);
        return psi.Rows is { } rows
            && psi.Owed.All(debt => debt.Fit.IsShared)
            && width <= Widest
            && width * psi.Length <= MostCells
            && width * rows.Length <= 10L * psi.Length;
    }

    /// <summary>Of the estimates over <paramref name="unit"/>, or null if it is not accurate.</summary>
    public static Matrix? Of(IReadOnlyList<InfluenceFunction> influences, SamplingDesign sampling, double unit)
    {
        FittedPart[] fits = [.. influences.SelectMany(psi => psi.Owed, (_, debt) => debt.Fit).Distinct()];
        Terms[] all = [.. influences.Select(psi => new Terms(psi.Times(1 / unit), fits, sampling))];
        var covariance = new Matrix(all.Length, all.Length);
        Matrix ofClusters = Products(Array.ConvertAll(all, one => one.Clusters)),
            ofStrata = Products(Array.ConvertAll(all, one => one.Strata));
        for (int i = 0; i < all.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double own = ofClusters[i, j] - ofStrata[i, j];
                double owed =
                    Vectors.Dot(all[i].Gradient, all[j].OwnWithFits) + Vectors.Dot(all[i].WithFits, all[j].Gradient);
                covariance[i, j] = covariance[j, i] = own + owed;
            }

            bool isAccurate =
                covariance[i, i] > Math.Max(Cancelled * ofClusters[i, i], 1e-280) && double.IsFinite(covariance[i, i]);
            if (!isAccurate && influences[i] is not { Own: [], Owed: [] })
            {
                return null;
            }
        }

        return covariance;
    }

    /// <summary>
    /// The inner product of each with each earlier one, and with itself. Only keys that two of them have cost anything.
    /// </summary>
    private static Matrix Products(Sums[] all)
    {
        var products = new Matrix(all.Length, all.Length);
        int count = all.Length < 2 ? 0 : all.Max(one => one.Keys is [.., int last] ? last + 1 : 0);
        (double[] spread, bool[] isTaken) = (new double[count], new bool[count]);
        for (int i = 0; i < all.Length; i++)
        {
            (int[] keys, double[] values) = all[i];
            products[i, i] = Vectors.Dot(values, values);
            bool isShared = false;
            for (int k = 0; k < keys.Length && count > 0; k++)
            {
                isShared |= isTaken[keys[k]];
                (spread[keys[k]], isTaken[keys[k]]) = (values[k], true);
            }

            for (int j = 0; j < i && isShared; j++)
            {
                products[i, j] = Vectors.Dot(Vectors.Take(spread, all[j].Keys), all[j].Values);
            }

            Array.ForEach(count > 0 ? keys : [], key => spread[key] = 0);
        }

        return products;
    }

    /// <summary>Numbers that are zero but at some keys, which are in increasing order.</summary>
    private sealed record Sums(int[] Keys, double[] Values)
    {
        /// <summary>
        /// Adds up the values that have the same key, and then scales each sum. It changes the arrays.
        /// </summary>
        public static Sums Of(int[] keys, double[] values, Func<int, double> factor)
        {
            if (Vectors.Where(keys.Length - 1, i => keys[i] > keys[i + 1]) is not [])
            {
                Array.Sort(keys, values);
            }

            int count = 0;
            for (int i = 0; i < keys.Length; i++)
            {
                bool isNew = count == 0 || keys[i] != keys[count - 1];
                count += isNew ? 1 : 0;
                (keys[count - 1], values[count - 1]) = (keys[i], values[i] + (isNew ? 0 : values[count - 1]));
            }

            return new Sums(keys[..count], Vectors.Build(count, i => factor(keys[i]) * values[i]));
        }
    }

    private sealed class Terms
    {
        public Terms(InfluenceFunction psi, FittedPart[] fits, SamplingDesign sampling)
        {
            var compute = new Compute(1, default);
            Clusters = Sums.Of(
                Array.ConvertAll(psi.Rows!, sampling.ClusterOf),
                Vectors.Times(psi.Own, Vectors.Take(sampling.Mass, psi.Rows!)),
                cluster => Inflation(sampling.SizeOf(sampling.StratumOf(cluster)))
            );
            Strata = Sums.Of(Array.ConvertAll(Clusters.Keys, sampling.StratumOf), [.. Clusters.Values], stratum =>
                sampling.SizeOf(stratum) is > 1 and int size ? 1 / Math.Sqrt(size) : 0
            );

            // The deviations of l are centred already, so the own part need not be.
            double[] OwnWith(FittedPart fit) =>
                compute.Cross(fit.Deviations(sampling).TakeRows(Clusters.Keys), Clusters.Values);
            double[] With(FittedPart fit, double[] own)
            {
                double[] sum = [.. own];
                foreach ((FittedPart other, double[] gradient) in psi.Owed)
                {
                    Vectors.AddTo(sum, compute.Times(fit.Covariance(other, sampling), gradient), 1);
                }

                return sum;
            }

            double[][] owns = Array.ConvertAll(fits, OwnWith);
            OwnWithFits = [.. owns.SelectMany(own => own)];
            WithFits = [.. fits.Zip(owns, With).SelectMany(sum => sum)];
            Gradient =
            [
                .. fits.SelectMany(fit =>
                    psi.Owed.FirstOrDefault(debt => debt.Fit == fit).Gradient ?? new double[fit.Width]
                ),
            ];
        }

        /// <summary>Σ mass × a within each cluster, times √(G/(G − 1)) for the G clusters of its stratum.</summary>
        public Sums Clusters { get; }

        /// <summary>
        /// The sum of those within each stratum, over √G. Their products are what centring takes away.
        /// </summary>
        public Sums Strata { get; }

        /// <summary>g, for one fit after another.</summary>
        public double[] Gradient { get; }

        /// <summary>cov(l, a).</summary>
        public double[] OwnWithFits { get; }

        /// <summary>cov(l, ψ).</summary>
        public double[] WithFits { get; }

        private static double Inflation(int clusters) => clusters == 1 ? 1 : Math.Sqrt(clusters / (clusters - 1.0));
    }
}
