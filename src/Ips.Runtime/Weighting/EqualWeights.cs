using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Weighting;

/// <summary>The weight 1 on every row, for crude comparisons.</summary>
internal sealed class EqualWeights(Sample sample, ScoreOptions options, UsableColumns columns) : WeightFit
{
    public override Sample Sample => sample;

    public override ScoreOptions Options => options;

    public override UsableColumns Columns => columns;

    public override RowVariable InOwnArm(Population population, Compute compute) =>
        RowVariable.Fixed(Vectors.Filled(sample.Count, 1));

    public override WeightFit Refit(Resample draw, Compute compute) =>
        new EqualWeights(sample.Take(draw), options, columns);
}
