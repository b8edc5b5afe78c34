using Ips.Runtime.Numerics;

namespace Ips.Runtime.Events;

/// <summary>
/// The check of proportional hazards, after Grambsch and Therneau (1994). Let one coefficient be γ_j + θ_j g(t), where
/// g
/// is an event's mid-rank among the events, from −½ to ½. The score of θ_j at 0 is U_j(g), the sum of g times the
/// weighted Schoenfeld residuals. Ranks need no weights, and stay spread out under entries and heavy censoring.
/// </summary>
internal sealed class Trends
{
    /// <summary>Fay and Graubard's (2001) bound, which keeps 1/(1 − h) finite.</summary>
    private const double MostLeverage = 0.75;

    /// <summary>
    /// Under this share of a coefficient's information, what is left for its slope is rounding error.
    /// </summary>
    private const double Vanished = 1e-10;

    private readonly Cohort cohort;

    /// <summary>
    /// ∂U(g)/∂W with the fit of γ inside it, and each row's leverage h. Both are in the cohort's order.
    /// </summary>
    private readonly Matrix scoreInfluence;
    private readonly double[] leverages;

    /// <param name="sets">The risk sets.</param>
    /// <param name="solved">The equations at the fitted γ.</param>
    /// <param name="inverse">H⁻¹, for the whitened columns.</param>
    /// <param name="transform">The upper triangle that whitens the design.</param>
    /// <param name="compute">How work runs.</param>
    public Trends(RiskSets sets, CoxEquations solved, Matrix inverse, Matrix transform, Compute compute)
    {
        cohort = sets.Cohort;
        double[] g = CentredRanks(Vectors.Take(cohort.Times, sets.Events));
        Matrix toDesign = Inverted(transform);
        double[] DesignDiagonal(Matrix whitened) =>
            Vectors.Build(toDesign.Columns, j =>
                Vectors.Dot(toDesign.Column(j), compute.Times(whitened, toDesign.Column(j).ToArray()))
            );

        // Fitting γ takes from U(g) its regression on U(1), whose coefficients are H⁻¹ H(g).
        Matrix cross = solved.Information(g),
            regression = compute.Times(inverse, cross),
            left = solved.Information(Vectors.Times(g, g)).Add(compute.Times(cross, regression), -1);
        Scores = compute.Cross(toDesign, solved.ScoreWith(g));
        Informations = DesignDiagonal(left);
        double[] whole = DesignDiagonal(new Spectrum(inverse).Inverse(compute));
        Slopes = Vectors.Build(Scores.Length, j =>
            Informations[j] > Vanished * whole[j] ? Scores[j] / Informations[j] : double.NaN
        );

        Matrix residuals = solved.ResidualsWith(g).Add(compute.Times(solved.Residuals, regression), -1);
        scoreInfluence = compute.Times(residuals, toDesign);
        leverages = solved.Leverages(inverse);
    }

    /// <summary>
    /// One Newton step for each θ_j alone: about how much the log hazard ratio rises from the first event to the last.
    /// NaN when the events cannot show a trend, as when all are at one time.
    /// </summary>
    public double[] Slopes { get; }

    /// <summary>U(g).</summary>
    public double[] Scores { get; }

    /// <summary>The diagonal of H(g²) − H(g) H⁻¹ H(g).</summary>
    public double[] Informations { get; }

    /// <summary>∂U(g)/∂W, in the data's order.</summary>
    public Matrix ScoreInfluence() => cohort.Unsorted(scoreInfluence);

    /// <summary>
    /// The slopes' influence for a test that they are zero, and not for an interval. The information is held fixed, as
    /// what it owes to the weights is multiplied by a score of mean zero. Each row is divided by 1 − h, as in HC3:
    /// fitting γ shrinks the residuals, and with few events for each term Wald's test would reject too often.
    /// </summary>
    public Matrix OwnInfluence()
    {
        double[] inflation = Array.ConvertAll(leverages, h => 1 / (1 - Math.Min(h, MostLeverage)));
        Matrix influence = Matrix.Uninitialized(cohort.Count, Slopes.Length);
        for (int j = 0; j < Slopes.Length; j++)
        {
            Vectors.Multiply(scoreInfluence.Column(j), inflation, influence.Column(j));
            Vectors.Scale(influence.Column(j), double.IsNaN(Slopes[j]) ? 0 : 1 / Informations[j]);
        }

        return cohort.Unsorted(influence);
    }

    /// <summary>
    /// For each of some increasing times, the share that are earlier and half of those that are tied, less ½.
    /// </summary>
    private static double[] CentredRanks(double[] times)
    {
        double[] ranks = new double[times.Length];
        for (int tie = 0, end = 0; tie < times.Length; tie = end)
        {
            while (end < times.Length && times[end] == times[tie])
            {
                end++;
            }

            Array.Fill(ranks, 0.5 * (tie + end - times.Length) / times.Length, tie, end - tie);
        }

        return ranks;
    }

    /// <summary>The inverse of an upper triangle, by substitution.</summary>
    private static Matrix Inverted(Matrix triangle)
    {
        Matrix inverse = Matrix.Identity(triangle.Columns);
        for (int j = 0; j < triangle.Columns; j++)
        {
            for (int earlier = 0; earlier < j; earlier++)
            {
                Vectors.AddTo(inverse.Column(j), inverse.Column(earlier), -triangle[earlier, j]);
            }

            Vectors.Scale(inverse.Column(j), 1 / triangle[j, j]);
        }

        return inverse;
    }
}
