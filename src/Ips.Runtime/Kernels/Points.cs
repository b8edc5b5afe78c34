using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// The distinct balance vectors, with their masses. Those found in only one arm stand together, so that a product
/// with that arm's Jacobian can skip a whole range of zeros.
/// </summary>
internal sealed class Points
{
    private readonly int[] pointOfRow;
    private readonly double[] rowMass;
    private readonly int[] sorted;

    public Points(Matrix balance, double[] rowMass, int[] arm)
    {
        this.rowMass = rowMass;
        (int[] order, bool[] repeats) = RowOrder.Lexicographic(balance);
        List<int> firstRows = [],
            arms = [];
        pointOfRow = new int[order.Length];
        for (int i = 0; i < order.Length; i++)
        {
            // Side 1 is for the points that several arms share.
            int side = 2 * arm[order[i]];
            if (!repeats[i])
            {
                firstRows.Add(order[i]);
                arms.Add(side);
            }

            arms[^1] = arms[^1] == side ? side : 1;
            pointOfRow[order[i]] = arms.Count - 1;
        }

        int[] byArm =
        [
            .. Enumerable
                .Range(0, arms.Max() + 1)
                .SelectMany(side => Vectors.Where(arms.Count, point => arms[point] == side)),
        ];
        sorted = new int[byArm.Length];
        for (int point = 0; point < byArm.Length; point++)
        {
            sorted[byArm[point]] = point;
        }

        pointOfRow = Vectors.Take(sorted, pointOfRow);
        Values = balance.TakeRows(Vectors.Take([.. firstRows], byArm));
        Mass = new double[Count];
        for (int row = 0; row < rowMass.Length; row++)
        {
            Mass[pointOfRow[row]] += rowMass[row];
        }
    }

    public Matrix Values { get; }

    /// <summary>Sums to 1.</summary>
    public double[] Mass { get; }

    public int Count => Values.Rows;

    /// <summary>Sums the rows of x, times their masses, by point.</summary>
    public Matrix Collect(Matrix x, Compute compute)
    {
        var sums = new Matrix(Count, x.Columns);
        compute.Columns(x, j =>
        {
            Span<double> from = x.Column(j),
                to = sums.Column(j);
            for (int row = 0; row < from.Length; row++)
            {
                to[pointOfRow[row]] += rowMass[row] * from[row];
            }
        });
        return sums;
    }

    /// <summary>Gives each row its point's values.</summary>
    public Matrix Spread(Matrix x) => x.TakeRows(pointOfRow);

    /// <summary>
    /// About <paramref name="count"/> points with masses that stand for all, or all of them if they are no more than that.
    /// There is one draw from each equal slice of mass in sorted order, so the sample depends on neither the rows' order nor their arms.
    /// </summary>
    public (int[] Chosen, double[] Mass) Sample(int count)
    {
        if (count >= Count)
        {
            int[] all = Array.FindAll(sorted, point => Mass[point] > 0);
            return (all, Vectors.Take(Mass, all));
        }

        var random = new RandomStream(0, RandomPurpose.Kernel, count);
        List<int> chosen = [];
        List<double> masses = [];
        double passed = 0,
            next = random.Uniform() / count;
        int drawn = 0;
        foreach (int point in sorted)
        {
            int before = drawn;
            for (passed += Mass[point]; next < passed && drawn < count; )
            {
                next = (++drawn + random.Uniform()) / count;
            }

            if (drawn > before)
            {
                chosen.Add(point);
                masses.Add((drawn - before) / (double)count);
            }
        }

        return ([.. chosen], [.. masses]);
    }
}
