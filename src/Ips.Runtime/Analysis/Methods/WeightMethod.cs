using Ips.Lang.Specs;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Methods;

/// <summary>
/// A value of <c>method=</c>: how it fits, and how that is said. Its options are in <see cref="MethodShape"/>.
/// </summary>
internal abstract class WeightMethod
{
    private static readonly Dictionary<ScoreMethod, WeightMethod> All = new()
    {
        [ScoreMethod.Ips] = new IpsMethod(),
        [ScoreMethod.Mle] = new LikelihoodMethod(),
        [ScoreMethod.Cbps] = new CbpsMethod(overIdentified: false),
        [ScoreMethod.CbpsOver] = new CbpsMethod(overIdentified: true),
        [ScoreMethod.Entropy] = new EntropyMethod(withKernel: false),
        [ScoreMethod.Kernel] = new EntropyMethod(withKernel: true),
        [ScoreMethod.None] = new NoMethod(),
    };

    public static WeightMethod Of(ScoreMethod method) => All[method];

    public abstract WeightFit Fit(Sample sample, ScoreOptions options, KernelCache kernels, Compute compute);

    /// <summary>For the terminal, as in "IPS, logit, exp kernel (exact)".</summary>
    public abstract string Summary(Model model);

    /// <summary>For a methods paragraph. <paramref name="balanced"/> names the balanced terms.</summary>
    public abstract string Prose(Model model, string balanced, Bibliography sources);

    /// <summary>What it minimised, or NaN.</summary>
    public virtual double Objective(Model model) => model.Fitted.Score?.Solution.Objective ?? double.NaN;

    /// <summary>What heads its column in a paper's table.</summary>
    public abstract string Title(ModelPlan model);

    /// <summary>What a paper calls its weights.</summary>
    public virtual string Weights => "inverse probability weights";

    /// <summary>Such as "exp kernel (exact)".</summary>
    protected static string Kernel(Model model) =>
        $"{model.Plan.Options.Weight.Name} kernel "
        + $"({(model.Approximation is null ? "exact" : $"approximate, {model.Approximation}")})";

    protected static WeightFit FitScore(
        ScoreSolver solver,
        Sample sample,
        ScoreOptions options,
        KernelCache kernels,
        Compute compute
    ) => new ScoreWeights(ScoreFit.Of(sample, options with { Solver = solver }, kernels, withErrors: true, compute));

    /// <summary>" for the treated", or nothing for everyone.</summary>
    protected static string ForTarget(Model model) =>
        model.Plan.Options.Target is var target && (target == Population.Everyone || model.Spec.HasHistory)
            ? ""
            : $" for {target.People}";
}
