using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Effects;

/// <summary>One regression for one model, in numbers.</summary>
/// <param name="Terms">The right side.</param>
/// <param name="Outcome">On the model's rows, with 0 where it is missing. For Cox's model, the times.</param>
/// <param name="Population">Whom the weights imitate.</param>
internal sealed record RegressionRequest(Regressors Terms, double[] Outcome, Population Population)
    : EstimateRequest(Outcome, Population)
{
    public Family Family { get; init; } = Family.Gaussian;

    /// <summary>
    /// For conditional quantiles. They have no influence function here: their errors come from the bootstrap.
    /// </summary>
    public double[]? Quantiles { get; init; }

    /// <summary>The columns that get a coefficient. Cox's model has no intercept.</summary>
    public IReadOnlyList<string> Names => Events is null ? Terms.Names : [.. Terms.Names.Skip(1)];

    public override Matrix[] Columns =>
        [Matrix.Over(Outcome), Terms.Design, Matrix.Over(Events ?? Outcome), .. Filter.Columns];

    public override RegressionRequest Take(int[] rows) =>
        (RegressionRequest)base.Take(rows) with
        {
            Terms = Terms.Take(rows),
        };

    /// <summary>The coefficients, by quantile and then by term.</summary>
    public override IEnumerable<Quantity> Quantities(ArmWeighting weighting, FitDetails details, Compute compute)
    {
        Estimate[] coefficients = Coefficients(weighting, compute);
        IReadOnlyList<string> names = Names;
        bool hasUnits = Family == Family.Gaussian && Events is null;
        double size = hasUnits ? Vectors.Largest(Outcome) : 1,
            slack = 0;
        if (Quantiles is not null && details.IsWanted)
        {
            (double centre, double spread) = Descriptive.Middle(OutcomesOf(Subgroup.All));
            (size, slack) = (Math.Abs(centre), 1e-9 * spread);
        }

        foreach ((int j, Estimate coefficient) in coefficients.Index())
        {
            (int point, int term) = Math.DivRem(j, names.Count);
            double reach = Vectors.Largest(Terms.Design.Column(Terms.Names.Count - names.Count + term));
            var key = new EstimateKey(Term: names[term], At: Quantiles?[point] ?? double.NaN);
            yield return new Quantity(key, coefficient, size / reach) { Slack = slack / reach };
        }
    }

    private Estimate[] Coefficients(ArmWeighting weighting, Compute compute)
    {
        RowVariable v =
            weighting.IsForCompliers && Quantiles is not null
                ? ProjectedKappa.Of(weighting, Outcome, compute)
                : weighting.Pooled();
        double[] weights = Vectors.Times(weighting.Sample.Mass, v.Values);
        if (Quantiles is not null)
        {
            double[][] fits = QuantileRegression.Fit(Terms, Outcome, weights, Quantiles, compute);
            return [.. fits.SelectMany(fit => fit).Select(value => new Estimate(value, () => null))];
        }

        IRegressionFit fit = Events is not null
            ? new Cox(Terms, Outcome, Events, weights, compute)
            : new Glm(Terms, Outcome, weights, Family, "the regression", compute);
        var own = new Lazy<Matrix>(fit.OwnInfluence);
        return
        [
            .. fit.Coefficients.Select(
                (value, j) => new Estimate(value, () => v.InfluenceOf(own.Value.Column(j).ToArray()))
            ),
        ];
    }
}
