using Ips.Lang.Diagnostics;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Effects;

/// <summary>
/// The mean outcome at each dose. Y is regressed under the weights v on the curve's terms and any adjusters, and
/// the fitted values, with every row set to the dose, are averaged under the sampling weights alone.
/// </summary>
internal sealed record ResponseRequest(double[] Outcome, Regressors Terms, double[] At, Matrix TermsAt)
    : CurveRequest(Outcome, Terms, At, TermsAt)
{
    /// <summary>With no intercept.</summary>
    public Regressors? Adjusters { get; init; }

    public Family Family { get; init; } = Family.Gaussian;

    /// <summary>
    /// Null for the means themselves. Otherwise the reference dose is the last row of the terms at the points.
    /// </summary>
    public Contrast? Contrast { get; init; }

    public override Matrix[] Columns =>
        [
            Matrix.Over(Outcome),
            .. (Adjusters ?? Terms).Design.SortKeys,
            .. Groups is null ? [] : new[] { Matrix.Over(Groups.OfRow) },
            .. Filter.Columns,
        ];

    public override ResponseRequest Take(int[] rows) =>
        (ResponseRequest)base.Take(rows) with
        {
            Adjusters = Adjusters?.Take(rows),
        };

    public override IEnumerable<Quantity> Quantities(ArmWeighting weighting, FitDetails details, Compute compute)
    {
        List<Quantity> slopes = [];
        foreach (Subgroup group in Groups.Each(Groups))
        {
            var fit = new GroupFit(group.Rows is null ? this : Take(group.Rows), weighting, group, compute);
            Estimate? reference = Contrast is null ? null : Checked(fit.MeanAt(At.Length), "the reference dose");
            foreach ((int point, double dose) in At.Index())
            {
                var key = new EstimateKey(group.Label, At: dose);
                Estimate mean = Checked(fit.MeanAt(point), $"the dose {Wording.Number(dose)}");
                yield return reference is null
                    ? new Quantity(key, mean, Math.Abs(mean.Value))
                    : Quantity.Comparing(key, mean, reference, Contrast!);
            }

            slopes.AddRange(Slopes(group, fit.Coefficient, Family == Family.Gaussian ? Vectors.Largest(Outcome) : 1));
        }

        foreach (Quantity slope in slopes)
        {
            yield return slope;
        }
    }

    private Estimate Checked(Estimate mean, string where)
    {
        Contrast?.Require(mean.Value, () => where);
        return mean;
    }

    /// <summary>Its request has the group's rows alone.</summary>
    private sealed class GroupFit
    {
        private readonly ResponseRequest request;
        private readonly RowVariable v;
        private readonly Weights everyone;
        private readonly Matrix adjusters;
        private readonly double[] coefficients;
        private readonly Lazy<Matrix> own;
        private readonly Lazy<Matrix> ownIfFlat;
        private readonly Compute compute;

        public GroupFit(ResponseRequest request, ArmWeighting weighting, Subgroup group, Compute compute)
        {
            (this.request, this.compute, v, everyone) = (
                request,
                compute,
                weighting.Pooled().On(group.Rows),
                weighting.Target(group)
            );
            (Regressors curve, int rows) = (request.Terms, request.Outcome.Length);
            adjusters = request.Adjusters?.Design.Whole ?? new Matrix(rows, 0);
            var design = new Matrix(rows, curve.Names.Count + adjusters.Columns);
            design.ColumnRange(0, curve.Names.Count).Add(curve.Design.Whole);
            design.ColumnRange(curve.Names.Count, adjusters.Columns).Add(adjusters);
            var terms = new Regressors(design, [.. curve.Names, .. request.Adjusters?.Names ?? []]);
            (double[] weights, string name) = (
                Vectors.Times(Vectors.On(weighting.Sample.Mass, group.Rows), v.Values),
                $"the response curve{group.In}"
            );
            Glm Fit(Regressors on) => new(on, request.Outcome, weights, request.Family, name, compute);

            Glm fit = Fit(terms);
            (coefficients, own) = (fit.Coefficients, new Lazy<Matrix>(fit.OwnInfluence));
            int[] others = [0, .. Vectors.Indices(adjusters.Columns, curve.Names.Count)];
            ownIfFlat = new Lazy<Matrix>(() =>
                Influence(
                    terms,
                    Vectors.Build(rows, row => weights[row] * request.Family.Slope(fit.Means[row])),
                    Fit(new Regressors(design.TakeColumns(others), [.. others.Select(j => terms.Names[j])])).Means,
                    name
                )
            );
        }

        public Estimate Coefficient(int j) =>
            new(coefficients[j], () => v.InfluenceOf(ownIfFlat.Value.Column(j).ToArray()));

        public Estimate MeanAt(int point)
        {
            (double[] terms, Family family) = (request.Point(point), request.Family);
            double[] index = compute.Times(adjusters, coefficients[terms.Length..]);
            Vectors.Shift(index, Vectors.Dot(terms, coefficients.AsSpan(0, terms.Length)));
            double[] means = Array.ConvertAll(index, family.Mean.Invoke);

            Estimate mean = everyone.AverageOfOwn(RowVariable.Fixed(means));
            return new Estimate(mean.Value, () =>
            {
                // The mean moves with the coefficients by E[μ' A], where A has the terms at this dose.
                double[] slopes = Vectors.Build(means.Length, row =>
                    everyone.OwnShares[row] * family.Slope(means[row])
                );
                double total = Vectors.Sum(slopes);
                double[] gradient = [.. terms.Select(term => total * term), .. compute.Cross(adjusters, slopes)];
                return InfluenceFunction.Combine(v.InfluenceOf(compute.Times(own.Value, gradient)), 1, mean.Psi!, 1);
            });
        }

        /// <summary>H⁻¹ A (Y − mean) for any means, where H = Σ information A A'.</summary>
        private Matrix Influence(Regressors terms, double[] information, double[] means, string name)
        {
            Basis basis = terms.Whiten(information, name, compute);
            double total = Vectors.Sum(information);
            var influence = new Matrix(means.Length, terms.Names.Count);
            Products.AddScaledRows(
                influence,
                compute.Times(basis.Columns, basis.Transform.Transpose()),
                Vectors.Build(means.Length, row => (request.Outcome[row] - means[row]) / total)
            );
            return influence;
        }
    }
}
