using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>A symmetric link p = F(η). Nothing subtracts p from 1: the other side is F(−η).</summary>
internal abstract class Link
{
    public static Link Logit { get; } = new LogitLink();

    public static Link Probit { get; } = new ProbitLink();

    public abstract string Name { get; }

    public abstract double Probability(double index);

    /// <summary>The odds F(−η)/F(η) against the outcome, and the first three derivatives of log F(η).</summary>
    public abstract (double Odds, double First, double Second, double Third) Evaluate(double index);

    private sealed class LogitLink : Link
    {
        public override string Name => "logit";

        public override double Probability(double index) => 1 / (1 + Math.Exp(-index));

        public override (double Odds, double First, double Second, double Third) Evaluate(double index)
        {
            double odds = Math.Exp(Math.Min(-index, 700)),
                p = 1 / (1 + odds),
                other = odds * p;
            return (odds, other, -p * other, p * other * (p - other));
        }
    }

    private sealed class ProbitLink : Link
    {
        public override string Name => "probit";

        public override double Probability(double index) => Descriptive.NormalCdf(index);

        public override (double Odds, double First, double Second, double Third) Evaluate(double index)
        {
            index = Math.Max(index, -37);
            double p = Probability(index),
                first = Descriptive.NormalDensity(index) / p,
                second = -first * (first + index);
            return (Probability(-index) / p, first, second, (-second * ((2 * first) + index)) - first);
        }
    }
}
