using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Weighting;

/// <summary>
/// All that an estimate needs of a model: a weight for each row, and a way to fit it again on other rows.
/// </summary>
internal abstract class WeightFit
{
    public abstract Sample Sample { get; }

    public abstract ScoreOptions Options { get; }

    public abstract UsableColumns Columns { get; }

    /// <summary>The population of its own weights.</summary>
    public Population Population => Sample.Instrument is null ? Options.Target : Population.Compliers;

    public virtual int Steps => 0;

    /// <summary>Whether it made the distance Q of its weight function small.</summary>
    public virtual bool UsesKernel => false;

    /// <summary>Whether <c>cap=</c> cuts each arm at its own quantile, and not all the rows at one.</summary>
    public virtual bool IsCappedByArm => true;

    /// <summary>Null on an exact path.</summary>
    public virtual Approximation? Approximation => null;

    /// <summary>Null for weights that come from no single score.</summary>
    public virtual ScoreFit? Score => null;

    public virtual bool Converged => true;

    /// <summary>
    /// Each row's weight a in its own arm, before normalising. With an instrument, the arms are its own.
    /// </summary>
    public abstract RowVariable InOwnArm(Population population, Compute compute);

    /// <summary>
    /// With the choices of the first fit, and no influence function. It throws where the draw allows no fit.
    /// </summary>
    public abstract WeightFit Refit(Resample draw, Compute compute);
}
