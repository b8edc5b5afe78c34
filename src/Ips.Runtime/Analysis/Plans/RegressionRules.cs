using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>What a regress statement may ask of its models.</summary>
internal static class RegressionRules
{
    /// <summary>Refuses the models and options that do not go together. This needs no data.</summary>
    public static void RefuseIdleOptions(Statement statement, IReadOnlyList<(string Name, ModelSpec Spec)> models)
    {
        OptionSet options = statement.Options;
        (_, _) = (options.Among(), options.Family());
        string? local = models.FirstOrDefault(model => model.Spec.HasInstrument).Name;
        if (local is not null)
        {
            options.Refuse(
                "among",
                $"cannot go with the instrument of model {local}, whose regressions are for compliers. Remove it."
            );
        }

        if (IsCox(statement))
        {
            RefuseBesideCox(statement, local);
        }

        if (options["at"] is not null)
        {
            options.Refuse("family", "cannot go with at=, which fits conditional quantiles. Keep one of the two.");
        }
        else if (options["bootstrap"] is null)
        {
            options.Refuse("seed", "fixes the draws of bootstrap=, and this regression has none. Remove it.");
        }
    }

    public static bool IsCox(Statement statement) => statement.Subject is Call { Function: "Surv" };

    private static void RefuseBesideCox(Statement statement, string? localModel)
    {
        if (statement.Outcomes().Length != 2)
        {
            throw Evaluator.Mistake("Surv takes a time and an event, as in Surv(days, died).", statement.Subject!);
        }

        if (localModel is not null)
        {
            throw Evaluator.Mistake(
                $"Model {localModel} has an instrument, and Cox's model cannot take its negative weights. "
                    + "Use a model with no instrument, or late on whether the event came by some time.",
                statement.Subject!
            );
        }

        statement.Options.Refuse("family", "cannot go with Surv(), which fits Cox's model. Remove it.");
        statement.Options.Refuse("at", "fits conditional quantiles, and Surv() fits Cox's model. Remove it.");
    }
}
