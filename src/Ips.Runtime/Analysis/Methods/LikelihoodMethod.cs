using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Methods;

internal sealed class LikelihoodMethod : WeightMethod
{
    public override WeightFit Fit(ModelPlan plan, KernelCache kernels, Compute compute) =>
        FitScore(ScoreOptions.MaximumLikelihood, plan, kernels, compute);

    public override string Summary(Model model) => $"Maximum likelihood, {model.Plan.LinkName}";

    public override string Prose(Model model, string balanced, Bibliography sources) => "by maximum likelihood";

    public override double Objective(Model model) => double.NaN;
}
