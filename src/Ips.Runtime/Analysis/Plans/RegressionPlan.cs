using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Events;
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

    /// <summary>Logs of exposures that differ by this much would be exposures that differ 20,000-fold.</summary>
    private const double WidestLogOffset = 10;

    public RegressionPlan(
        string name,
        Statement statement,
        IReadOnlyList<ModelPlan> models,
        Scope scope,
        Workspace workspace
    )
        : base(name, statement, scope, workspace)
    {
        Array.ForEach([.. models], model => StudyRules.RequireRegression(statement, model.Name, model.Spec));
        RegressionRules.RefuseIdleOptions(statement, [.. models.Select(model => (model.Name, model.Spec))]);
        Inquiries = [.. models.Select(model => Inquire(InputsOf(model)))];
    }

    public override Regression Estimate(IReadOnlyList<Model> models, Action<IpsException>? onFailure = null)
    {
        List<ResultPart> parts = Answer(models, onFailure);
        parts.ForEach(part => RegressionWarnings.Raise(part, Warn));

        return new Regression(Name, Statement, Warnings.AsReadOnly(), parts);
    }

    /// <summary>
    /// The scope in which the treatment's base level is the control. Numbers for two arms stay numbers if the treated
    /// have the larger.
    /// </summary>
    private static Scope WithControlAsBase(DesignPlan plan, EstimateInputs inputs)
    {
        (Arms arms, Scope scope) = (inputs.Model.Study.Treatment, inputs.Scope);
        Expression left = inputs.Model.Spec.Left
            is Call { Function: "factor" or "C" or "relevel" or "I", Arguments: [var inner, ..] }
            ? inner
            : inputs.Model.Spec.Left;
        if (arms.Count == 1 || left is not Name treatment || scope.Table!.Find(treatment.Text) is not { } column)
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
        var right = RegressionTerms.Of(Statement.Terms!, inputs.Scope.IsBuiltIn);
        RegressionRules.RefuseIdleTerms(Statement, right);
        FollowUp? followUp = RegressionRules.IsCox(Statement) ? inputs.FollowUp([]) : null;
        double[] outcome = followUp?.Time ?? inputs.Outcome(Options.Family());
        double[]? quantiles = Options.Quantiles(inputs.Scope);
        IEnumerable<string> special = right
            .Strata.Concat(right.Offsets)
            .SelectMany(term => term.Names(), (_, name) => name.Text);
        var plan = new DesignPlan(
            right.Ordinary,
            inputs.Scope,
            [.. inputs.ReservedButTreatment, .. Statement.OutcomeNames(), .. special],
            alwaysIntercept: followUp is not null
        );
        (Regressors terms, TermsInUse used) = inputs.Regressors(
            plan,
            "the regression",
            Statement.Terms!,
            WithControlAsBase(plan, inputs)
        );
        (Question question, RowFilter filter) = inputs.Common(
            Statement.Subject!,
            population,
            quantiles is null ? 0 : QuantileDraws
        );
        if (followUp is not null)
        {
            inputs.Model.Study.CheckFollowUp(followUp, filter, question, Warn);
        }

        var request = new RegressionRequest(terms, outcome, population)
        {
            Family = Options.Family(),
            FollowUp = followUp,
            IsEfron = Options.Word("ties") == "efron",
            Strata = inputs.OnChosenRows(right.Strata, "A stratum", rows => Categories.Of(right.Strata, rows).OfRow),
            Offset = inputs.OnChosenRows(right.Offsets, "The offset", rows => OffsetOf(right.Offsets, rows)),
            Quantiles = quantiles,
            Groups = inputs.Groups(filter),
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
            Regression = FormOf(request, used) with
            {
                Schema = used.Schema,
                Strata = right.Strata,
                Offsets = right.Offsets,
            },
            Axis = quantiles is null ? Axis.None : Axis.Quantiles,
            At = quantiles ?? question.At,
        };
        return new Inquiry(
            question,
            request,
            Truth(inputs, request.Names.Count, question.At.Length * Groups.Each(request.Groups).Length)
        );
    }

    private static RegressionForm FormOf(RegressionRequest request, TermsInUse terms) =>
        request.FollowUp switch
        {
            null => new RegressionForm(
                request.Quantiles is null ? request.Family.Model : "quantile",
                request.Family.Ratio,
                terms.Columns
            ),
            var rows => new RegressionForm(
                rows.Competing is null ? "Cox" : "Fine-Gray",
                rows.Competing is null ? "hazard ratio" : "subdistribution hazard ratio",
                [.. terms.Columns.Skip(1)]
            )
            {
                Ties = request.IsEfron ? "Efron" : "Breslow",
            },
        };

    private double[] OffsetOf(Expression[] offsets, Scope rows)
    {
        double[] sum = new double[rows.Table!.RowCount];
        foreach (Expression offset in offsets)
        {
            Covariate.RequireFinite(rows.Rows(offset), $"offset({offset})", offset, rows);
            Vectors.AddTo(sum, rows.Numbers(offset, "An offset"), 1);
        }

        if (
            Options.Family() == Family.Poisson
            && offsets is [Name exposure]
            && sum.Min() > 0
            && sum.Max() - sum.Min() > WidestLogOffset
        )
        {
            rows.Warn(
                "offset-scale",
                "An offset is on the log scale, "
                    + $"and {exposure} runs from {Wording.Number(sum.Min(), 4)} to {Wording.Number(sum.Max(), 4)}. "
                    + $"If it is the time at risk itself, write offset(log({exposure}))."
            );
        }

        return sum;
    }

    /// <summary>A list by term serves every group and quantile.</summary>
    private double[]? Truth(EstimateInputs inputs, int terms, int fits) =>
        inputs.Scope.Numbers(Options, "truth") is { } byTerm && byTerm.Length == terms
            ? [.. Enumerable.Repeat(byTerm, fits).SelectMany(values => values)]
            : inputs.Truth(terms * fits, "by group, quantile and then term");
}
