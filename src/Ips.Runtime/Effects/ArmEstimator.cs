using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Effects;

/// <summary>One arm's side of an effect: θ_d and its influence ψ_d. Every estimand takes this path.</summary>
internal sealed class ArmEstimator
{
    private readonly ScoreFit fit;
    private readonly Statistic statistic;
    private readonly Compute compute;
    private readonly ArmDistribution distribution;
    private readonly OutcomeModel? regression;

    public ArmEstimator(ScoreFit fit, EffectRequest request, bool treated, Compute compute)
    {
        (this.fit, statistic, this.compute) = (fit, request.Estimand.Statistic, compute);
        var weights = new Weights(request.Estimand.Population.Arm(treated), fit.Values, request.Trim);
        if (!Array.TrueForAll(weights.Values, double.IsFinite))
        {
            string fix =
                request.Trim > 0
                    ? "Lower trim=."
                    : "Check the overlap of the arms and, with an instrument, that it moves the treatment.";
            throw new IpsException(
                $"The weights of the {(treated ? "treated" : "control")} arm sum to zero or overflow, so they give no estimate. {fix}"
            );
        }

        regression = request.Adjust is null
            ? null
            : new OutcomeModel(request.Adjust, request.Outcome, fit.Sample, treated, compute);
        distribution = new ArmDistribution(regression?.Residuals ?? request.Outcome, weights, fit.Sample, treated);
    }

    private double Offset => regression?.Mean ?? 0;

    public double Value(double at) => statistic.Value(distribution, at) + Offset;

    /// <summary>ψ = w g + l' E[g ∂a/∂β] / E[a], or null where the statistic has no influence function.</summary>
    public double[]? Influence(double at, double value, double bandwidth)
    {
        if (statistic.Influence(distribution, at, value - Offset, bandwidth) is not { } own)
        {
            return null;
        }

        Weights weights = distribution.Weights;
        double[] gradient = compute.Cross(
            fit.Values.Model.Columns,
            Vectors.Times(Vectors.Times(fit.Sample.Mass, weights.Slope), own)
        );
        double[] influence = Vectors.Times(weights.Values, own);
        Vectors.AddTo(influence, compute.Times(fit.Influence, gradient), 1);
        regression?.AddInfluence(influence, weights.Values);
        return influence;
    }
}
