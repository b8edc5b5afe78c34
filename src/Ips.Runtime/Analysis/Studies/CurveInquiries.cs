using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>The two kinds of curve in numbers: the response to a dose, and the effect along a covariate.</summary>
internal static class CurveInquiries
{
    public static Inquiry OfResponse(EffectPlan effect, ModelPlan model, double[] dose)
    {
        EstimateInputs inputs = effect.InputsOf(model);
        if (model.Spec.Left is not Name column || !inputs.Scope.Numbers(column, "A dose").SequenceEqual(dose))
        {
            throw Evaluator.Mistake(
                $"response needs the dose as a column that has not changed since the fit, and model {model.Name} "
                    + $"has {model.Spec.Left}. Make it a column with let, before the model.",
                effect.Statement.Subject!
            );
        }

        if (effect.Options["by"]?.Names().Any(name => name.Text == column.Text) == true)
        {
            effect.Options.Refuse(
                "by",
                $"cannot hold the dose {column}, since each group's curve sets all its rows to every dose. "
                    + "Group by something that was fixed before it."
            );
        }

        double[] outcome = effect.OutcomeOf(inputs);
        (Question question, RowFilter filter) = inputs.Common(effect.Statement.Outcomes()[0], Population.Everyone);
        double? reference = inputs.Scope.Number(effect.Options, "reference", _ => true, "");
        Expression terms = effect.Options["curve"]
            ?? new Call(
                column.Location,
                "ns",
                [column, new Literal(column.Location, Math.Min(3.0, dose.Distinct().Take(4).Count() - 1))]
            );
        Curve curve = Read(effect, inputs, terms, column, reference);
        var adjust = effect.Adjustment(inputs);
        if (adjust is not null && adjust.Value.Terms.Columns.Any(one => one.Uses([column.Text])))
        {
            effect.Options.Refuse(
                "adjust",
                $"cannot hold the dose {column}, whose terms go in curve=. For a curve in each group, use by=."
            );
        }

        Regressors? adjusters = adjust is ({ Names.Count: > 1 } all, _)
            ? new Regressors(all.Design.TakeColumns(Vectors.Indices(all.Names.Count - 1, 1)), [.. all.Names.Skip(1)])
            : null;
        var request = new ResponseRequest(outcome, curve.Terms, curve.At, curve.TermsAt)
        {
            Adjusters = adjusters,
            Family = effect.Options.Family(),
            Contrast = reference is null ? null : effect.Options.Contrast(),
            Groups = inputs.Groups(filter),
            Filter = filter,
            Uncertainty = question.Uncertainty,
        };
        question = effect.Describe(question, adjust?.Terms, new OutcomeModel(curve.Terms, request.Family));
        return new Inquiry(
            curve.Describe(question) with
            {
                Reference = reference,
                IsLevel = reference is null,
            },
            request,
            inputs.Truth(Groups.Each(request.Groups).Length * curve.At.Length, "by group and then dose")
        );
    }

    public static Inquiry OfEffect(EffectPlan effect, ModelPlan model)
    {
        model.RequireTwoArms("An effect along curve=", "Keep the rows of two arms, or use by= on a few groups.");
        EstimateInputs inputs = effect.InputsOf(model);
        (Question question, EstimateRequest plain, _) = effect.CompareArms(model, inputs);
        Curve curve = Read(effect, inputs, effect.Options["curve"]!, null, null);
        if (model.Spec.Left.Names().Any(name => name.Text == curve.Column.Text))
        {
            effect.Options.Refuse(
                "curve",
                "is of a covariate, and this is the treatment. For a dose, give the model dose=true and use response."
            );
        }

        if (!model.Frame.Uses(curve.Column.Text) && model.Spec.Method != ScoreMethod.None)
        {
            inputs.Scope.Warn(
                "omitted-covariate",
                $"The curve is along {curve.Column}, which model {model.Name} does not balance. "
                    + "If it predicts treatment, the curve is confounded. Add it to the formula."
            );
        }

        var request = new EffectCurveRequest((EffectRequest)plain, curve.Terms, curve.At, curve.TermsAt)
        {
            Filter = plain.Filter,
            Uncertainty = plain.Uncertainty,
        };
        return new Inquiry(curve.Describe(question), request, inputs.Truth(curve.At.Length, "one for each point"));
    }

    /// <summary>
    /// The terms on the model's rows, and with the same knots at each point and last at any reference.
    /// </summary>
    private static Curve Read(EffectPlan effect, EstimateInputs inputs, Expression terms, Name? dose, double? reference)
    {
        Scope scope = inputs.Scope;
        var plan = new DesignPlan(terms, scope, [], alwaysIntercept: true);
        Name[] names =
        [
            .. plan
                .Sources.SelectMany(source => source.Names())
                .Where(name => scope.Table!.Find(name.Text) is not null)
                .DistinctBy(name => name.Text),
        ];
        if (
            names is not [var column]
            || (dose is not null && column.Text != dose.Text)
            || scope.Table!.Find(column.Text) is not NumberColumn { IsFactor: false, IsLogical: false }
        )
        {
            throw Evaluator.Mistake(
                $"curve= takes terms of {(dose is null ? "one numeric column" : $"the dose {dose} alone")}, "
                    + $"as in ns({dose?.ToString() ?? "age"}, 3). Other covariates go in adjust=, "
                    + "and categories in by=.",
                terms
            );
        }

        (Regressors regressors, TermsInUse used) = inputs.Regressors(plan, "curve=", terms, scope);
        double[] sorted = [.. scope.Numbers(column, "curve=")];
        Array.Sort(sorted);
        double[] at = effect.Options.Points(scope, _ => true, "")
            ?? [.. Enumerable.Range(1, 9).Select(tenth => Descriptive.Quantile(sorted, tenth / 10.0)).Distinct()];

        // Against itself a dose has no effect and no error.
        at = [.. at.Where(point => point != reference)];
        if (at.Length == 0)
        {
            effect.Options.Refuse("reference", "is the only dose that is asked for. Give others in at=.");
        }

        double[] points = reference is null ? at : [.. at, reference.Value];
        if (Array.FindAll(points, point => point < sorted[0] || point > sorted[^1]) is [double outside, ..])
        {
            throw Evaluator.Mistake(
                $"{column} runs from {Wording.Number(sorted[0], 6)} to {Wording.Number(sorted[^1], 6)}, "
                    + $"so the data say nothing of {Wording.Number(outside)}. Give values in that range.",
                effect.Options[outside == reference ? "reference" : "at"]!
            );
        }

        (DesignMatrix there, int[] complete) = used.Schema.Build(
            new Table(points.Length).With(column.Text, points),
            scope.HostFunctions
        );
        if (regressors.Names.Count < 2 || complete.Length < points.Length)
        {
            throw Evaluator.Mistake(
                "curve= must vary, and have a value at every point of at=. Change its terms.",
                terms
            );
        }

        int[] kept = [.. regressors.Names.Select(name => there.Names.ToList().IndexOf(name))];
        return new Curve(column, regressors, used, at, there.Values.TakeColumns(kept).Whole);
    }

    private sealed record Curve(Name Column, Regressors Terms, TermsInUse Used, double[] At, Matrix TermsAt)
    {
        public Question Describe(Question question) =>
            question with
            {
                Axis = Axis.Values,
                CurveSlopes = Terms.Names.Count - 1,
                At = At,
                Curve = (Column, Used),
            };
    }
}
