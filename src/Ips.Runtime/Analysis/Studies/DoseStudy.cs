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
    /// <summary>A dose with this share of the rows, and three times that of any other, is a kind apart.</summary>
    private const double Heap = 0.15;

    /// <summary>Rows within this many standard deviations of a dose are near it.</summary>
    private const double Near = 0.25;

    private const double FewNear = 10,
        LargeCorrelation = 0.15;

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
        KeyValuePair<double, int>[] commonest =
        [
            .. Dose.CountBy(dose => dose).OrderByDescending(use => use.Value).Take(3),
        ];
        if (commonest.Length < 3)
        {
            throw Evaluator.Mistake(
                $"The dose {Spec.Left} has only {Wording.Count(commonest.Length, "value")}. Remove dose=true to compare two arms.",
                Spec.Left
            );
        }

        if (commonest[0].Value > Heap * Dose.Length && commonest[0].Value > 3 * commonest[1].Value)
        {
            string value = Wording.Number(commonest[0].Key);
            scope.Warn(
                "dose-heap",
                $"{Digits.Percent(commonest[0].Value / (double)Dose.Length, 0)} of the rows have the dose {value}, which one smooth curve will not follow. That is two questions: "
                    + $"compare {Spec.Left} != {value} as two arms, and fit the dose with subset={Spec.Left} != {value}."
            );
        }

        Sample = SurveySample(scope) with { Dose = Dose };
        RequireCovariates(scope.Warn);
        WarnOfRepeatedUnits(scope.Warn);
    }

    public override ModelFrame Frame { get; }

    public override Sample Sample { get; }

    public double[] Dose { get; }

    public override bool HasScore => false;

    public override string Coding =>
        $"Dose: {Spec.Left}, from {Wording.Number(Dose.Min(), 4)} to {Wording.Number(Dose.Max(), 4)}.";

    public override WeightFit Fit(KernelCache kernels, Compute compute) =>
        Plan.Method.Fit(Sample, Plan.Options, kernels, compute);

    public override Inquiry Inquire(EffectPlan effect) => CurveInquiries.OfResponse(effect, Plan, Dose);

    /// <summary>A column's correlation with the dose, under some shares of the rows.</summary>
    public double Correlation(BalanceColumn column, double[] shares)
    {
        Span<double> x = column.Values.Column(0);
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

    public override void WarnOfWeights(ResultPart part, Warn warn)
    {
        WeightWarnings.WarnOfThinArms(part.Model, part.Checks, _ => "Use moments=1, cap=0.99 or fewer terms.", warn);
        double[] shares = part
            .Request.Weighting(part.Model.Fitted, new Compute(1, default))
            .Arm(0, Subgroup.All)
            .Shares;
        double chance = 2 / Math.Sqrt(part.Checks.Sum(check => check.Arms[0].Effective));
        var correlations = part.Model.Covariates.ToCompare.Select(column =>
            (column.Name, Size: Correlation(column, shares))
        );
        if (
            Spec.Method != ScoreMethod.None
            && correlations
                .Where(one => Math.Abs(one.Size) > Math.Max(LargeCorrelation, chance))
                .OrderByDescending(one => Math.Abs(one.Size))
                .ToArray()
                is [var (name, size), ..]
        )
        {
            warn(
                "imbalance",
                $"With model {part.Model.Name}, the weights leave {name} with a correlation of {Digits.Fixed(size, 2)} with the dose, so the estimate may be confounded. Use method=entropy, with no cap=."
            );
        }

        double reach = Near * Descriptive.StandardDeviation(Dose);
        double EffectiveNear(double dose)
        {
            double[] near = Vectors.Take(
                shares,
                Vectors.Where(Dose.Length, row => Math.Abs(Dose[row] - dose) <= reach)
            );
            return Vectors.Sum(near) > 0 ? Math.Pow(Vectors.Sum(near) / Vectors.Norm(near), 2) : 0;
        }

        IEnumerable<double> asked = part.Question.Curve is null
            ? []
            : part.Question.At.Concat(part.Question.Reference is { } reference ? [reference] : []);
        if (
            asked.Where(dose => EffectiveNear(dose) < FewNear).Select(dose => Wording.Number(dose, 4)).ToArray()
            is [_, ..] sparse
        )
        {
            warn(
                "sparse-dose",
                $"With model {part.Model.Name}, under {FewNear} effective rows lie near the dose {Wording.List(sparse)}, so the curve there comes from its form "
                    + "and not from data. Give doses in at= where more rows are."
            );
        }
    }

    public override IEnumerable<string> Facts(Model model) =>
        [$"{Coding} Effective rows: {Digits.Fixed(model.ArmSizes[0].Effective, 0)}."];
}
