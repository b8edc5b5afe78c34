using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Histories;

/// <summary>One model's factor q/p on each row of a panel, and 1 on the rows that it was not fitted to.</summary>
/// <param name="Rows">Those that it was fitted to.</param>
/// <param name="Score">Gives p, for what happened on the row.</param>
/// <param name="Numerator">Gives q. With none, q is 1.</param>
/// <param name="IsLagged">Whether it counts only from the next row on, as that of staying does.</param>
internal sealed record HistoryFactor(int[] Rows, WeightFit Score, WeightFit? Numerator, bool IsLagged)
{
    public RowVariable OnAllRows(int count, Compute compute)
    {
        RowVariable ratio = Score.InOwnArm(Population.Everyone, compute);
        ratio = Numerator is null ? ratio : ratio * Numerator.Score!.Variable((p, arm) => p[arm], compute);

        // The fit's masses sum to 1 over its own rows, which scales E[u f] down and its influence up alike.
        return Rows.Length == count
            ? ratio
            : new RowVariable(Vectors.Spread(ratio.Values, Rows, count, 1), (u, influence) =>
            {
                double[] own = new double[Rows.Length];
                ratio.AddFitted(Vectors.Take(u, Rows), own);
                Vectors.AddTo(influence, Vectors.Spread(own, Rows, count), 1);
            });
    }

    /// <summary><paramref name="count"/> is the number of rows that the draw was made from.</summary>
    public HistoryFactor Refit(Resample draw, int count, Compute compute)
    {
        int[] places = Vectors.Take(Vectors.Spread(Vectors.Indices(Rows.Length), Rows, count, -1), draw.Rows);
        int[] rows = Vectors.Where(places.Length, row => places[row] >= 0);
        double[] mass = Vectors.Take(draw.Sampling.Mass, rows);
        Vectors.Scale(mass, 1 / Vectors.Sum(mass));
        var own = new Resample(Vectors.Take(places, rows), new SamplingDesign(mass));
        return new HistoryFactor(rows, Score.Refit(own, compute), Numerator?.Refit(own, compute), IsLagged);
    }
}
