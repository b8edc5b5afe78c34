using Ips.Lang.Choices;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects;
using Ips.Runtime.Inference;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Figures;
using Ips.Runtime.Staggered;

namespace Ips.Runtime.Presentation.Views;

internal sealed partial class EffectView(Effect effect) : EstimateView(effect)
{
    protected override string Title =>
        $"effect {effect.Name}: {effect.Estimand}({effect.Outcome}), the {Words.Meaning}";

    protected override string Corner => Words.AxisName;

    private int Places => PlacesFor(one => one.StandardError);

    private int ArmPlaces => PlacesFor(one => Math.Min(one.Treated.StandardError, one.Control.StandardError));

    private bool HasArms => Estimates.Any(one => one.Arm is not null);

    /// <summary>Whether there is one estimate for each model, which then has a row for each of its numbers.</summary>
    private bool IsSingle => Question is { By: null, Axis: Axis.None } && !HasArms;

    public override IEnumerable<(string List, Fields Record)> Records() =>
        Estimates.Select(one => ("effects", WithQuestion(Record(one), one)));

    protected override IEnumerable<string[]> Rows(ModelEstimate[] group, bool isFull) =>
        Rows(group, isFull, withPoints: true);

    private List<string[]> Rows(ModelEstimate[] group, bool isFull, bool withPoints)
    {
        (int places, int ofArms) = (Places, ArmPlaces);
        List<string[]> rows = [];
        void AddTest(string label, string? place, IEnumerable<ModelEstimate> some, Func<ModelEstimate, double> p) =>
            rows.Add(Row(FigureText.Join(label, place), some, one => Digits.Probability(p(one))));

        foreach (var curve in group.GroupBy(one => one.Arm))
        {
            rows.AddRange(
                curve
                    .Where(_ => withPoints)
                    .GroupBy(one => (one.Term, one.At))
                    .OrderBy(point => Question.Over == Over.Event ? point.Key.At : 0)
                    .SelectMany(models => PointRows([.. models], isFull, places, ofArms))
            );
            ModelEstimate[] points = [.. curve.Where(one => one.At is not null)];
            if (Question is { Uncertainty.IsUniform: true, IsLevel: false })
            {
                AddTest("p: no effect anywhere", curve.Key, points, one => one.NoEffectP);
            }

            if (Question is { Curve: not null } or { Uncertainty.IsUniform: true, At.Length: > 1 })
            {
                AddTest(Words.IsOfDose ? "p: the curve is flat" : "p: same effect everywhere", curve.Key, points, one =>
                    one.ConstantEffectP
                );
            }

            if (Question.Over == Over.Event)
            {
                AddTest("p: no trend beforehand", null, curve, one => one.Row.PretrendP);
            }
        }

        foreach (var point in group.Where(one => one.Arm is not null).GroupBy(Point))
        {
            AddTest("p: all arms alike", point.Key, point, one => one.Row.EqualArmsP);
        }

        if (isFull && Question is { Statistic.NeedsDensity: true, Uncertainty.Draws: 0 })
        {
            rows.Add(
                Row("bandwidth", group, one =>
                    Digits.Short(one.Part.Details.Bandwidths[Array.IndexOf(one.Part.Checks, one.Check)])
                )
            );
        }

        return rows;
    }

    protected override IEnumerable<string?> Legend(bool isFull)
    {
        IEnumerable<string> controls = Words
            .Models.Where(model => model.Plan.HasSeveralArms)
            .Select(model => Wording.Quote(model.Arms[0]));
        yield return IsSingle ? null : $"Estimates (standard errors) and [{Words.Interval}s].";
        yield return HasArms ? $"Each arm is set against the control, {Wording.List(controls.Distinct(), "or")}."
        : !ShowsArms(isFull) ? null
        : Words.IsOfDose ? "Treated and control are the mean at the dose and at the reference (standard errors)."
        : $"Treated and control are the {(Question.Over is null ? "statistic" : "change")} with and without treatment "
            + "(standard errors).";
        if (Question is { Over: not null, Uncertainty.IsUniform: true })
        {
            yield return "The overall effect has an interval of its own.";
        }

        yield return EValueNote();
    }

    /// <summary>A ratio or a survival curve means little without the two values that it compares.</summary>
    private bool ShowsArms(bool isFull) =>
        !Question.IsLevel && (isFull || Question.Contrast.IsRatio || Question.Axis == Axis.Times);

    private int PlacesFor(Func<ModelEstimate, double> error) =>
        Decimals
        ?? EstimateText.Decimals(
            Estimates.Select(error),
            Estimates.Select(one => one.Row.Arms.Select(arm => Math.Abs(arm.Value)).DefaultIfEmpty(one.Value).Max())
        );

