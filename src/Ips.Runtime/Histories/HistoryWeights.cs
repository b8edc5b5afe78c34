using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Histories;

/// <summary>
/// The weight v of a marginal structural model (Robins, Hernán and Brumback 2000): the product of each factor over
/// a unit's rows so far. The first factor is the model's own score.
/// </summary>
internal sealed class HistoryWeights(Sample sample, History history, HistoryFactor[] factors) : WeightFit
{
    public override Sample Sample => sample;

    public override ScoreOptions Options => Leading.Options with { Target = Population.Everyone };

    public override UsableColumns Columns => Leading.Columns;

    public override ScoreFit? Score => Leading.Score;

    public override bool Converged =>
        factors.All(factor =>
            factor.Score.Converged && factor.Score.Score!.Solution.IsIdentified && factor.Numerator?.Converged != false
        );

    public override int Steps => Leading.Steps;

    public override bool UsesKernel => Leading.UsesKernel;

    public override Approximation? Approximation => Leading.Approximation;

    public override bool IsCappedByArm => false;

    /// <summary>With every q set to 1.</summary>
    public HistoryWeights Unstabilised =>
        new(sample, history, Array.ConvertAll(factors, factor => factor with { Numerator = null }));

    private WeightFit Leading => factors[0].Score;

    private HistoryFactor[] Factors => factors;

    /// <summary>The one that <paramref name="leads"/> gives the product its arms and its score.</summary>
    public HistoryWeights Times(HistoryWeights other, bool leads) =>
        leads ? new(sample, history, [.. factors, .. other.Factors]) : other.Times(this, leads: true);

    public override RowVariable InOwnArm(Population population, Compute compute) =>
        factors
            .Select(factor => history.Product(factor.OnAllRows(sample.Count, compute), factor.IsLagged, sample.Mass))
            .Aggregate((product, next) => product * next);

    public override WeightFit Refit(Resample draw, Compute compute) =>
        new HistoryWeights(
            sample.Take(draw),
            history.Take(draw),
            Array.ConvertAll(factors, factor => factor.Refit(draw, sample.Count, compute))
        );

    /// <summary>
    /// On the score's own rows, the weights so far times this period's 1/p. Its q is left out, so that the terms of the
    /// numerator should balance too.
    /// </summary>
    public WeightFit WithinPeriods(Compute compute)
    {
        RowVariable factor = factors[0].OnAllRows(sample.Count, compute);
        return new SoFar(
            Leading,
            Vectors.Take(history.Product(factor, isLagged: true, sample.Mass).Values, factors[0].Rows)
        );
    }

    private sealed class SoFar(WeightFit score, double[] earlier) : WeightFit
    {
        public override Sample Sample => score.Sample;

        public override ScoreOptions Options => score.Options;

        public override UsableColumns Columns => score.Columns;

        public override RowVariable InOwnArm(Population population, Compute compute) =>
            RowVariable.Fixed(Vectors.Times(score.InOwnArm(population, compute).Values, earlier));

        public override WeightFit Refit(Resample draw, Compute compute) =>
            throw new InvalidOperationException("Balance is never resampled.");
    }
}
