using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>Which effects and options go with which kind of study. This needs no data.</summary>
internal static class StudyRules
{
    public static void RequireEffect(Statement statement, Estimand estimand, string model, ModelSpec spec)
    {
        (OptionSet options, Expression call) = (statement.Options, statement.Subject!);
        string owner = $"Model {model} has {spec.Kind}";
        (bool suits, string fix) = spec.Design switch
        {
            ModelDesign.Did => (
                estimand.Name == "att",
                "so its effect is the change in a mean for the treated. Use att."
            ),
            ModelDesign.Sequential => (
                estimand.Name is "ate" or "risk",
                "so its effects compare always being treated with never. Use ate or risk, or regress."
            ),
            ModelDesign.Dropout => (
                false,
                $"which has no treatment. Multiply it by a sequential model, as in using treat * {model}, "
                    + "or use regress."
            ),
            _ when spec.IsDose => (
                estimand.IsOfDose,
                "so it has no arms to compare. Use response, with reference= for a contrast of doses, or regress."
            ),
            _ => (!estimand.IsOfDose, $"and {estimand.Name} is for a dose. Add dose=true to the model, or use ate."),
        };
        if (!suits)
        {
            throw Evaluator.Mistake($"{owner}, {fix}", call);
        }

        if (spec.Design != ModelDesign.Did)
        {
            options.Refuse("over", $"chooses the rows of design=did, and model {model} has {spec.Kind}. Remove it.");
        }

        if (!spec.IsDose)
        {
            options.Refuse(
                "reference",
                $"is the dose that response sets the others against, and model {model} has no dose. Remove it."
            );
        }

        string[] idle = spec.Design switch
        {
            ModelDesign.Did =>
            [
                "curve",
                "observed",
                "family",
                .. Ratio(options),
                .. options.Word("among") is null or "treated" ? Array.Empty<string>() : ["among"],
                .. options.Word("over") == "cell" ? ["by"] : Array.Empty<string>(),
            ],
            ModelDesign.Sequential => ["curve", "observed", "adjust", "among", "trim", "competing"],
            _ when spec.IsDose =>
            [
                "trim",
                .. LearnerChoice.IsCrossFitted(options) ? ["learner"] : Array.Empty<string>(),
            ],
            _ => [],
        };
        Refuse(options, idle, model, spec);
        if (spec.IsDose && options["reference"] is null)
        {
            Array.ForEach(Ratio(options), option =>
                options.Refuse(option, "sets each dose against another. Name that one with reference=.")
            );
        }

        if (spec.IsPlain && options["curve"] is not null)
        {
            RequireCurve(options, estimand, spec);
        }
    }

    public static void RequireRegression(Statement statement, string model, ModelSpec spec)
    {
        if (spec.Design == ModelDesign.Did)
        {
            throw Evaluator.Mistake(
                $"Model {model} has design=did, with weights for each cohort and period and none for a row. "
                    + "Use att, with adjust= for covariates.",
                statement.Subject!
            );
        }

        string[] idle =
            spec.HasHistory ? ["observed", "among", "trim"]
            : spec.IsDose ? ["among", "trim"]
            : [];
        Refuse(statement.Options, idle, model, spec);
    }

    /// <summary>One table has one question.</summary>
    public static void RequireAlike(Expression call, IReadOnlyList<(string Name, ModelSpec Spec)> models)
    {
        if (models.FirstOrDefault(model => model.Spec.Kind != models[0].Spec.Kind) is ({ } name, { } spec))
        {
            throw Evaluator.Mistake(
                $"Model {models[0].Name} has {models[0].Spec.Kind} and model {name} has {spec.Kind}, "
                    + "so they answer different questions. Give each its own statement.",
                call
            );
        }
    }

    private static void Refuse(OptionSet options, string[] idle, string model, ModelSpec spec) =>
        Array.ForEach(idle, option =>
            options.Refuse(option, $"cannot go with {spec.Kind} in model {model}: {Reason(option, spec)}")
        );

    private static string[] Ratio(OptionSet options) => options.Contrast().IsRatio ? ["contrast"] : [];

    private static string Reason(string option, ModelSpec spec) =>
        option switch
        {
            "curve" => "it is for one treatment of each row. Use by= on a few groups.",
            "observed" when spec.HasHistory =>
                "a dropout model weights for the units that are lost. Multiply by one of those.",
            "observed" =>
                "a unit counts in the cells where it has both rows. Leave out the rows with no outcome with keep.",
            "family" or "contrast" => "its outcome is a change between periods. For a ratio, take the outcome's log.",
            "by" => "with over=cell the groups are the cohorts. Use another over=.",
            "adjust" => "that would need an outcome model for every period. Use regress.",
            "among" when spec.Design == ModelDesign.Did => "it gives effects only for the treated. Remove it.",
            "among" => "its weights stand for everyone. Remove it.",
            "trim" => "no one score marks a row as extreme. Use cap=.",
            "competing" => "the risk is that with no other ending. Model the other one as a loss, with design=dropout.",
            _ => "its curve and the terms of adjust= are one linear model. Remove it.",
        };

    private static void RequireCurve(OptionSet options, Estimand estimand, ModelSpec spec)
    {
        if (estimand.Name != "ate" || spec.HasInstrument)
        {
            options.Refuse(
                "curve",
                $"gives the ate along a covariate, with no instrument, and this is {estimand.Name}. "
                    + "Use by= on a few groups."
            );
        }

        foreach (string option in (string[])["by", "trim", .. Ratio(options)])
        {
            options.Refuse(
                option,
                "cannot go with curve=, which gives one curve of differences for everyone. Remove one of the two."
            );
        }
    }
}
