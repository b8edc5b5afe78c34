using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using MathNet.Numerics.RootFinding;

namespace Ips.Runtime.Effects;

/// <summary>
/// Bounds on a difference in means when a hidden confounder may change each row's odds by a factor z between 1/Γ and Γ
/// (Tan 2006; Zhao, Small and Bhattacharya 2019). A row's weight is then 1 + z × odds, without the 1 if the
/// population is the other arm, and without the odds if it is the row's own.
/// </summary>
internal sealed class HiddenBias(ScoreFit fit, EffectRequest request)
{
    private const double LargestGamma = 1e6;

    private readonly Arm control = new(fit, request, 0);
    private readonly Arm treated = new(fit, request, 1);

    public (double Low, double High) Bounds(double gamma) =>
        (
            treated.Extreme(gamma, -1) - control.Extreme(gamma, 1),
            treated.Extreme(gamma, 1) - control.Extreme(gamma, -1)
        );

    /// <summary>
    /// The Γ at which a bound reaches zero. Infinite if none does, as when the arms' outcomes do not overlap.
    /// </summary>
    public double GammaAtZero()
    {
        double estimate = Bounds(1).Low;
        int sign = Math.Sign(estimate);
        double Nearer(double logGamma) =>
            (treated.Extreme(Math.Exp(logGamma), -sign) - control.Extreme(Math.Exp(logGamma), sign)) / estimate;

        if (sign == 0 || !(Nearer(0) > 0))
        {
            return 1;
        }

        double most = Math.Log(LargestGamma);
        return Nearer(most) > 0 ? double.PositiveInfinity : Math.Exp(Bisection.FindRoot(Nearer, 0, most, 1e-10, 200));
    }

    private sealed class Arm
    {
        /// <summary>By increasing outcome. The two parts of each weight include the row's mass.</summary>
        private readonly double[] outcomes,
            steady,
            odds;

        public Arm(ScoreFit fit, EffectRequest request, int arm)
        {
            (Sample sample, double trim, int? own) = (fit.Sample, request.Filter.Trim, request.Population.OwnArm);
            int[] rows = Vectors.Where(sample.Count, i =>
                sample.Treatment[i] == arm && (trim == 0 || fit.Values.IsWithin(i, trim))
            );
            outcomes = Vectors.Take(request.Outcome, rows);
            Array.Sort(outcomes, rows);
            steady = Array.ConvertAll(rows, i => own is null || own == arm ? sample.Mass[i] : 0);
            odds = Array.ConvertAll(rows, i => own == arm ? 0 : sample.Mass[i] * fit.Values.Odds[i]);
            if (!(Vectors.Sum(steady) + Vectors.Sum(odds) > 0))
            {
                throw new IpsException($"No row of the {sample.ArmNames[arm]} arm has weight. Lower trim=.");
            }
        }

        /// <summary>
        /// The highest mean, or with a sign of −1 the lowest: z is Γ on one side of the best cut, and 1/Γ on the other.
        /// </summary>
        public double Extreme(double gamma, int sign)
        {
            double total = Vectors.Dot(steady, outcomes) + Vectors.Dot(odds, outcomes) / gamma;
            double weight = Vectors.Sum(steady) + Vectors.Sum(odds) / gamma;
            for (int step = 0; step < outcomes.Length; step++)
            {
                // Raising a row's weight helps for as long as its outcome lies beyond the mean.
                int i = sign > 0 ? outcomes.Length - 1 - step : step;
                if (sign * (outcomes[i] * weight - total) <= 0)
                {
                    break;
                }

                double added = (gamma - 1 / gamma) * odds[i];
                (total, weight) = (total + added * outcomes[i], weight + added);
            }

            return total / weight;
        }
    }
}
