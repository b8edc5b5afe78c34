using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Histories;

/// <summary>How the rows of a panel follow one another.</summary>
/// <param name="Previous">The row of the same unit in the period before, or −1 for its first.</param>
/// <param name="Order">The rows, each after its previous one.</param>
internal sealed record History(int[] Previous, int[] Order)
{
    /// <summary>A draw has whole clusters, one after another, and so whole units.</summary>
    public History Take(Resample draw)
    {
        (int[] rows, int[] copies) = (draw.Rows, draw.Sampling.ClusterOfRow!);
        (int[] previous, int[] placeInCopy, int[] rank) = (
            new int[rows.Length],
            new int[Previous.Length],
            new int[Previous.Length]
        );
        for (int first = 0, end; first < rows.Length; first = end)
        {
            for (end = first; end < rows.Length && copies[end] == copies[first]; end++)
            {
                placeInCopy[rows[end]] = end;
            }

            for (int i = first; i < end; i++)
            {
                previous[i] = Previous[rows[i]] < 0 ? -1 : placeInCopy[Previous[rows[i]]];
            }
        }

        foreach ((int place, int row) in Order.Index())
        {
            rank[row] = place;
        }

        int[] order = Vectors.Indices(rows.Length);
        Array.Sort(Vectors.Take(rank, rows), order);
        return new History(previous, order);
    }

    /// <summary>
    /// The product of a factor over each unit's rows so far: up to and including the row or, if lagged, before it.
    /// </summary>
    public RowVariable Product(RowVariable factor, bool isLagged, double[] mass)
    {
        (double[] f, double[] v) = (factor.Values, new double[Previous.Length]);
        foreach (int row in Order)
        {
            int before = Previous[row];
            v[row] = before < 0 ? (isLagged ? 1 : f[row]) : v[before] * f[isLagged ? before : row];
        }

        // A row's factor moves the weight of every later row: ∂v_i/∂f_j = v_i/f_j.
        return new RowVariable(v, (u, influence) =>
        {
            (double[] later, double[] loadings) = (new double[v.Length], new double[v.Length]);
            for (int i = Order.Length - 1; i >= 0; i--)
            {
                int row = Order[i];
                double fromHere = later[row] + mass[row] * u[row] * v[row];
                loadings[row] = (isLagged ? later[row] : fromHere) / (mass[row] * f[row]);
                if (Previous[row] >= 0)
                {
                    later[Previous[row]] = fromHere;
                }
            }

            factor.AddFitted(loadings, influence);
        });
    }
}
