using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Methods;

internal sealed class EntropyMethod(bool withKernel) : WeightMethod
{
    public override string Weights => withKernel ? "kernel balancing weights" : "entropy balancing weights";

    public override WeightFit Fit(Sample sample, ScoreOptions options, KernelCache kernels, Compute compute) =>
        new DirectWeights(sample, options, withKernel ? kernels : null, withErrors: true, compute);

    public override string Title(ModelPlan model) => withKernel ? "Kernel" : "Entropy";

    public override string Summary(Model model) =>
        withKernel
            ? $"Kernel balancing{ForTarget(model)}, {Kernel(model)}, "
                + $"penalty {Wording.Number(model.Plan.Options.Penalty)}"
            : $"Entropy balancing{ForTarget(model)}";

    public override string Prose(Model model, string balanced, Bibliography sources)
    {
        // For everyone the weights have a floor of 1, which makes them those of inverse probability tilting.
        ScoreOptions options = model.Plan.Options;
        string cited =
            model.Spec.IsDose ? sources.Cite(Source.Entropy, Source.DoseEntropy)
            : options.Target == Population.Everyone ? sources.Cite(Source.Entropy, Source.Tilting)
            : sources.Cite(Source.Entropy);
        string kernel = withKernel
            ? $", with a penalised term (penalty {Wording.Number(options.Penalty)}) that also makes small the "
                + $"imbalance in the joint distribution of {balanced}, "
                + $"measured as for the integrated propensity score {sources.Cite(Source.Ips)} with the "
                + $"{options.Weight.LongName} weight function"
            : "";
        return "by entropy balancing "
            + $"{cited}{kernel}{(options.Centred ? "" : "; standard errors use leave-one-out residuals")}";
    }
}
