using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Checks;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>
/// <c>dose=true</c>: one weight for each row, under which the dose should be independent of the covariates.
/// </summary>
internal sealed class DoseStudy : Study
{
    public DoseStudy(ModelPlan plan, Scope scope, IEnumerable<Statement> effects)
        : base(plan)
    {
        Frame = new ModelFrame(
            Spec,
            scope,
            effects,
            new FrameRules { Treatment = rows => Arms.One(Spec.Left.ToString(), rows.Table!.RowCount) }
        );
        Covariate.RequireFinite(Frame.Scope.Rows(Spec.Left), Spec.Left.ToString(), Spec.Left, Frame.Scope);
        Dose = Frame.Scope.Numbers(Spec.Left, "A dose");
        MissingCodes.Warn([Spec.Left], Frame.Scope);
        int values = Dose.Distinct().Take(3).Count();
        if (values < 3)
        {
            throw Evaluator.Mistake(
                $"The dose {Spec.Left} has only {Wording.Count(values, "value")}. "
                    + "Remove dose=true to compare two arms.",
                Spec.Left
            );
        }

        double[] sorted = [.. Dose];
        Array.Sort(sorted);
        DoseWarnings.OfHeap(sorted, Spec.Left, scope.Warn);
        Sample = SurveySample(scope) with { Dose = Dose };
        RequireCovariates(scope.Warn);
        RepeatedRows.OfModel(Frame, scope.Table!, scope.Warn);
    }

    public override ModelFrame Frame { get; }

    public override Sample Sample { get; }

    public double[] Dose { get; }

    public override bool HasScore => false;

    public override string Shown => "The doses and their weights";

    public override string Coding =>
        $"Dose: {Spec.Left}, from {Wording.Number(Dose.Min(), 4)} to {Wording.Number(Dose.Max(), 4)}.";

    public override WeightFit Fit(KernelCache kernels, Compute compute) =>
        Plan.Method.Fit(Sample, Plan.Options, kernels, compute);

    public override Inquiry Inquire(EffectPlan effect) => CurveInquiries.OfResponse(effect, Plan, Dose);

    /// <summary>A column's correlation with the dose, under some shares of the rows.</summary>
    public double Correlation(BalanceColumn column, double[] shares)
    {
        ReadOnlySpan<double> x = column.Values;
        ((double meanX, double varianceX), (double meanDose, double varianceDose)) = (
            Descriptive.Moments(x, shares),
            Descriptive.Moments(Dose, shares)
        );
        double covariance = 0;
        for (int row = 0; row < x.Length; row++)
        {
            covariance += shares[row] * (x[row] - meanX) * (Dose[row] - meanDose);
        }

        return Comparison.WithoutRounding(varianceX, meanX) > 0
            ? covariance / Math.Sqrt(varianceX * varianceDose)
            : double.NaN;
    }

    public override void WarnOfWeights(ResultPart part, Warn warn) => DoseWarnings.OfWeights(this, part, warn);

    public override IEnumerable<string> Facts(Model model) =>
        [$"{Coding} Effective rows: {Digits.Fixed(model.ArmSizes[0].Effective, 0)}."];
}
