using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>A moment of CBPS: x times a number on each row, which is (T − p) × <see cref="Factor"/>.</summary>
internal abstract class Moment
{
    public static Moment LikelihoodScore { get; } = new LikelihoodMoment();

    /// <summary>a₁ − a₀, which is T/p − (1 − T)/(1 − p) for everyone.</summary>
    public static Moment Balance(Population population) => new BalanceMoment(population);

    /// <summary>The number on each row, its slope in η, and a way to get its curve.</summary>
    public abstract (double[] Values, double[] Slopes, Func<double[]> Curves) At(TwoArmScore score, Compute compute);

    public abstract double Factor(TwoArmScore score, int row);

    private static double Variance(TwoArmScore score, int row) => score.Probability(row, 0) * score.Probability(row, 1);

    private sealed class LikelihoodMoment : Moment
    {
        public override (double[], double[], Func<double[]>) At(TwoArmScore score, Compute compute) =>
            (score.Score, score.ScoreSlope, () => Vectors.Build(score.Score.Length, score.ScoreCurve));

        public override double Factor(TwoArmScore score, int row) => score.Density(row) / Variance(score, row);
    }

    private sealed class BalanceMoment(Population population) : Moment
    {
        public override (double[], double[], Func<double[]>) At(TwoArmScore score, Compute compute)
        {
            var gap = ScoreFunction.Of(score, (p, arm) => (2 * arm - 1) * population.Weight(p, arm), compute);
            return (gap.Values, gap.Slopes[0], () => gap.Curves(0, 0));
        }

        public override double Factor(TwoArmScore score, int row) =>
            population.Tilt([score.Probability(row, 0), score.Probability(row, 1)]).Value / Variance(score, row);
    }
}
