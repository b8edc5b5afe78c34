using Ips.Runtime.Numerics;

namespace Ips.Runtime.Effects;

/// <summary>One effect for one model, in numbers.</summary>
/// <param name="Estimand">What to estimate.</param>
/// <param name="Outcome">On the model's rows.</param>
/// <param name="At">The points of a curve. A statistic with none has the one point NaN.</param>
internal sealed record EffectRequest(Estimand Estimand, double[] Outcome, double[] At)
{
    public double Level { get; init; } = 0.95;

    public double Trim { get; init; }

    public Func<double[], double> Bandwidth { get; init; } = Effects.Bandwidth.Rules["nrd0"];

    public bool Uniform { get; init; }

    /// <summary>The number of bootstrap draws, or 0 for errors from the influence function.</summary>
    public int Draws { get; init; }

    public long Seed { get; init; } = 1;

    /// <summary>The outcome model's design, for the doubly robust mean.</summary>
    public Matrix? Adjust { get; init; }

    public EffectRequest Take(int[] rows) =>
        this with
        {
            Outcome = Vectors.Take(Outcome, rows),
            Adjust = Adjust?.TakeRows(rows),
        };
}
