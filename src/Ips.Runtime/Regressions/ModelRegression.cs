using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Regressions;

/// <summary>A coefficient. <paramref name="At"/> is its quantile, or NaN.</summary>
internal sealed record RegressionPoint(double At, string Term, double Estimate, double StandardError);

/// <summary>One regression under one model's weights: its coefficients, by quantile and then by term.</summary>
internal sealed record ModelRegression(
    RegressionRequest Request,
    IReadOnlyList<RegressionPoint> Points,
    Bootstrap? Bootstrap
)
{
    /// <summary>Of the coefficients, in their order.</summary>
    public required Matrix Covariance { get; init; }

    public static ModelRegression Of(
        ArmWeighting weighting,
        RegressionRequest request,
        Repeater repeater,
        Compute compute
    )
    {
        double[] Redo(ScoreFit fit, int[] rows, Compute serial)
        {
            RegressionRequest drawn = request.Take(rows);
            return
            [
                .. Coefficients(new ArmWeighting(fit, drawn.Population, drawn.Filter, serial), drawn, serial)
                    .Select(one => one.Value),
            ];
        }

        Estimate[] estimates = Coefficients(weighting, request, compute);
        Bootstrap? bootstrap =
            request.Uncertainty.Draws == 0
                ? null
                : Bootstrap.Of(weighting.Fit, request.Uncertainty, request.Columns, Redo, repeater, compute);
        Sample sample = weighting.Sample;
        Matrix covariance = bootstrap?.Covariance(Vectors.Indices(estimates.Length), compute)
            ?? sample.Clusters.Covariance(Array.ConvertAll(estimates, one => one.Influence!), sample.Mass, compute);

        double[] noise = Noise(request);
        double Error(int j) => Math.Sqrt(covariance[j, j]) is var error && error > noise[j % noise.Length] ? error : 0;

        var places = (request.Quantiles ?? [double.NaN]).SelectMany(at =>
            request.Names.Select(term => (At: at, Term: term))
        );
        RegressionPoint[] points =
        [
            .. places.Select((place, j) => new RegressionPoint(place.At, place.Term, estimates[j].Value, Error(j))),
        ];
        return new ModelRegression(request, points, bootstrap) { Covariance = covariance };
    }

    /// <summary>Conditional quantiles have no influence function here: their errors come from the bootstrap.</summary>
    public static Estimate[] Coefficients(ArmWeighting weighting, RegressionRequest request, Compute compute)
    {
        RowVariable v =
            weighting.IsForCompliers && request.Quantiles is not null
                ? ProjectedKappa.Of(weighting, request.Outcome, compute)
                : weighting.Pooled();
        double[] weights = Vectors.Times(weighting.Sample.Mass, v.Values);
        if (request.Quantiles is { } quantiles)
        {
            double[][] fits = QuantileRegression.Fit(request.Terms, request.Outcome, weights, quantiles, compute);
            return [.. fits.SelectMany(fit => fit).Select(value => new Estimate(value, () => null))];
        }

        IRegressionFit fit = request.Events is { } events
            ? new Cox(request.Terms, request.Outcome, events, weights, compute)
            : new Glm(request.Terms, request.Outcome, weights, request.Family, "the regression", compute);
        var own = new Lazy<Matrix>(fit.OwnInfluence);
        return
        [
            .. fit.Coefficients.Select(
                (value, j) => new Estimate(value, () => v.InfluenceOf(own.Value.Column(j).ToArray()))
            ),
        ];
    }

    /// <summary>For each term, the error that rounding or the solver leaves of zero. Dividing by it would give a false p-value.</summary>
    private static double[] Noise(RegressionRequest request)
    {
        bool hasUnits = request.Family == Family.Gaussian && request.Events is null;
        double ofIndex = 1e-13 * (hasUnits ? request.Outcome.Max(Math.Abs) : 1);
        ofIndex += request.Quantiles is null ? 0 : 1e-9 * Descriptive.StandardDeviation(request.Outcome);
        Matrix design = request.Terms.Design;
        int first = design.Columns - request.Names.Count;
        return Vectors.Build(request.Names.Count, j => ofIndex / design.Column(first + j).ToArray().Max(Math.Abs));
    }
}
