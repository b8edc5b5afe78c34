using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Regressions;

/// <summary>One regression for one model, in numbers.</summary>
/// <param name="Terms">The right side.</param>
/// <param name="Outcome">On the model's rows, with 0 where it is missing. For Cox's model, the times.</param>
/// <param name="Population">Whom the weights imitate.</param>
internal sealed record RegressionRequest(Regressors Terms, double[] Outcome, Population Population)
{
    public Family Family { get; init; } = Family.Gaussian;

    /// <summary>For Cox's model: 1 for an event, and 0 for a censored time.</summary>
    public double[]? Events { get; init; }

    /// <summary>For conditional quantiles.</summary>
    public double[]? Quantiles { get; init; }

    public RowFilter Filter { get; init; } = new();

    public Uncertainty Uncertainty { get; init; } = new();

    /// <summary>The columns that get a coefficient. Cox's model has no intercept.</summary>
    public IReadOnlyList<string> Names => Events is null ? Terms.Names : [.. Terms.Names.Skip(1)];

    /// <summary>Its data, for ordering rows.</summary>
    public Matrix[] Columns => [Matrix.Over(Outcome), Terms.Design, Matrix.Over(Events ?? Outcome), .. Filter.Columns];

    public RegressionRequest Take(int[] rows) =>
        this with
        {
            Terms = Terms.Take(rows),
            Outcome = Vectors.Take(Outcome, rows),
            Events = Events is null ? null : Vectors.Take(Events, rows),
            Filter = Filter.Take(rows),
        };
}
