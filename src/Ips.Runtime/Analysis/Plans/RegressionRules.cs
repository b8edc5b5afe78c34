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
        else
        {
            options.Refuse("ties", "is for Cox's model, with Surv(days, died) on the left. Remove it.");
            options.Refuse(
                "competing",
                "is for Fine and Gray's model, with Surv(days, status == 1) on the left. Remove it."
            );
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

    public static void RefuseIdleTerms(Statement statement, RegressionTerms terms)
    {
        if (terms.Strata is [var stratum, ..] && (!IsCox(statement) || statement.Competing() is not null))
        {
            throw Evaluator.Mistake(
                IsCox(statement)
                    ? "competing= fits Fine and Gray's model, which takes no strata(). Make it an ordinary term, "
                        + "or use by=."
                    : "strata() gives Cox's model its baseline hazards, and this is no Surv(). "
                        + $"Use factor({stratum}), or by=.",
                stratum
            );
        }

        if (terms.Offsets.Length > 0)
        {
            statement.Options.Refuse(
                "at",
                "fits conditional quantiles, which take no offset(). Subtract it from the outcome."
            );
        }
    }

    private static void RefuseBesideCox(Statement statement, string? localModel)
    {
        if (statement.Arguments().Length is not (2 or 3))
        {
            throw Evaluator.Mistake(
                "Surv takes a time and an event, as in Surv(days, died), or with delayed entry Surv(entry, "
                    + "days, died).",
                statement.Subject!
            );
        }

        if (statement.Entry() is not null && statement.Competing() is not null)
        {
            statement.Options.Refuse(
                "competing",
                "fits Fine and Gray's model, which takes no entry times. Use risk, "
                    + "or remove it for the cause-specific hazard."
            );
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
