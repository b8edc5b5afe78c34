using Ips.Runtime.Checks;
using Ips.Runtime.Design;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>
/// One estimate by one model, as it is reported. Tables, figures, JSON, simulations and the API all read this.
/// </summary>
internal sealed class ModelEstimate(ResultPart part, EstimateRow row, ArmCount[] counts, double? truth)
{
    private const double RareRisk = 0.15;

    public ResultPart Part => part;

    public EstimateRow Row => row;

    public double? Truth => truth;

    public Model Model => part.Model;

    public string? Group => row.Key.Group;

    /// <summary>Its label, where there are more than two.</summary>
    public string? Arm => row.Key.Arm > 0 ? Model.Plan.ArmLabel(row.Key.Arm) : null;

    public string? Term => row.Key.Term;

    /// <summary>For a regression.</summary>
    public DesignColumn? Column => part.Question.Regression?.Columns.First(column => column.Name == Term);

    /// <summary>False only for a regression's term that does not hold the treatment.</summary>
    public bool IsOfTreatment => Column?.Uses(Model.Spec.Left.Names().Select(name => name.Text)) ?? true;

    public double? At => double.IsNaN(row.Key.At) ? null : row.Key.At;

    public WeightCheck Check => part.CheckOf(Group);

    /// <summary>For every arm, the control first.</summary>
    public IReadOnlyList<ArmCount> Counts => counts;

    /// <summary>The arm that is set against the control, or null for a regression with several.</summary>
    public int? TreatedArm =>
        row.Key.Arm > 0 ? row.Key.Arm
        : counts.Length == 2 ? 1
        : null;

    public double Value => Contrast.FromScale(row.Value);

    /// <summary>Of <see cref="Value"/> in the row's own value.</summary>
    public double Slope => Contrast.IsRatio ? Value : 1;

    public double StandardError => Slope * row.StandardError;

    /// <summary>Half the width of its own interval, whatever band there is, on the row's scale.</summary>
    public double Margin => Critical * row.StandardError;

    public double Critical { get; } = part.Question.Uncertainty.Critical(row.Degrees);

    /// <summary>Null where intervals are normal.</summary>
    public double? Degrees => double.IsInfinity(row.Degrees) ? null : row.Degrees;

    public double Lower => Contrast.FromScale(row.Value - HalfWidth);

    public double Upper => Contrast.FromScale(row.Value + HalfWidth);

    public double P =>
        part.Question.IsLevel ? double.NaN : Descriptive.StudentP(row.Value, row.StandardError, row.Degrees);

    public Measured Treated => row.Arms is [var treated, _] ? treated : new(double.NaN, double.NaN);

    public Measured Control => row.Arms is [_, var control] ? control : new(double.NaN, double.NaN);

    /// <summary>The level of <c>by=</c> or, for a cell of difference in differences, its cohort.</summary>
    public string? GroupOrCohort => Group ?? (part.Question.Over is null ? null : Term);

    public double NoEffectP => part.Question.IsLevel ? double.NaN : row.Band?.NoEffect ?? double.NaN;

    public double ConstantEffectP => part.Question.Curve is null ? row.Band?.ConstantEffect ?? double.NaN : row.FlatP;

    public double EValue => EValueOf(RiskRatio(row.Value));

    /// <summary>
    /// The same for the interval's end that is nearer no effect. It is 1 if the interval holds no effect.
    /// </summary>
    public double EValueOfLimit => EValueOf(RiskRatio(Math.Max(Math.Abs(row.Value) - HalfWidth, 0)));

    /// <summary>For a coefficient of Cox's model.</summary>
    public double ProportionalHazardsP => part.Details.ProportionalHazards.GetValueOrDefault(row.Key, double.NaN);

    /// <summary>The same for all the coefficients of its group together.</summary>
    public double JointHazardsP =>
        part.Details.ProportionalHazards.GetValueOrDefault(new EstimateKey(Group), double.NaN);

    private Contrast Contrast => part.Question.Contrast;

    private double HalfWidth => row.Band?.Critical * row.StandardError ?? Margin;

    /// <summary>R + √(R (R − 1)), with R the ratio or its inverse, whichever is at least 1.</summary>
    private static double EValueOf(double ratio)
    {
        double r = Math.Max(ratio, 1 / ratio);
        return r + Math.Sqrt(r * (r - 1));
    }

    /// <summary>
    /// The risk ratio that a log ratio stands for, or NaN where it has no E-value. A hazard ratio H is one if the event
    /// is rare, and otherwise near (1 − 0.5^√H) / (1 − 0.5^√(1/H)) (VanderWeele and Ding 2017).
    /// </summary>
    private double RiskRatio(double logRatio)
    {
        double ratio = Math.Exp(logRatio);
        if (!part.Details.FinalRisk.TryGetValue(new EstimateKey(Group), out double risk))
        {
            return Contrast == Contrast.Ratio && part.Question is { Statistic.WhyNoEValue: null } ? ratio : double.NaN;
        }

        bool isTreatmentAlone = Column is { Parts.Count: 1 } && IsOfTreatment;
        return !isTreatmentAlone ? double.NaN
            : risk < RareRisk ? ratio
            : (1 - Math.Pow(0.5, Math.Sqrt(ratio))) / (1 - Math.Pow(0.5, Math.Sqrt(1 / ratio)));
    }
}
