using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>A regress statement in numbers, for each of its models.</summary>
internal sealed class RegressionPlan : EstimatePlan
{
    private const int QuantileDraws = 200;

    public RegressionPlan(
        string name,
        Statement statement,
        IReadOnlyList<ModelPlan> models,
        Scope scope,
        Workspace workspace
    )
        : base(name, statement, scope, workspace)
    {
        RegressionRules.RefuseIdleOptions(statement, [.. models.Select(model => (model.Name, model.Spec))]);
        Inquiries = [.. models.Select(model => Inquire(InputsOf(model)))];
    }

    public override Regression Estimate(IReadOnlyList<Model> models, Action<IpsException>? onFailure = null)
    {
        List<ResultPart> parts = Answer(models, onFailure);
        parts.ForEach(part => RegressionWarnings.Raise(part, Warn));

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

    private Inquiry Inquire(EstimateInputs inputs)
    {
        Population population = inputs.Model.Spec.HasInstrument ? Population.Compliers : Among(inputs.Model);
        inputs.Model.RequirePopulation(population);
        bool isCox = RegressionRules.IsCox(Statement);
        double[] outcome = isCox ? inputs.Times([]) : inputs.Outcome(Options.Family());
        double[]? quantiles = Options.Quantiles(inputs.Scope);
        var plan = new DesignPlan(
            Statement.Terms!,
            inputs.Scope,
            [.. inputs.ReservedButTreatment, .. Statement.OutcomeNames()],
            alwaysIntercept: isCox
        );
        (Regressors terms, TermsInUse used) = inputs.Regressors(
            plan,
            "the regression",
            Statement.Terms!,
            WithControlAsBase(plan, inputs)
        );
        double[]? events = isCox ? inputs.Events() : null;
        (Question question, RowFilter filter) = inputs.Common(
            Statement.Subject!,
            population,
            quantiles is null ? 0 : QuantileDraws
        );
        var request = new RegressionRequest(terms, outcome, population)
        {
            Family = Options.Family(),
            Events = events,
            Quantiles = quantiles,
            Filter = filter,
            Uncertainty = question.Uncertainty,
        };
        if (request.Names.Count == 0)
        {
            throw Evaluator.Mistake(
                "The regression has no term that varies. Add one, such as the treatment.",
                Statement.Terms!
            );
        }

        question = question with
        {
            Regression = isCox
                ? new RegressionForm("Cox", "hazard ratio", [.. used.Columns.Skip(1)]) { Ties = "Breslow" }
                : new RegressionForm(
                    quantiles is null ? request.Family.Model : "quantile",
                    request.Family.Ratio,
                    used.Columns
                ),
            Axis = quantiles is null ? Axis.None : Axis.Quantiles,
            At = quantiles ?? question.At,
        };
        return new Inquiry(question, request, Truth(inputs, request.Names.Count, quantiles?.Length ?? 1));
    }

    /// <summary>A list by term serves every quantile.</summary>
    private double[]? Truth(EstimateInputs inputs, int terms, int quantiles) =>
        inputs.Scope.Numbers(Options, "truth") is { } byTerm && byTerm.Length == terms
            ? [.. Enumerable.Repeat(byTerm, quantiles).SelectMany(values => values)]
            : inputs.Truth(terms * quantiles, "by quantile and then term");
}
