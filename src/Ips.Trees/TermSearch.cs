using Ips.Runtime.Numerics;

namespace Ips.Trees;

/// <summary>
/// Finds steps and products that the residuals plainly follow. Trees would fit them too, but shrunk towards 0, and
/// where the score misses the same shape that shrinkage is bias.
/// </summary>
internal sealed class TermSearch
{
    private const int MostDegree = 3;
    private const int MostAtOnce = 6;

    /// <summary>The fewest rows on each side of a step.</summary>
    private const int LeastSide = 10;

    /// <summary>A term v is taken when t = |Σ pull v| / √(Σ noise v²) exceeds this.</summary>
    private const double LeastT = 4;

    private readonly Residuals residuals;
    private readonly double[] pull;

    /// <summary>The variance of a row's pull. Half is its own square, so that one outlier cannot earn a term.</summary>
    private readonly double[] noise;

    public TermSearch(Residuals residuals)
    {
        this.residuals = residuals;
        (double[] weights, double typical) = (residuals.Weights, residuals.RootMeanSquare);
        pull = Vectors.Times(weights, residuals.Values);
        noise = Vectors.Build(pull.Length, i => (Math.Pow(pull[i], 2) + Math.Pow(weights[i] * typical, 2)) / 2);
    }

    /// <param name="terms">The terms so far, which begin with the columns of <paramref name="bins"/>.</param>
    /// <param name="bins">Where a step may lie.</param>
    /// <param name="compute">The threads.</param>
    public Term[] Find(IReadOnlyList<Term> terms, BinnedRows bins, Compute compute)
    {
        Term[] factors = [.. terms.Select(term => term.AsFactor(residuals))];
        Matrix values = Term.Table(factors, residuals.Rows, compute);
        var steps = new (Term Term, double T)[bins.Columns];
        compute.For(bins.Columns, j => steps[j] = BestStep(bins, j, values.Column(j).ToArray()));
        return [.. Strongest(steps), .. Strongest(Products(factors, values, compute))];
    }

    private static IEnumerable<Term> Strongest(IEnumerable<(Term Term, double T)> candidates) =>
        candidates
            .Where(candidate => candidate.T > LeastT)
            .OrderByDescending(candidate => candidate.T)
            .Take(MostAtOnce)
            .Select(candidate => candidate.Term);

    private IEnumerable<(Term Term, double T)> Products(Term[] factors, Matrix values, Compute compute)
    {
        Matrix pulls = compute.WeightedGram(values, pull);
        compute.Columns(values, j => Vectors.Multiply(values.Column(j), values.Column(j), values.Column(j)));
        Matrix noises = compute.WeightedGram(values, noise);
        return from j in Enumerable.Range(0, factors.Length)
            from k in Enumerable.Range(0, j + 1)
            where factors[j].Degree + factors[k].Degree <= MostDegree && noises[j, k] > 0
            select (Term.Product(factors[j], factors[k]), Math.Abs(pulls[j, k]) / Math.Sqrt(noises[j, k]));
    }

    /// <summary>The cut that adds most to a straight line in the column x, which has mean 0.</summary>
    private (Term Term, double T) BestStep(BinnedRows bins, int column, double[] x)
    {
        (int[] rows, double[] weights) = (residuals.Rows, residuals.Weights);
        var sums = new (int Rows, double Weight, double X, double Pull)[BinnedRows.MostBins];
        for (int i = 0; i < rows.Length; i++)
        {
            ref var sum = ref sums[bins[rows[i]][column]];
            sum = (sum.Rows + 1, sum.Weight + weights[i], sum.X + weights[i] * x[i], sum.Pull + pull[i]);
        }

        double variance = Vectors.Dot(weights, Vectors.Times(x, x));
        (double allPull, double pullOnX) = (Vectors.Sum(pull), Vectors.Dot(pull, x));
        (int Rows, double Weight, double X, double Pull) above = default;
        (int Cut, double Gain, double Mean, double Slope) best = default;
        for (int cut = sums.Length - 2; cut >= 0; cut--)
        {
            var bin = sums[cut + 1];
            above = (above.Rows + bin.Rows, above.Weight + bin.Weight, above.X + bin.X, above.Pull + bin.Pull);

            // The step, less its own regression on 1 and x.
            (double mean, double slope) = (above.Weight, above.X / variance);
            double varianceLeft = mean * (1 - mean) - slope * above.X;
            double gain = Math.Pow(above.Pull - mean * allPull - slope * pullOnX, 2) / varianceLeft;
            bool isAllowed = Math.Min(above.Rows, rows.Length - above.Rows) >= LeastSide && varianceLeft > 1e-8;
            best = isAllowed && gain > best.Gain ? (cut, gain, mean, slope) : best;
        }

        Term step = Term.Step(bins, column, best.Cut);
        double[] isAbove = step.Values(rows);
        double[] left = Vectors.Build(rows.Length, i => isAbove[i] - best.Mean - best.Slope * x[i]);
        double t = Math.Abs(Vectors.Dot(pull, left)) / Math.Sqrt(Vectors.Dot(noise, Vectors.Times(left, left)));
        return (step, best.Gain > 0 ? t : 0);
    }
}
