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

    public double Lower => Contrast.FromScale(row.Value - HalfWidth);

    public double Upper => Contrast.FromScale(row.Value + HalfWidth);

    public double P => Descriptive.NormalP(row.Value, row.StandardError);

    public Measured Treated => row.Arms[0];

    public Measured Control => row.Arms[1];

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

    private double HalfWidth => (row.Band?.Critical ?? part.Question.Uncertainty.Critical) * row.StandardError;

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
            return Contrast == Contrast.Ratio && part.Question.Statistic?.WhyNoEValue is null ? ratio : double.NaN;
        }

        bool isOfTreatment =
            Column is { Parts.Count: 1 } column && column.Uses(Model.Spec.Left.Names().Select(name => name.Text));
        return !isOfTreatment ? double.NaN
            : risk < RareRisk ? ratio
            : (1 - Math.Pow(0.5, Math.Sqrt(ratio))) / (1 - Math.Pow(0.5, Math.Sqrt(1 / ratio)));
    }
}
