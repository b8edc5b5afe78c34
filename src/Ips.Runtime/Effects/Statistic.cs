namespace Ips.Runtime.Effects;

/// <summary>What the values of <c>at=</c> are.</summary>
internal enum Axis
{
    None,
    Quantiles,
    Outcomes,

    /// <summary>The outcome is then a time, and comes with an event.</summary>
    Times,

    /// <summary>The rows of a difference in differences.</summary>
    Periods,

    /// <summary>Doses, or the values of a covariate.</summary>
    Values,
}

/// <summary>A feature of a distribution. An effect contrasts it between arms.</summary>
internal abstract class Statistic
{
    /// <summary>As in "the effect on the mean".</summary>
    public abstract string Name { get; }

    public virtual Axis Axis => Axis.None;

    public virtual bool NeedsDensity => false;

    /// <summary>Whether it can be a probability, and so have odds.</summary>
    public virtual bool CanBeShare => false;

    /// <summary>
    /// Whether it is a share or an index, whose rounding is that of numbers near 1 however small it is.
    /// </summary>
    public virtual bool IsUnitless => Axis != Axis.None && CanBeShare;

    /// <summary>Whether each arm has a whole curve of shares, which <see cref="Steps"/> gives.</summary>
    public virtual bool HasSteps => false;

    public virtual bool TakesCompeting => false;

    /// <summary>Whether its name is followed by the event, as in "the risk of death", and not by the time.</summary>
    public virtual bool IsOfEvent => false;

    /// <summary>Null if its ratio has an E-value.</summary>
    public virtual string? WhyNoEValue => null;

    /// <summary>What one arm's own value is, as in "mean of wage".</summary>
    public virtual string OfArm(string outcome) => $"{Name} of {outcome}";

    /// <summary>The curve's value where it starts, and then at each jump up to its end.</summary>
    public virtual IEnumerable<(double At, double Share)> Steps(ArmDistribution arm, double start, double end) => [];

    /// <summary>A warning's text, for an outcome on which the statistic is defined but misleading.</summary>
    public virtual string? Caution(double[] outcome) => null;

    /// <summary>Throws an <see cref="IpsException"/> where the statistic is not defined.</summary>
    public abstract double Value(ArmDistribution arm, double at);

    /// <summary>
    /// Its own influence g on each row, before weighting. Null when the density that it needs is not positive.
    /// </summary>
    public abstract double[]? Influence(ArmDistribution arm, double at, double value, double bandwidth);
}
