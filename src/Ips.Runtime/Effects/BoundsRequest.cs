using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Effects;

/// <summary>The low and then the high bound on an effect, at each strength Γ of a hidden confounder.</summary>
internal sealed record BoundsRequest(EffectRequest Effect, double[] Gammas)
    : EstimateRequest(Effect.Outcome, Effect.Population)
{
    public override Matrix[] Columns => Effect.Columns;

    public override BoundsRequest Take(int[] rows) => this with { Effect = Effect.Take(rows) };

    public override IEnumerable<Quantity> Quantities(ArmWeighting weighting, FitDetails details, Compute compute)
    {
        var bias = new HiddenBias(weighting.Fit.Score!, Effect);
        details.GammaZero = details.IsWanted ? bias.GammaAtZero() : double.NaN;
        foreach (double gamma in Gammas)
        {
            Quantity Bound(string name, double value) =>
                new(new EstimateKey(Term: name, At: gamma), Estimate.WithNoInfluence(value), 0);

            (double low, double high) = bias.Bounds(gamma);
            yield return Bound("low", low);
            yield return Bound("high", high);
        }
    }
}
