using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;

namespace Ips.Runtime.Results.Plans;

/// <summary>Which effects go with which models and options. This needs no data.</summary>
internal static class EffectRules
{
    /// <summary>Finds the estimand, and refuses the models and options that do not go with it.</summary>
    public static Estimand Resolve(Statement statement, IEnumerable<(string Name, ModelSpec Spec)> models)
    {
        var call = (Call)statement.Subject!;
        Estimand estimand = Estimand.All.FirstOrDefault(known => known.Name == call.Function)
            ?? throw Evaluator.Mistake(
                $"There is no effect {Wording.Quote(call.Function)}. {Suggestions.For(call.Function, Estimand.All.Select(known => known.Name), "effects")}",
                call
            );
        foreach ((string model, _) in models.Where(model => model.Spec.HasInstrument != estimand.IsLocal))
        {
            string? other = Estimand
                .All.FirstOrDefault(known => known.Statistic == estimand.Statistic && known.IsLocal != estimand.IsLocal)
                ?.Name;
            throw Evaluator.Mistake(
                estimand.IsLocal
                    ? $"{estimand.Name} is for compliers, and model {model} has no instrument. Add instrument= to the model, or use {other}."
                    : $"Model {model} has an instrument, so its effects are for compliers, and {estimand.Name} is not. "
                        + $"Use {other ?? "a model with no instrument"}.",
                call
            );
        }

        RefuseIdleOptions(estimand, statement.Options);
        return estimand.Statistic.Axis != Axis.Outcomes || statement.Options["at"] is not null
            ? estimand
            : throw Evaluator.Mistake(
                $"{estimand.Name} needs the outcome values at which to compare, as in {call} using m | at=[0, 1000].",
                call
            );
    }

    private static void RefuseIdleOptions(Estimand estimand, OptionSet options)
    {
        if (estimand.Statistic.Axis == Axis.None)
        {
            options.Refuse(
                "at",
                $"gives the points of a curve, and {estimand.Name} is one number. Remove it, or use a quantile or distribution effect."
            );
            if (options.Word("band") == "uniform")
            {
                options.Refuse("band", $"covers the points of a curve, and {estimand.Name} is one number. Remove it.");
            }
        }

        if (!estimand.Statistic.NeedsDensity || options["bootstrap"] is not null)
        {
            options.Refuse(
                "bandwidth",
                $"is for the density in a quantile's standard error, which {(estimand.Statistic.NeedsDensity ? "the bootstrap" : estimand.Name)} does not "
                    + "use. Remove it."
            );
        }

        if (estimand.Name != "ate")
        {
            options.Refuse(
                "adjust",
                $"gives the doubly robust ate, and is not defined for {estimand.Name}. Remove it."
            );
        }

        if (options["adjust"] is not null)
        {
            options.Refuse(
                "trim",
                "cannot go with adjust=, whose outcome model would still speak for the trimmed rows. Restrict the sample with keep or subset=."
            );
        }

        if (options["bootstrap"] is null && options.Word("band") != "uniform")
        {
            options.Refuse(
                "seed",
                "fixes the draws of bootstrap= or band=uniform, and this effect has neither. Remove it."
            );
        }
    }
}
