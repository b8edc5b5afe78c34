using Ips.Lang.Choices;
using Ips.Lang.Diagnostics;

namespace Ips.Lang.Specs;

/// <summary>Which options of a model go together. One that would be ignored is refused.</summary>
internal static class ModelRules
{
    public static void RefuseIdleOptions(ModelSpec spec)
    {
        OptionSet options = spec.Settings;
        DesignRules.RefuseIdleOptions(spec);
        foreach (string option in MethodShape.All.SelectMany(shape => shape.Options).Except(spec.Shape.Options))
        {
            options.Refuse(
                option,
                $"is for method={MethodShape.Those(shape => shape.Options.Contains(option))}, and "
                    + $"method={spec.Method.Word()} has no use for it. Remove it."
            );
        }

        if (options.Word("se") is { } errors && !spec.Shape.Errors.Contains(errors))
        {
            options.Refuse(
                "se",
                $"is {Wording.List(spec.Shape.Errors, "or")} for method={spec.Method.Word()}. "
                    + "Choose one of those, or remove it."
            );
        }

        if (!spec.Shape.HasScore)
        {
            RefuseWithoutScore(spec, spec.Method.Word());
        }

        if (!spec.HasInstrument)
        {
            options.Refuse(
                "assigned",
                "names a value of the instrument. Add instrument=, or use treated= for the treatment."
            );
            options.Refuse(
                "compliers",
                "chooses the weights for the compliers of an instrument. Add instrument=, or remove it."
            );
        }

        if (spec.Target != ScoreTarget.All && spec.IsPlain)
        {
            RefuseBesideTarget(spec, spec.Target.Word());
        }

        if (spec.Target != ScoreTarget.Treated)
        {
            options.Refuse(
                "normalize",
                "chooses between the two forms of IPS for target=treated. Add that, or remove it."
            );
        }

        if (spec.Compliers == ComplierWeights.Wald && options.Word("se") == "paper")
        {
            options.Refuse("se", "cannot be paper with compliers=wald, whose errors are always centred. Remove it.");
        }

        if (options["treated"] is not null)
        {
            options.Refuse("control", "names the other arm from treated=. Keep one of the two.");
        }
    }

    private static void RefuseWithoutScore(ModelSpec spec, string method)
    {
        if (spec.Target == ScoreTarget.Overlap)
        {
            spec.Settings.Refuse(
                "target",
                $"cannot be overlap with method={method}: that population is defined by a score, and it has none. "
                    + "Use method=ips or mle."
            );
        }

        if (spec.Compliers == ComplierWeights.Kappa)
        {
            spec.Settings.Refuse(
                "compliers",
                $"cannot be kappa with method={method}, which has no score. Its weights are Wald's: remove the option."
            );
        }
    }

    private static void RefuseBesideTarget(ModelSpec spec, string target)
    {
        OptionSet options = spec.Settings;
        if (spec.HasInstrument)
        {
            options.Refuse(
                "target",
                $"cannot be {target} with an instrument, whose effects are for compliers. Remove one of the two."
            );
        }

        if (options.Word("se") == "paper")
        {
            options.Refuse("se", $"cannot be paper with target={target}, whose errors are always centred. Remove it.");
        }

        if (spec is { Target: ScoreTarget.Overlap, Method: ScoreMethod.CbpsOver })
        {
            options.Refuse(
                "method",
                "cannot be cbps_over with target=overlap, where the likelihood's own equations are the balance "
                    + "conditions and there is nothing to add. Use method=cbps."
            );
        }
    }
}
