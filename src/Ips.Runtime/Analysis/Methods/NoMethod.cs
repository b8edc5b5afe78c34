using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Methods;

internal sealed class NoMethod : WeightMethod
{
    public override string Weights => "no weighting for the covariates";

    public override WeightFit Fit(ModelPlan plan, KernelCache kernels, Compute compute) =>
        new EqualWeights(
            plan.Sample,
            plan.Options,
            UsableColumns.Of(plan.Sample, Basis.Of(plan.Sample.Design, plan.Sample.Mass, compute), compute)
        );

    public override string Summary(Model model) => "No weighting: its results are crude comparisons";

    public override string Prose(Model model, string balanced, Bibliography sources) =>
        "with no weighting for the covariates";
}
