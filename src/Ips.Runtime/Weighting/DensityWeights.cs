using Ips.Runtime.Balancing;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Weighting;

/// <summary>The textbook weights for a dose: the ratio of two normal densities.</summary>
internal sealed class DensityWeights(Sample sample, ScoreOptions options, Compute compute) : WeightFit
{
    private readonly RowVariable ratio = NormalDoseWeights.Of(sample.Design.Whole, sample.Dose!, sample.Mass, compute);

    public override Sample Sample => sample;

    public override ScoreOptions Options => options;

    public override UsableColumns Columns { get; } =
        UsableColumns.Of(sample, Basis.Of(sample.Design, sample.Mass, compute), compute);

    public override RowVariable InOwnArm(Population population, Compute compute) => ratio;

    public override WeightFit Refit(Resample draw, Compute compute) =>
        new DensityWeights(sample.Take(draw), options, compute);
}
