using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Methods;

internal sealed class CbpsMethod(bool overIdentified) : WeightMethod
{
    public override WeightFit Fit(Sample sample, ScoreOptions options, KernelCache kernels, Compute compute) =>
        FitScore(BalancingScore.Solver(overIdentified), sample, options, kernels, compute);

    public override string Title(ModelPlan model) => overIdentified ? "Over-identified CBPS" : "CBPS";

    public override string Summary(Model model) =>
        $"CBPS{ForTarget(model)}, {model.Plan.LinkName}, {(overIdentified ? "over-identified" : "just identified")}";

    public override string Prose(Model model, string balanced, Bibliography sources) =>
        $"as the {(overIdentified ? "over" : "just")}-identified covariate balancing propensity score "
        + $"{sources.Cite(Source.Cbps)}{ForTarget(model)}";
}
