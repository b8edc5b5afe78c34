using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Effects;
using Ips.Runtime.Effects.Statistics;
using Ips.Runtime.Expressions;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>Which effects go with which models and options. This needs no data.</summary>
internal static class EffectRules
{
    /// <summary>Finds the estimand, and refuses the models and options that do not go with it.</summary>
    public static Estimand Resolve(Statement statement, IReadOnlyList<(string Name, ModelSpec Spec)> models)
    {
        (var call, OptionSet options) = ((Call)statement.Subject!, statement.Options);
        Estimand estimand = Find(call);
        Array.ForEach([.. models], model => StudyRules.RequireEffect(statement, estimand, model.Name, model.Spec));
        StudyRules.RequireAlike(call, models);
        bool isPlain = models.All(model => model.Spec.IsPlain) && options["curve"] is null;
        RequireArguments(call, estimand, models.Any(model => model.Spec.HasHistory), models.Count == 0);
        RefuseSecondPopulation(estimand, options);
        foreach ((string model, ModelSpec spec) in models)
        {
            RequireInstrument(estimand, model, spec, call);
        }

        RefuseIdleOptions(estimand, options, hasOwnPoints: !isPlain || models.Count == 0);
        RefuseIdleAdjustment(estimand, options);
        if (
            isPlain
            && models.Count > 0
            && estimand.Statistic.Axis is Axis.Outcomes or Axis.Times
            && options["at"] is null
        )
        {
            bool isTimed = estimand.Statistic.Axis == Axis.Times;
            string what = isTimed ? "times" : "outcome values";
            string example = isTimed ? "[30, 365]" : "[0, 1000]";
            throw Evaluator.Mistake(
                $"{estimand.Name} needs the {what} at which to compare, as in {call} using m | at={example}.",
                call
            );
        }

        return estimand;
    }

    private static Estimand Find(Call call) =>
        Estimand.All.FirstOrDefault(known => known.Name == call.Function)
        ?? throw Suggestions.Unknown(
            $"There is no effect {Wording.Quote(call.Function)}.",
            new Name(new Location(call.Location.Source, call.Location.Offset), call.Function),
            Estimand.All.Select(known => known.Name),
            "effects"
        );

    /// <summary>
    /// In a panel the rows have their times, so a risk takes the event alone. With no model that was read, either will
    /// do.
    /// </summary>
    private static void RequireArguments(Call call, Estimand estimand, bool isOfPanel, bool isUnknown)
    {
        if (isOfPanel && call.Arguments.Length != 1)
        {
            throw Evaluator.Mistake(
                $"With a sequential model each row has its time, so {estimand.Name} takes one column, "
                    + $"as in {estimand.Name}({call.Arguments[^1]}).",
                call
            );
        }

        bool isTimed = estimand.Statistic.Axis == Axis.Times && !isOfPanel;
        if (!isUnknown && (isTimed ? call.Arguments.Length is not (2 or 3) : call.Arguments.Length != 1))
        {
            throw Evaluator.Mistake(
                isTimed
                    ? $"{estimand.Name} takes a time and an event, as in {estimand.Name}(days, died), "
                        + "or with delayed entry "
                        + $"{estimand.Name}(entry, days, died)."
                    : $"{estimand.Name} takes one outcome, as in {estimand.Name}(y). Options go after a |, "
                        + "as in | at=0.5.",
                call
            );
        }
    }

    private static void RefuseSecondPopulation(Estimand estimand, OptionSet options)
    {
        Population? among = options.Among();
        if (estimand.Population is not null && among is not null)
        {
            string fix =
                estimand.Population == Population.Compliers || estimand.Population == among
                    ? "Remove it."
                    : $"Use {estimand.NameFor(among)}.";
            options.Refuse(
                "among",
                $"names a population, and {estimand.Name} is for {estimand.Population.People} already. {fix}"
            );
        }
    }

    private static void RequireInstrument(Estimand estimand, string model, ModelSpec spec, Call call)
    {
        bool isLocal = estimand.Population == Population.Compliers;
        if (isLocal && !spec.HasInstrument)
        {
            throw Evaluator.Mistake(
                $"{estimand.Name} is for compliers, and model {model} has no instrument. "
                    + $"Add instrument= to the model, or use {estimand.NameFor(Population.Everyone)}.",
                call
            );
        }

        if (!isLocal && spec.HasInstrument)
        {
            throw Evaluator.Mistake(
                $"Model {model} has an instrument, so its effects are for compliers, and {estimand.Name} is not. "
                    + $"Use {estimand.NameFor(Population.Compliers) ?? "a model with no instrument"}.",
                call
            );
        }
    }

    private static void RefuseIdleOptions(Estimand estimand, OptionSet options, bool hasOwnPoints)
    {
        (string name, Statistic statistic) = (estimand.Name, estimand.Statistic);
        bool isUniform = options.Word("band") == "uniform";
        if (statistic.Axis == Axis.None && !hasOwnPoints)
        {
            options.Refuse(
                "at",
                $"gives the points of a curve, and {name} is one number. Remove it, "
                    + "or use a quantile or distribution effect."
            );
            if (isUniform)
            {
                options.Refuse("band", $"covers the points of a curve, and {name} is one number. Remove it.");
            }
        }

        if (statistic.Axis != Axis.Times)
        {
            options.Refuse(
                "competing",
                $"is for a time and its event, as in risk(days, status == 1), and {name} takes one outcome. Remove it."
            );
        }
        else if (!statistic.TakesCompeting && options["competing"] is not Literal { Value: false })
        {
            options.Refuse(
                "competing",
                $"cannot go with {name}, which has one kind of event. Use risk, or count both kinds as the event."
            );
        }

        if (!statistic.NeedsDensity || options["bootstrap"] is not null)
        {
            string user = statistic.NeedsDensity ? "the bootstrap" : name;
            options.Refuse(
                "bandwidth",
                $"is for the density in a quantile's standard error, which {user} does not use. Remove it."
            );
        }

        if (options.Contrast().NeedsShares && !statistic.CanBeShare)
        {
            options.Refuse(
                "contrast",
                $"cannot be odds_ratio for {name}, which is no probability. Use contrast=ratio."
            );
        }

        if (options["bootstrap"] is null && !isUniform && !LearnerChoice.IsCrossFitted(options))
        {
            options.Refuse(
                "seed",
                "fixes the draws of bootstrap=, band=uniform or learner=trees, and this effect has none of them. "
                    + "Remove it."
            );
        }
    }

    private static void RefuseIdleAdjustment(Estimand estimand, OptionSet options)
    {
        if (estimand.Statistic is not Mean)
        {
            options.Refuse("adjust", $"gives a doubly robust mean, and is not defined for {estimand.Name}. Remove it.");
        }

        string[] ofModel =
            options["adjust"] is not null ? []
            : estimand.IsOfDose ? ["learner"]
            : ["learner", "family"];
        Array.ForEach(ofModel, option =>
            options.Refuse(
                option,
                "chooses the outcome model of adjust=, and this effect has none. Add adjust=, or remove it."
            )
        );
        if (options.Family() != Family.Gaussian && estimand.Population == Population.Compliers)
        {
            options.Refuse(
                "family",
                "must be gaussian for compliers, whose outcome models are least squares. Remove it."
            );
        }
    }
}
