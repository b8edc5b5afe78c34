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
        RegressionRules.RefuseIdleOptions(statement, [.. models.Select(model => (model.Name, model.Spec))]);
        requests = [.. models.Select(model => Request(InputsOf(model, scope)))];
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
            RegressionWarnings.Raise(part, Warn);
        }

        if (parts.Any(part => Statement.IsMadeOf(part.Model.Plan.Frame.Uses, scope)))
        {
            EffectWarnings.OutcomeInScore(Statement.Outcomes()[0], Warn);
        }

        return new Regression(this, parts);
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

    private (RegressionRequest, double[]?) Request(EstimateInputs inputs)
    {
        Population population = inputs.Model.Spec.HasInstrument
            ? Population.Compliers
            : Options.Among() ?? Population.Everyone;
        EffectRules.RequireArms(inputs.Model, population);
        bool isCox = RegressionRules.IsCox(Statement);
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
