using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Weighting;

/// <summary>What an estimator finds on the way, beside its estimates.</summary>
internal sealed class FitDetails
{
    /// <summary>False in a bootstrap draw, which need not work them out.</summary>
    public bool IsWanted { get; init; } = true;

    /// <summary>For each group in turn, that of the density in a quantile's error.</summary>
    public List<double> Bandwidths { get; } = [];

    /// <summary>With a cross-fitted learner, its out-of-fold R² and that of a linear model.</summary>
    public (double Learner, double Linear)? Explained { get; set; }

    /// <summary>The terms of <c>adjust=</c> that are aliased within an arm.</summary>
    public IReadOnlyList<string> AliasedTerms { get; set; } = [];

    /// <summary>What it had to leave out, in sentences.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Troubles that only the weighted data show, each with its warning's code.</summary>
    public List<(string Code, string Message)> Cautions { get; } = [];

    /// <summary>
    /// For Cox's model, in each group, the coefficients' trends over time. They are zero under proportional hazards.
    /// </summary>
    public List<EstimateSet> Trends { get; } = [];

    /// <summary>The p-value of no trend: for each coefficient and, with no term, for a group's all together.</summary>
    public Dictionary<EstimateKey, double> ProportionalHazards =>
        field ??= Trends.Where(set => set.Rows.Count > 0).SelectMany(TestsOf).ToDictionary();

    /// <summary>For Cox's model, the weighted risk of the event by the end of follow-up, by group.</summary>
    public Dictionary<EstimateKey, double> FinalRisk { get; } = [];

    /// <summary>The Γ at which a bound reaches zero.</summary>
    public double GammaZero { get; set; } = double.NaN;

    /// <summary>Over imputed copies. Their cautions have been given already.</summary>
    public static FitDetails Pool(IReadOnlyList<FitDetails> copies)
    {
        FitDetails first = copies[0];
        var pooled = new FitDetails
        {
            Explained = first.Explained is null
                ? null
                : (
                    copies.Average(one => one.Explained!.Value.Learner),
                    copies.Average(one => one.Explained!.Value.Linear)
                ),
        };
        pooled.Bandwidths.AddRange(first.Bandwidths.Select((_, group) => copies.Average(one => one.Bandwidths[group])));
        pooled.Notes.AddRange(copies.SelectMany(one => one.Notes).Distinct());
        pooled.Trends.AddRange(
            first
                .Trends.Select((_, group) => copies.Select(one => one.Trends[group]).ToArray())
                .Where(Pooling.HaveSameKeys)
                .Select(Pooling.Of)
        );
        first
            .FinalRisk.Keys.ToList()
            .ForEach(group => pooled.FinalRisk[group] = copies.Average(one => one.FinalRisk[group]));
        return pooled;
    }

    private static IEnumerable<(EstimateKey, double)> TestsOf(EstimateSet trends)
    {
        double Test(int[] set) => trends.Test(set, JointTest.AllZero, new Compute(1, default));

        return trends
            .Rows.Select((row, j) => (row.Key, Test([j])))
            .Append((trends.Rows[0].Key with { Term = null }, Test(Vectors.Indices(trends.Rows.Count))));
    }
}
