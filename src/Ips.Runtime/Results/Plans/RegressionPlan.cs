using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Checks;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Regressions;
using Ips.Runtime.Results.Warnings;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Results.Plans;

/// <summary>A regression by one model, with a check of its weights and a true value for each coefficient.</summary>
internal sealed record RegressionPart(Model Model, ModelRegression Numbers, WeightCheck Check, double[]? Truth)
{
    public RegressionRequest Request => Numbers.Request;
}

/// <summary>A regress statement in numbers, for each of its models.</summary>
internal sealed class RegressionPlan : EstimatePlan
{
    private const int QuantileDraws = 200;

    private readonly (RegressionRequest Request, double[]? Truth)[] requests;
    private readonly Scope scope;

    public RegressionPlan(
        string name,
        Statement statement,
        IReadOnlyList<ModelPlan> models,
        Scope scope,
        Workspace workspace
    )
        : base(name, statement, workspace)
    {
        this.scope = scope;
        RefuseIdleOptions(statement, [.. models.Select(model => (model.Name, model.Spec))]);
        requests = [.. models.Select(model => Request(InputsOf(model, scope)))];
    }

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

    public override Regression Estimate(IReadOnlyList<Model> models, Action<IpsException>? onFailure = null)
    {
        List<RegressionPart> parts = ForEach(models, onFailure, (model, index, compute) =>
        {
            (RegressionRequest request, double[]? truth) = requests[index];
            var weighting = new ArmWeighting(model.Score, request.Population, request.Filter, compute);
            var numbers = ModelRegression.Of(weighting, request, Workspace.Repeater, compute);
            return new RegressionPart(
                model,
                numbers,
                WeightCheck.Of(weighting, Weighting.Group.All, model.BalanceColumns),
                truth
            );
        });
        foreach (RegressionPart part in parts)
        {
            WeightWarnings.Raise(part.Model, part.Request.Population, [part.Check], Warn);
            DrawWarnings.Raise(part.Model, part.Numbers.Bootstrap, Warn);
            WarnOfOmitted(part);
            RegressionWarnings.Raise(part, Warn);
        }

        if (parts.Any(part => Statement.IsMadeOf(part.Model.Plan.Frame.Uses, scope)))
        {
            EffectWarnings.OutcomeInScore(Statement.Outcomes()[0], Warn);
        }

        return new Regression(this, parts);
    }

    private static bool IsCox(Statement statement) => statement.Subject is Call { Function: "Surv" };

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

    /// <summary>
    /// The scope in which the treatment's base level is the control. Numbers for two arms stay numbers if the treated
    /// have the larger.
    /// </summary>
    private static Scope WithControlAsBase(DesignPlan plan, EstimateInputs inputs)
    {
        (Arms arms, Scope scope) = (inputs.Model.Frame.Treatment, inputs.Scope);
        Expression left = inputs.Model.Spec.Left
            is Call { Function: "factor" or "C" or "relevel" or "I", Arguments: [var inner, ..] }
            ? inner
            : inputs.Model.Spec.Left;
        if (left is not Name treatment || scope.Table!.Find(treatment.Text) is not { } column)
        {
            return scope;
        }

        double CodeOf(int arm) =>
            column is NumberColumn numbers ? numbers.Values[Array.IndexOf(arms.OfRow, arm)] : double.NaN;
        bool IsTerm(Expression source) => source is Name _ or Call { Function: "factor" or "C", Arguments: [Name _] };

        Expression[] uses = [.. plan.Sources.Where(source => source.Names().Any(name => name.Text == treatment.Text))];
        bool wasReplaced = column.Identity != inputs.Model.Frame.Rows.Find(treatment.Text)?.Identity;
        if (wasReplaced || !uses.Any(IsTerm) || (arms.Count == 2 && CodeOf(1) > CodeOf(0)))
        {
            return scope;
        }

        if (uses.FirstOrDefault(use => !IsTerm(use)) is { } inside)
        {
            throw Evaluator.Mistake(
                $"{treatment} stands here both as the arms, with the control as their base, and inside {inside}. "
                    + "Make that a column of its own with let.",
                inside
            );
        }

        var factor = new NumberColumn(Numerics.Matrix.Over(arms.OfRow).Data)
        {
            IsFactor = true,
            Labels = arms.Labels.Index().ToDictionary(pair => (double)pair.Index, pair => pair.Item),
        };
        return scope with { Table = scope.Table.With(treatment.Text, factor) };
    }

    /// <summary>κ picks out the compliers, but does not balance their arms: the regression's own terms must do that.</summary>
    private void WarnOfOmitted(RegressionPart part)
    {
        IEnumerable<Coefficient> strong = part.Model.Coefficients.Where(one =>
            Math.Abs(one.Estimate) > 3 * one.StandardError
        );
        string[] omitted = [.. strong.Select(one => one.Term).Except(part.Request.Names).Except(["(Intercept)"])];
        if (part.Model.Spec.HasInstrument && omitted.Length > 0)
        {
            Warn(
                "omitted-covariate",
                $"In model {part.Model.Name} the instrument depends on {Wording.List(omitted)}, which this regression leaves out. "
                    + "Complier weights do not balance that, so the treatment's coefficient may be confounded. "
                    + "Add it to the terms, or use late."
            );
        }
    }

    private (RegressionRequest, double[]?) Request(EstimateInputs inputs)
    {
        Population population = inputs.Model.Spec.HasInstrument
            ? Population.Compliers
            : Options.Among() ?? Population.Everyone;
        EffectRules.RequireArms(inputs.Model, population);
        bool isCox = IsCox(Statement);
        double[] outcome = isCox ? inputs.Times() : inputs.Outcome(Options.Family());
        double[]? quantiles = Options.Quantiles(inputs.Scope);
        var plan = new DesignPlan(
            Statement.Terms!,
            inputs.Scope,
            [.. inputs.ReservedButTreatment, .. Statement.OutcomeNames()],
            alwaysIntercept: isCox
        );
        Regressors terms = inputs.Regressors(plan, "the regression", Statement.Terms!, WithControlAsBase(plan, inputs));
        var request = new RegressionRequest(terms, outcome, population)
        {
            Family = Options.Family(),
            Events = isCox ? inputs.Events() : null,
            Quantiles = quantiles,
            Filter = inputs.Filter(),
            Uncertainty = Options.Uncertainty(inputs.Scope, Workspace, quantiles is null ? 0 : QuantileDraws),
        };
        if (request.Names.Count == 0)
        {
            throw Evaluator.Mistake(
                "The regression has no term that varies. Add one, such as the treatment.",
                Statement.Terms!
            );
        }

        return (request, Truth(inputs, request.Names.Count, quantiles?.Length ?? 1));
    }

    /// <summary>A list by term serves every quantile.</summary>
    private double[]? Truth(EstimateInputs inputs, int terms, int quantiles) =>
        inputs.Scope.Numbers(Options, "truth") is { } byTerm && byTerm.Length == terms
            ? [.. Enumerable.Repeat(byTerm, quantiles).SelectMany(values => values)]
            : inputs.Truth(terms * quantiles, "by quantile and then term");
}
