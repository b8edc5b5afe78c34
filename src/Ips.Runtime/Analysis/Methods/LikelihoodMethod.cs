using System.Globalization;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Methods;

internal sealed class LikelihoodMethod : WeightMethod
{
    public override WeightFit Fit(Sample sample, ScoreOptions options, KernelCache kernels, Compute compute) =>
        sample.Dose is not null
            ? new DensityWeights(sample, options, compute)
            : FitScore(ScoreOptions.MaximumLikelihood, sample, options, kernels, compute);

    public override string Title(ModelPlan model) =>
        model.Spec.IsDose ? "Density ratio" : CultureInfo.InvariantCulture.TextInfo.ToTitleCase(model.LinkName);

    public override string Summary(Model model) =>
        model.Spec.IsDose ? "A ratio of normal densities" : $"Maximum likelihood, {model.Plan.LinkName}";

    public override string Prose(Model model, string balanced, Bibliography sources) =>
        model.Spec.IsDose
            ? $"by a ratio of two normal densities {sources.Cite(Source.Histories)}"
            : "by maximum likelihood";

    public override double Objective(Model model) => double.NaN;
}
