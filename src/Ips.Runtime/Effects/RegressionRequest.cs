using Ips.Lang.Diagnostics;
using Ips.Runtime.Events;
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

    /// <summary>What is added to the linear predictor.</summary>
    public double[]? Offset { get; init; }

    /// <summary>For Cox's model, each row's stratum.</summary>
    public int[]? Strata { get; init; }

    public bool IsEfron { get; init; }

    /// <summary>The columns that get a coefficient. Cox's model has no intercept.</summary>
    public IReadOnlyList<string> Names => FollowUp is null ? Terms.Names : [.. Terms.Names.Skip(1)];

    public override Matrix[] Columns =>
        [
            Matrix.Over(Outcome),
            .. Terms.Design.SortKeys,
            Matrix.Over(FollowUp?.Event ?? Outcome),
            .. Filter.Columns,
            .. LaterColumns,
            Matrix.Over(Offset ?? Outcome),
            .. new[] { Strata, Groups?.OfRow }.OfType<int[]>().Select(Matrix.Over),
        ];

    public override RegressionRequest Take(int[] rows) =>
        (RegressionRequest)base.Take(rows) with
        {
            Terms = Terms.Take(rows),
            Offset = Offset is null ? null : Vectors.Take(Offset, rows),
            Strata = Strata is null ? null : Vectors.Take(Strata, rows),
        };

    /// <summary>The coefficients, by group, quantile and then term.</summary>
    public override IEnumerable<Quantity> Quantities(ArmWeighting weighting, FitDetails details, Compute compute)
    {
        RowVariable v =
            weighting.IsForCompliers && Quantiles is not null
                ? ProjectedKappa.Of(weighting, Outcome, compute)
                : weighting.Pooled();
        IReadOnlyList<string> names = Names;
        double size = Family == Family.Gaussian && FollowUp is null ? Vectors.Largest(Outcome) : 1,
            slack = 0;
        if (Quantiles is not null && details.IsWanted)
        {
            (double centre, double spread) = Descriptive.Middle(OutcomesOf(Subgroup.All));
            (size, slack) = (Math.Abs(centre), 1e-9 * spread);
        }

        double[] reaches = Vectors.Build(names.Count, term =>
            Terms.Design.Largest(Terms.Names.Count - names.Count + term)
        );
        foreach (Subgroup group in Groups.Each(Groups))
        {
            foreach (
                (int j, Estimate coefficient) in InGroup(group, v, weighting.Sample.Sampling, details, compute).Index()
            )
            {
                (int point, int term) = Math.DivRem(j, names.Count);
                double reach = reaches[term];
                var key = new EstimateKey(group.Label, Term: names[term], At: Quantiles?[point] ?? double.NaN);
                yield return new Quantity(key, coefficient, size / reach) { Slack = slack / reach };
            }
        }
    }

    /// <summary>Values whose derivatives in each row's weight are the columns of a matrix.</summary>
    private static Estimate[] Under(RowVariable v, double[] values, Func<Matrix> ownInfluence)
    {
        var own = new Lazy<Matrix>(ownInfluence);
        return
        [
            .. values.Select((value, j) => new Estimate(value, () => v.InfluenceOf(own.Value.Column(j).ToArray()))),
        ];
    }

    private Estimate[] InGroup(
        Subgroup group,
        RowVariable v,
        SamplingDesign sampling,
        FitDetails details,
        Compute compute
    )
    {
        try
        {
            RegressionRequest own = group.Rows is null ? this : Take(group.Rows);
            return own.Coefficients(group, v.On(group.Rows), sampling, details, compute);
        }
        catch (IpsException error) when (group.Label is not null)
        {
            throw new IpsException($"In group {Wording.Quote(group.Label)}: {error.Message}");
        }
    }

    /// <summary>This request and v have the group's rows alone.</summary>
    private Estimate[] Coefficients(
        Subgroup group,
        RowVariable v,
        SamplingDesign sampling,
        FitDetails details,
        Compute compute
    )
    {
        double[] weights = Vectors.Times(Vectors.On(sampling.Mass, group.Rows), v.Values);
        if (Quantiles is not null)
        {
            double[][] fits = QuantileRegression.Fit(Terms, Outcome, weights, Quantiles, compute);
            return [.. fits.SelectMany(fit => fit).Select(Estimate.WithNoInfluence)];
        }

        if (FollowUp is null)
        {
            var glm = new Glm(Terms, Outcome, weights, Family, "the regression", compute, Offset);
            Func<int, InfluenceFunction> influence = glm.InfluenceUnder(v);
            return [.. glm.Coefficients.Select((value, j) => new Estimate(value, () => influence(j)))];
        }

        var cox = new CoxFit(Terms, FollowUp, Strata, IsEfron, Offset, weights, compute);
        if (details.IsWanted)
        {
            Trends trends = cox.Trends();
            IEnumerable<Quantity> slopes = Names.Zip(Under(v, trends.Slopes, trends.OwnInfluence), (name, slope) =>
                new Quantity(new EstimateKey(group.Label, Term: name), slope, 1)
            );
            details.Trends.Add(
                Measurement.Of(slopes.Where(one => double.IsFinite(one.Value.Value)), sampling, _ => null)
            );
            details.FinalRisk[new EstimateKey(group.Label)] = new IncidenceCurve(FollowUp, weights).Risk(
                double.PositiveInfinity
            );
        }

        return Under(v, cox.Coefficients, cox.OwnInfluence);
    }
}
