using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Checks;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Warnings;

/// <summary>The troubles of a regression's outcome and errors.</summary>
internal static class RegressionWarnings
{
    public static void Raise(ResultPart part, Warn warn)
    {
        var request = (RegressionRequest)part.Request;
        WarnOfOmitted(part, warn);
        int rows = part.Checks.Min(check => check.Arms.Sum(arm => arm.Used));
        if (part.Set.Bootstrap is null && EffectWarnings.IsOverfitted(rows, request.Names.Count))
        {
            warn(
                "small-arm",
                $"With model {part.Model.Name}, "
                    + $"the regression fits {Wording.Count(request.Names.Count, "coefficient")} to "
                    + $"{Wording.Count(rows, "row")}, so its standard errors are too small. Use fewer terms, "
                    + "or bootstrap=."
            );
        }

        string[] still =
        [
            .. part.Estimates.Where(point => point.StandardError == 0).Select(point => point.Term!).Distinct(),
        ];
        if (still.Length > 0)
        {
            warn(
                "no-standard-error",
                $"With model {part.Model.Name} nothing varies in the coefficient of {Wording.List(still)}, "
                    + "so the standard "
                    + "error is 0 and there is no p-value. Check the outcome and its range with describe."
            );
        }

        if (request.Quantiles is not { } quantiles)
        {
            return;
        }

        double[] sorted = [.. request.OutcomesOf(Subgroup.All).Order()];
        bool IsOnTie(double at) => EffectWarnings.IsPointMass(sorted, sorted[(int)(at * (sorted.Length - 1))]);
        bool IsInTail(double at) => Math.Min(at, 1 - at) * sorted.Length < 3 * request.Names.Count;
        string At(Func<double, bool> kind) => Wording.List(quantiles.Where(kind).Select(at => Wording.Number(at)));

        if (quantiles.Any(IsOnTie))
        {
            warn(
                "discrete-outcome",
                $"The quantile at {At(IsOnTie)} is a value that over a tenth of the outcomes share, "
                    + "so its coefficients "
                    + "and errors are unreliable. Regress whether the outcome is above that value instead."
            );
        }

        if (quantiles.Any(IsInTail))
        {
            warn(
                "extreme-quantile",
                $"The quantile at {At(IsInTail)} has fewer than 3 rows beyond it for each coefficient, too few for its "
                    + "errors to hold. Use quantiles nearer the middle."
            );
        }
    }

    /// <summary>
    /// The columns whose coefficient in the instrument's score, or else whose difference between its arms, is over
    /// three errors.
    /// </summary>
    private static IEnumerable<DesignColumn> Predictors(Model model)
    {
        if (model.Plan.HasScore)
        {
            return model
                .Coefficients.Where(one => Math.Abs(one.Estimate) > 3 * one.StandardError)
                .Select(one => model.Plan.Frame.Design[one.Term]);
        }

        var compute = new Compute(1, default);
        var crude = ArmWeighting.Of(
            new EqualWeights(model.Sample, model.Fitted.Options, model.Fitted.Columns),
            compute
        );
        WeightCheck check = WeightCheck.Of(crude, Subgroup.All, model.Covariates.ToCompare).OfInstrument!;
        double error = Math.Sqrt(check.Arms.Sum(arm => 1 / arm.Effective));
        return check
            .Smds.Where(smd => Math.Abs(smd.Standardised) > 3 * error)
            .Select(smd => model.Covariates[smd.Column])
            .IntersectBy(model.Plan.Frame.Design.Columns.Select(column => column.Identity), column => column.Identity);
    }

    /// <summary>
    /// κ picks out the compliers, but does not balance their arms: the regression's own terms must do that.
    /// </summary>
    private static void WarnOfOmitted(ResultPart part, Warn warn)
    {
        if (!part.Model.Spec.HasInstrument)
        {
            return;
        }

        IEnumerable<DesignColumn> columns = Predictors(part.Model).Where(column => !column.IsIntercept);
        IEnumerable<string> held = part.Question.Regression!.Columns.Select(column => column.Identity);
        string[] omitted = [.. columns.ExceptBy(held, column => column.Identity).Select(column => column.Name)];
        if (omitted.Length > 0)
        {
            warn(
                "omitted-covariate",
                $"In model {part.Model.Name} the instrument depends on {Wording.List(omitted)}, "
                    + "which this regression leaves out. "
                    + "Complier weights do not balance that, so the treatment's coefficient may be confounded. "
                    + "Add it to the terms, or use late."
            );
        }
    }
}
