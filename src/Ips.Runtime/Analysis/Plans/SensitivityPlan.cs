using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Effects.Statistics;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>A sensitivity statement in numbers.</summary>
internal sealed class SensitivityPlan
{
    private readonly Workspace workspace;

    public SensitivityPlan(string name, OptionSet options, Scope constants, Workspace workspace)
    {
        (Name, this.workspace) = (name, workspace);
        Gammas = constants.Numbers(options, "gamma") ?? [1, 1.25, 1.5, 2, 3];
        if (Gammas.Any(gamma => gamma is < 1 or > 1e6) || Gammas.Distinct().Count() < Gammas.Length)
        {
            throw Evaluator.Mistake(
                "gamma= needs factors from 1 to a million, each once, as in gamma=[1.5, 2].",
                options["gamma"]!
            );
        }

        if (options["bootstrap"] is null)
        {
            options.Refuse(
                "level",
                "is for the intervals of bootstrap=, and there are none. Add bootstrap=, or remove it."
            );
            options.Refuse("seed", "fixes the draws of bootstrap=, and there are none. Add bootstrap=, or remove it.");
        }

        Uncertainty = options.Uncertainty(constants, workspace);
    }

    public string Name { get; }

    public double[] Gammas { get; }

    public Uncertainty Uncertainty { get; }

    /// <summary>The bounds hold for a plain difference in means alone.</summary>
    public static void RequirePlain(Statement effect, string name)
    {
        Estimand? estimand = Estimand.All.FirstOrDefault(known => known.Name == ((Call)effect.Subject!).Function);
        string? option = Array.Find(["adjust", "by", "observed", "cap", "curve"], option =>
            effect.Options[option] is not null
        );
        bool isMean =
            estimand is { Statistic: Mean, Population: { } people }
            && (people == Population.Everyone || people.OwnArm is not null);
        string? problem =
            !isMean || effect.HasLists() ? $"is {effect.Subject}"
            : option is not null ? $"has {option}="
            : effect.Options.Contrast().IsRatio ? "is a ratio, which shows its E-value instead"
            : null;
        if (problem is not null)
        {
            throw Evaluator.Mistake(
                $"sensitivity bounds a plain ate, att or atu, and effect {name} {problem}. "
                    + "Estimate such an effect beside it, and use that."
            );
        }
    }

    public static void RequireSuitable(ModelPlan model)
    {
        if (!model.Spec.IsPlain)
        {
            throw Evaluator.Mistake(
                $"sensitivity bounds one treatment of each row, and model {model.Name} has {model.Spec.Kind}. "
                    + (
                        model.Spec.Design == ModelDesign.Did
                            ? "Look at the rows before treatment, and at their test of no trend."
                            : "Use the E-value of a ratio."
                    )
            );
        }

        model.RequireOneCopy("bounds", "Use the E-value of a ratio, which is of the pooled estimate.");
        model.RequireScore("odds of treatment for sensitivity to vary");
        model.RequireTwoArms("sensitivity", "Keep the rows of two arms, and fit a model to those.");
    }

    public Sensitivity Estimate(Effect effect)
    {
        RequirePlain(effect.Statement, effect.Name);
        List<Diagnostic> warnings = [];
        ResultPart[] parts = [.. effect.Parts.Select(Bound)];
        foreach (ResultPart part in parts)
        {
            DrawWarnings.Raise(part.Model, part.Set.Bootstrap, (code, message) =>
                workspace.Into(warnings)(code, $"sensitivity of {effect.Name}: {message}")
            );
        }

        return new Sensitivity(this, effect, parts, warnings);
    }

    private ResultPart Bound(ResultPart part)
    {
        RequireSuitable(part.Model.Plan);
        var request = new BoundsRequest((EffectRequest)part.Request, Gammas) { Uncertainty = Uncertainty };
        var inquiry = new Inquiry(part.Question with { Uncertainty = Uncertainty }, request);
        return new ResultPart(part.Model, inquiry, workspace.Repeater, workspace.Compute.Within("sensitivity"));
    }
}
