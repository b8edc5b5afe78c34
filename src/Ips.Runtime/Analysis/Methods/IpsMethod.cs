using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Methods;

internal sealed class IpsMethod : WeightMethod
{
    public override WeightFit Fit(Sample sample, ScoreOptions options, KernelCache kernels, Compute compute) =>
        FitScore(ScoreOptions.Integrated, sample, options, kernels, compute);

    public override string Title(ModelPlan model) => "IPS";

    public override string Summary(Model model)
    {
        string name = model.Compliers == ComplierWeights.Kappa ? "Local IPS" : "IPS";

        return $"{name}{ForTarget(model)}, {model.Plan.LinkName}, {Kernel(model)}";
    }

    public override string Prose(Model model, string balanced, Bibliography sources)
    {
        // Other targets and more arms have objectives that are not those of the paper.
        ScoreOptions options = model.Plan.Options;
        bool isPublished = !model.Plan.HasSeveralArms && (options.Target == Population.Everyone || options.Normalise);
        string local = model.Compliers == ComplierWeights.Kappa ? "local " : "";
        return $"as {(isPublished ? "" : "a variant of ")}the {local}integrated propensity score "
            + $"{sources.Cite(Source.Ips)}"
            + $"{ForTarget(model)}, which minimises the imbalance in the joint distribution of {balanced}, "
            + $"with the {options.Weight.LongName} weight "
            + $"function{(options.Standardize ? " on standardised columns" : "")}";
    }
}
