using Ips.Runtime.Inference;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Weighting;

/// <summary>The weights t/p_a of a fitted score.</summary>
internal sealed class ScoreWeights(ScoreFit fit) : WeightFit
{
    public override Sample Sample => fit.Sample;

    public override ScoreOptions Options => fit.Options;

    public override UsableColumns Columns => fit.Columns;

    public override int Steps => fit.Solution.Steps;

    public override bool UsesKernel => fit.Options.IsIntegrated;

    public override Approximation? Approximation => fit.Solution.Approximation;

    public override ScoreFit Score => fit;

    public override bool Converged => fit.Converged;

    public override RowVariable InOwnArm(Population population, Compute compute) =>
        fit.Variable(ScoreFunction.WeightFor(population, fit.Values, compute), compute);

    public override WeightFit Refit(Resample draw, Compute compute)
    {
        ScoreFit again = ScoreFit.Of(
            Sample.Take(draw),
            fit.OptionsOfDraw,
            new KernelCache(),
            withErrors: false,
            compute,
            fit
        );
        return again.Solution.IsIdentified
            ? new ScoreWeights(again)
            : throw new IpsException("The score is not identified: other coefficients fit the draw as well.");
    }
}