    private IEnumerable<string[]> PointRows(ModelEstimate[] models, bool isFull, int places, int ofArms)
    {
        (bool isSingle, ModelEstimate first) = (IsSingle, models[0]);
        string indent = isSingle ? "" : "  ";
        string name = Question.Contrast.IsRatio ? Question.Contrast.Title : "estimate";
        string Own(Measured arm) => EstimateText.WithError(arm.Value, arm.StandardError, ofArms);

        if (isSingle)
        {
            yield return Row(name, models, one => Digits.Fixed(one.Value, places));
            yield return Row("std. error", models, one => Digits.Fixed(one.StandardError, places));
        }
        else
        {
            string label = FigureText.Join(first.Arm, Words.Term(first), Point(first));
            yield return Row(label.Length > 0 ? label : name, models, one =>
                EstimateText.WithError(one.Value, one.StandardError, places)
            );
        }

        yield return Row(isSingle ? Words.Interval : "", models, one => Digits.Interval(one.Lower, one.Upper, places));
        if (!Question.IsLevel && (isFull || first.At is null))
        {
            yield return Row($"{indent}p-value", models, one => Digits.Probability(one.P));
        }

        if (ShowsArms(isFull))
        {
            yield return Row($"{indent}{(HasArms ? "this arm" : "treated")}", models, one => Own(one.Treated));
            yield return Row($"{indent}control", models, one => Own(one.Control));
        }

        if (Question.Event is not null)
        {
            yield return CountRow($"{indent}events so far", models, arm => arm.Events, isPair: true);
        }

        if (Question.Axis == Axis.Times)
        {
            yield return CountRow(
                $"{indent}{(Question.IsSustained ? "still following" : "at risk")}",
                models,
                arm => arm.AtRisk,
                isPair: true
            );
        }

        if (!double.IsNaN(first.EValue))
        {
            yield return EValueRow(indent, models);
        }

        if (first.Truth is not null)
        {
            yield return Row($"{indent}truth", models, one => Digits.Fixed(one.Truth!.Value, places));
        }
    }

    private Fields Record(ModelEstimate one) =>
        new()
        {
            ["name"] = effect.Name,
            ["model"] = one.Model.Name,
            ["estimand"] = effect.Estimand,
            ["outcome"] = effect.Outcome,
            ["at"] = one.At,
            ["estimate"] = one.Value,
            ["se"] = one.StandardError,
            ["lower"] = one.Lower,
            ["upper"] = one.Upper,
            ["p"] = one.P,
            ["level"] = Question.Uncertainty.Level,
            ["treated"] = one.Treated.Value,
            ["control"] = one.Control.Value,
            ["converged"] = one.Model.Converged,
            ["no_effect_p"] = one.NoEffectP,
            ["constant_effect_p"] = one.ConstantEffectP,
            ["failed_draws"] = one.Part.Set.Bootstrap?.Failures.Count,
            ["unconverged_draws"] = one.Part.Set.Bootstrap?.Unconverged,
            ["seed"] = Question.IsSeeded ? (double)Question.Uncertainty.Seed : null,
            ["contrast"] = Question.Contrast.Name,
            ["population"] = Question.Population.Name,
            ["group"] = one.GroupOrCohort,
            ["arm"] = one.Arm,
            ["treated_se"] = one.Treated.StandardError,
            ["control_se"] = one.Control.StandardError,
            ["effective_treated"] = Words.IsOfDose ? null : one.Check.Arms[one.Row.Key.Arm].Effective,
            ["effective_control"] = Words.IsOfDose ? null : one.Check.Arms[0].Effective,
            ["largest_smd"] = one.Check.LargestSmd,
            ["equal_p"] = one.Row.EqualGroupsP,
            ["arms_equal_p"] = one.Row.EqualArmsP,
            ["e_value"] = one.EValue,
            ["r2"] = one.Part.Details.Explained?.Learner,
            ["r2_linear"] = one.Part.Details.Explained?.Linear,
            ["effective"] = Words.IsOfDose ? one.Check.Arms[0].Effective : null,
            ["pretrend_p"] = one.Row.PretrendP,
            ["over"] = Question.Over?.Word(),
            ["curve"] = Question.Curve?.Terms.Written.ToString(),
            ["reference"] = Question.Reference,
            ["e_value_limit"] = one.EValueOfLimit,
            ["adjust"] = Question.Adjust?.Terms.Written.ToString(),
            ["band"] = Question.Uncertainty.IsUniform ? "uniform" : "pointwise",
        };
}
