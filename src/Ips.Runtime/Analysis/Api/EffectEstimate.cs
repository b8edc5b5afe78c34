using Ips.Runtime.Analysis.Plans;

namespace Ips;

/// <summary>
/// One model's estimate of an effect in one group, arm and point. A number that does not exist is NaN, and a warning
/// gives the reason. It is immutable.
/// </summary>
public sealed class EffectEstimate
{
    private readonly ModelEstimate one;

    internal EffectEstimate(ModelEstimate one, string outcome) => (this.one, Outcome) = (one, outcome);

    /// <summary>As <see cref="Effect.Outcome"/>, for this estimate alone.</summary>
    public string Outcome { get; }

    /// <summary>What <see cref="Group"/> is a level of, as <c>by=</c> gives it, or null.</summary>
    public string? By => one.Part.Question.By?.ToString();

    /// <summary>The model's name.</summary>
    public string Model => one.Model.Name;

    /// <summary>Whether the model's fit converged.</summary>
    public bool Converged => one.Model.Converged;

    /// <summary>The level of <c>by=</c>, a cell's cohort, or null.</summary>
    public string? Group => one.GroupOrCohort;

    /// <summary>With more than two arms, the one that is set against the control. Otherwise null.</summary>
    public string? Arm => one.Arm;

    /// <summary>The quantile, outcome value or time. Null for an effect that is one number.</summary>
    public double? At => one.At;

    /// <summary>
    /// <see cref="Treated"/> less <see cref="Control"/>, or the ratio that <c>contrast=</c> asks for.
    /// </summary>
    public double Estimate => one.Value;

    /// <summary>The statistic with treatment: under <see cref="Arm"/>, if there are several.</summary>
    public double Treated => one.Treated.Value;

    /// <summary>The statistic without treatment.</summary>
    public double Control => one.Control.Value;

    /// <summary>
    /// From the influence function or the bootstrap. For a ratio, the estimate times the error of its logarithm.
    /// </summary>
    public double StandardError => one.StandardError;

    /// <summary>That of <see cref="Treated"/>.</summary>
    public double TreatedStandardError => one.Treated.StandardError;

    /// <summary>That of <see cref="Control"/>.</summary>
    public double ControlStandardError => one.Control.StandardError;

    /// <summary>The lower end of the interval, or with <c>band=uniform</c> of the band.</summary>
    public double Lower => one.Lower;

    /// <summary>The upper end.</summary>
    public double Upper => one.Upper;

    /// <summary>Those of the interval and the p-value: infinite unless there are strata or imputed copies.</summary>
    public double DegreesOfFreedom => one.Row.Degrees;

    /// <summary>The two-sided p-value of no effect at this point.</summary>
    public double P => one.P;

    /// <summary>With <c>band=uniform</c>, the p-value of no effect at any point of this curve.</summary>
    public double NoEffectP => one.NoEffectP;

    /// <summary>
    /// With <c>band=uniform</c>, <c>curve=</c> or a dose, the p-value of the same effect at all points of this curve.
    /// </summary>
    public double ConstantEffectP => one.ConstantEffectP;

    /// <summary>
    /// On the overall row of an event study, the p-value of no effect in the periods before treatment.
    /// </summary>
    public double PretrendP => one.Row.PretrendP;

    /// <summary>With <c>by=</c>, the p-value of the same effect in all groups, for this arm and point.</summary>
    public double EqualGroupsP => one.Row.EqualGroupsP;

    /// <summary>
    /// With more than two arms, the p-value of the same value in all of them, for this group and point.
    /// </summary>
    public double EqualArmsP => one.Row.EqualArmsP;

    /// <summary>The effective size of the treated arm, under the weights of this estimate.</summary>
    public double EffectiveTreated => one.Check.Arms[one.Row.Key.Arm].Effective;

    /// <summary>That of the control arm.</summary>
    public double EffectiveControl => one.Check.Arms[0].Effective;

    /// <summary>
    /// With <c>contrast=ratio</c>, the least ratio that a hidden confounder would need with both the treatment and the
    /// outcome to explain the estimate away.
    /// </summary>
    public double EValue => one.EValue;

    /// <summary>The same for the end of the interval that is nearer no effect.</summary>
    public double EValueOfLimit => one.EValueOfLimit;

    /// <summary>
    /// The influence function ψ of <see cref="Estimate"/>, in its units: for a ratio, of the ratio and not of its
    /// logarithm. It allows for every fit behind the estimate. Empty for one that is pooled over imputed copies.
    /// </summary>
    /// <remarks>
    /// <para>
    /// Order: one value for each of <see cref="Ips.Model.TableRows"/>, also with <c>by=</c>. For difference in
    /// differences, one for each of the model's units, sorted by the unit's column.
    /// </para>
    /// <para>
    /// Scale: the estimate's error is about Σ m ψ, where m is the sampling weight over its sum, or 1/n. With T the sum
    /// of m ψ in each of G clusters (by default rows, or the units of a panel), and with no strata or bootstrap, the
    /// squared standard error is G/(G − 1) Σ (T − mean T)².
    /// </para>
    /// </remarks>
    public IReadOnlyList<double> Influence =>
        field ??= Array.AsReadOnly(Array.ConvertAll(one.Row.Influence ?? [], psi => one.Slope * psi));
}
