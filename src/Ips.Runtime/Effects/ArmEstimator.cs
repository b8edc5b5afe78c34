using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Effects;

/// <summary>Gives each arm's own value θ_a, with its influence.</summary>
internal abstract class ArmEstimator
{
    public static ArmEstimator Of(ArmWeighting weighting, EffectRequest request, Compute compute) =>
        request.Adjust switch
        {
            null => new WeightedStatistic(weighting, request),
            CrossFittedModel model when weighting.IsForCompliers => new CrossFittedCompliers(
                weighting,
                request,
                model,
                compute
            ),
            var model when weighting.IsForCompliers => new DoublyRobustCompliers(
                weighting,
                request.Outcome,
                model,
                compute
            ),
            var model => new DoublyRobustMean(weighting, request.Outcome, model, compute),
        };

    /// <summary>The troubles of the arms that have been estimated.</summary>
    public List<(string Code, string Message)> Cautions { get; } = [];

    /// <summary>θ_a as a function of the point.</summary>
    public abstract Func<double, Estimate> Arm(int arm, Subgroup group);

    /// <summary>That of the density in a quantile's error. NaN when there is none.</summary>
    public virtual double Bandwidth(Subgroup group) => double.NaN;

    /// <summary>
    /// The out-of-fold R² of a cross-fitted learner and of a linear model, once the arms are estimated.
    /// </summary>
    public virtual (double Learner, double Linear)? Explained() => null;

    /// <summary>The terms that an arm's outcome model had to leave out, once the arms are estimated.</summary>
    public virtual IEnumerable<string> AliasedTerms() => [];
}
