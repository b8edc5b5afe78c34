using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Effects;

/// <summary>
/// The effect along a covariate (Semenova and Chernozhukov 2021). Each row has Γ_a = μ_a + w_a (Y − μ_a), and an
/// arm's curve is the regression of its Γ on the terms.
/// </summary>
internal sealed record EffectCurveRequest(EffectRequest Effect, Regressors Terms, double[] At, Matrix TermsAt)
    : CurveRequest(Effect.Outcome, Terms, At, TermsAt)
{
    private delegate Estimate Combination(double[] ofCoefficients, bool ifFlat);

    public override Matrix[] Columns => [.. Effect.Columns, .. Terms.Design.SortKeys];

    public override EffectCurveRequest Take(int[] rows) =>
        (EffectCurveRequest)base.Take(rows) with
        {
            Effect = Effect.Take(rows),
        };

    public override IEnumerable<Quantity> Quantities(ArmWeighting weighting, FitDetails details, Compute compute)
    {
        double[] mass = weighting.Sample.Mass;
        DoublyRobustMean? robust = Effect.Adjust is null
            ? null
            : new DoublyRobustMean(weighting, Outcome, Effect.Adjust, compute);
        Basis basis = Terms.Whiten(mass, "the curve", compute);
        var y = RowVariable.Fixed(Outcome);

        // A combination a of the coefficients is E[ℓ Γ], where ℓ = a' E[A A']⁻¹ A.
        Combination Curve(int arm)
        {
            Weights weights = weighting.UsableArm(arm, Subgroup.All);
            RowVariable mu = robust?.Prediction(arm) ?? RowVariable.Constant(weights.Average(y), mass);
            RowVariable gamma = mu + weights.AsVariable(mass) * (y - mu);
            double[] whitened = compute.Cross(basis.Columns, Vectors.Times(mass, gamma.Values));
            double[] aboutCurve = [.. gamma.Values];
            Vectors.AddTo(aboutCurve, compute.Times(basis.Columns, whitened), -1);
            double[] aboutMean = Vectors.Shifted(gamma.Values, -Vectors.Dot(mass, gamma.Values));
            return (combination, ifFlat) =>
            {
                double[] onBasis = compute.Cross(basis.Transform, combination);
                return new Estimate(Vectors.Dot(onBasis, whitened), () =>
                {
                    double[] loadings = compute.Times(basis.Columns, onBasis),
                        influence = Vectors.Times(loadings, ifFlat ? aboutMean : aboutCurve);
                    gamma.AddFitted(loadings, influence);
                    return influence;
                });
            };
        }

        (Combination control, Combination treated) = (Curve(0), Curve(1));
        Estimate Slope(int j)
        {
            double[] only = Vectors.Build(Terms.Names.Count, k => k == j ? 1 : 0);
            return treated(only, ifFlat: true) - control(only, ifFlat: true);
        }

        if (details.IsWanted && robust is not null)
        {
            (details.Explained, details.AliasedTerms) = (robust.Explained(), [.. robust.AliasedTerms()]);
        }

        return At.Select(
                (at, point) =>
                    Quantity.Comparing(
                        new EstimateKey(Arm: 1, At: at),
                        treated(Point(point), ifFlat: false),
                        control(Point(point), ifFlat: false),
                        Contrast.Difference
                    )
            )
            .Concat(Slopes(Subgroup.All, Slope, Vectors.Largest(Outcome)));
    }
}
