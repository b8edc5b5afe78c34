using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Methods;

internal sealed class NoMethod : WeightMethod
{
    public override string Weights => "no weighting for the covariates";

    public override WeightFit Fit(Sample sample, ScoreOptions options, KernelCache kernels, Compute compute) =>
        new EqualWeights(
            sample,
            options,
            UsableColumns.Of(sample, Basis.Of(sample.Design, sample.Mass, compute), compute)
        );

    public override string Title(ModelPlan model) => "Crude";

    public override string Summary(Model model) => "No weighting: its results are crude comparisons";

    public override string Prose(Model model, string balanced, Bibliography sources) =>
        "with no weighting for the covariates";
}
