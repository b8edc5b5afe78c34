using Ips.Lang.Choices;
using Ips.Lang.Syntax;

namespace Ips.Lang.Specs;

/// <summary>Which options of a model go with which kind of study.</summary>
internal static class DesignRules
{
    /// <summary>The options that only some kinds take, and those kinds in words.</summary>
    private static readonly (string[] Options, Func<ModelSpec, bool> Takes, string Kinds)[] Own =
    [
        (["comparison", "base", "anticipation"], spec => spec.Design == ModelDesign.Did, "design=did"),
        (["numerator"], spec => spec.HasHistory, "design=sequential or dropout"),
        (["strata"], spec => spec.Design == ModelDesign.Single, "design=single"),
        (["moments"], spec => spec.IsDose, "dose=true"),
        (["instrument", "arms", "normalize"], spec => spec.IsPlain, "design=single with no dose"),
        (["treated", "control", "link"], spec => !spec.IsDose, "a treatment with arms"),
    ];

    public static void RefuseIdleOptions(ModelSpec spec)
    {
        OptionSet options = spec.Settings;
        if (options["dose"] is not (null or Literal { Value: bool }))
        {
            options.Refuse("dose", "is true or false. The dose itself goes left of the ~.");
        }

        foreach ((string[] names, _, string kinds) in Own.Where(rule => !rule.Takes(spec)))
        {
            Array.ForEach(names, name =>
                options.Refuse(name, $"is for {kinds}, and this model has {spec.Kind}. Remove it.")
            );
        }

        if (!spec.IsPlain)
        {
            RefuseBesideKind(spec, options);
        }
    }

    private static void RefuseBesideKind(ModelSpec spec, OptionSet options)
    {
        if (spec.IsDose && spec.Design != ModelDesign.Single)
        {
            options.Refuse(
                "dose",
                $"cannot go with design={spec.Design.Word()}, which compares two arms. Remove one of the two."
            );
        }

        if (options.Word("target") is { } target && target != (spec.Design == ModelDesign.Did ? "treated" : "all"))
        {
            options.Refuse("target", $"is fixed by {spec.Kind}. Remove it.");
        }

        if (options.Word("se") == "paper")
        {
            options.Refuse("se", $"cannot be paper with {spec.Kind}, whose errors are always centred. Remove it.");
        }

        if (spec.HasHistory && !spec.Shape.HasScore)
        {
            options.Refuse(
                "method",
                $"must fit a score for {spec.Kind}, whose weights are products of probabilities. "
                    + $"Use {MethodShape.Those(shape => shape.HasScore)}."
            );
        }

        if (spec.IsDose && spec.Method is ScoreMethod.Ips or ScoreMethod.Cbps or ScoreMethod.CbpsOver)
        {
            options.Refuse(
                "method",
                "is entropy, kernel, mle or none for dose=true. Choose one of those, or remove it."
            );
        }

        if (spec.IsDose && spec.Method is ScoreMethod.Mle or ScoreMethod.None)
        {
            options.Refuse(
                "moments",
                $"is for method=entropy or kernel, and method={spec.Method.Word()} balances none. Remove it."
            );
        }
    }
}
