using Ips.Runtime.Numerics;

namespace Ips.Trees;

/// <summary>
/// Finds steps and products that the residuals plainly follow. Trees would fit them too, but shrunk towards 0, and
/// where the score misses the same shape that shrinkage is bias.
/// </summary>
internal sealed class TermSearch(Residuals residuals, BinnedRows bins, Compute compute)
{
    private const int MostDegree = 3;

    /// <summary>How many steps, and how many products, go from a rough ranking to the forward selection.</summary>
    private const int Shortlist = 30;

    /// <summary>The fewest rows on each side of a step.</summary>
    private const int LeastSide = 10;

    private readonly double[] pull = residuals.Pull();

    /// <param name="terms">The terms so far, which begin with the design's columns.</param>
    /// <param name="active">Those whose slope is not 0.</param>
    public Term[] Find(Term[] terms, int[] active)
    {
        Term[] factors = [.. terms.Select(term => term.AsFactor(residuals))];
        Matrix values = Term.Table(factors, residuals.Rows, compute);
        var steps = new (Term Term, double Rank)[bins.Columns][];
        compute.For(bins.Columns, j => steps[j] = Steps(j, values.Column(j).ToArray()));
        Term[] offered =
        [
            .. active.Select(j => terms[j]),
            .. Best(steps.SelectMany(ofColumn => ofColumn)),
            .. Best(Products(factors, values)),
        ];

        Matrix centred = Term.Table([.. offered.Select(term => term.AsFactor(residuals))], residuals.Rows, compute);

        // About the largest t that chance gives among all the steps and products.
        double leastT = Math.Sqrt(2 * Math.Log(terms.Length * (terms.Length + 100.0) / 2));
        List<int> chosen = new ForwardSelection(centred, residuals, compute).Choose(active.Length, leastT);
        return [.. chosen.Select(j => offered[j])];
    }

    private static IEnumerable<Term> Best(IEnumerable<(Term Term, double Rank)> candidates) =>
        candidates.OrderByDescending(candidate => candidate.Rank).Take(Shortlist).Select(candidate => candidate.Term);

    /// <summary>Each product v, ranked by (Σ pull v)² / Σ noise v². It overwrites the factors' values.</summary>
    private IEnumerable<(Term Term, double Rank)> Products(Term[] factors, Matrix values)
    {
        Matrix pulls = compute.WeightedGram(values, pull);
        compute.Columns(values, j => Vectors.Multiply(values.Column(j), values.Column(j), values.Column(j)));
        Matrix noises = compute.WeightedGram(values, residuals.Noise());
        return from j in Enumerable.Range(0, factors.Length)
            from k in Enumerable.Range(0, j + 1)
            where factors[j].Degree + factors[k].Degree <= MostDegree && noises[j, k] > 0
            select (Term.Product(factors[j], factors[k]), pulls[j, k] * pulls[j, k] / noises[j, k]);
    }

    /// <summary>
    /// The step up and the step down that add most to a straight line in the column x, which has mean 0.
    /// </summary>
    private (Term Term, double Rank)[] Steps(int column, double[] x)
    {
        (int[] rows, double[] weights) = (residuals.Rows, residuals.Weights);
        var sums = new Sums[BinnedRows.MostBins];
        for (int i = 0; i < rows.Length; i++)
        {
            sums[bins[rows[i]][column]] += new Sums(1, weights[i], weights[i] * x[i], pull[i]);
        }

        double variance = Vectors.Dot(weights, Vectors.Times(x, x));
        (double allPull, double pullOnX) = (Vectors.Sum(pull), Vectors.Dot(pull, x));
        List<(int Cut, double Rise)> cuts = [];
        Sums above = default;
        for (int cut = sums.Length - 2; cut >= 0; cut--)
        {
            above += sums[cut + 1];

            // The step, less its own regression on 1 and x.
            (double mean, double slope) = (above.Weight, above.X / variance);
            double varianceLeft = mean * (1 - mean) - slope * above.X;
            if (Math.Min(above.Rows, rows.Length - above.Rows) >= LeastSide && varianceLeft > 1e-8)
            {
                cuts.Add((cut, (above.Pull - mean * allPull - slope * pullOnX) / Math.Sqrt(varianceLeft)));
            }
        }

        (int Cut, double Rise)[] best = cuts.Count == 0 ? [] : [cuts.MaxBy(c => c.Rise), cuts.MinBy(c => c.Rise)];
        return Array.ConvertAll(best, one => (Term.Step(bins, column, one.Cut), Math.Abs(one.Rise)));
    }

    /// <summary>Over some rows: their count, Σ w, Σ w x and Σ pull.</summary>
    private readonly record struct Sums(int Rows, double Weight, double X, double Pull)
    {
        public static Sums operator +(Sums a, Sums b) =>
            new(a.Rows + b.Rows, a.Weight + b.Weight, a.X + b.X, a.Pull + b.Pull);
    }
}
