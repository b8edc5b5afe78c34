using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// The distinct balance vectors, with their masses. Those found in only one arm stand together, so that a product
/// with that arm's Jacobian can skip a whole range of zeros. Where there are too many to store, each row is a point,
/// the rows of each cell stand together, and their values are read from the balance columns.
/// </summary>
internal sealed class Points
{
    /// <summary>The most points whose values, and whose Jacobians in a fit, are stored.</summary>
    private const int StoredUpTo = 50_000;

    private readonly Matrix balance;
    private readonly double[] rowMass;

    /// <summary>What studentises each column, if that is wanted.</summary>
    private readonly (double Mean, double Deviation)[]? scales;

    /// <summary>The points in the order of their values.</summary>
    private readonly int[] sorted;

    /// <summary>Whether each of those equals the one before it.</summary>
    private readonly bool[] repeats;

    public Points(Matrix balance, double[] rowMass, bool studentise, RowKinds kinds)
    {
        (this.balance, this.rowMass) = (balance, rowMass);
        scales = studentise ? Scales(balance, rowMass) : null;
        Matrix keys = balance.Rows <= StoredUpTo ? Scale(balance.TakeRows(Vectors.Indices(balance.Rows))) : balance;
        (int[] order, bool[] repeated) = RowOrder.Lexicographic(keys);
        Distinct = repeated.AsSpan().Count(false);
        if (AreRows)
        {
            (RowOfPoint, int[] pointOfRow) = GroupBy(kinds.Cell);
            for (int i = 0; i < order.Length; i++)
            {
                order[i] = pointOfRow[order[i]];
            }

            (sorted, repeats) = (order, repeated);
        }
        else
        {
            (int[] firstRows, int[] sides, int[] placeOfRow) = Merge(order, repeated, kinds.Arm);
            (int[] bySide, sorted) = GroupBy(sides);
            (RowOfPoint, PointOfRow) = (Vectors.Take(firstRows, bySide), Vectors.Take(sorted, placeOfRow));
            repeats = new bool[Distinct];
        }
    }

    public int Distinct { get; }

    /// <summary>Whether each row is a point of its own.</summary>
    public bool AreRows => Distinct > StoredUpTo;

    public int Count => RowOfPoint.Length;

    public int Dimension => balance.Columns;

    /// <summary>A row at each point.</summary>
    public int[] RowOfPoint { get; }

    /// <summary>All of them, stored.</summary>
    public Matrix Values => field ??= Scale(balance.TakeRows(RowOfPoint));

    /// <summary>Sums to 1.</summary>
    public double[] Mass => field ??= AreRows ? Vectors.Take(rowMass, RowOfPoint) : SumMasses();

    public int[] PointOfRow => field ??= Inverse(RowOfPoint);

    /// <summary>What the exp kernel keeps of them. See <see cref="GaussianEntries.Stored"/>.</summary>
    public GaussianEntries? Entries { get; set; }

    /// <summary>The values of some points.</summary>
    public Matrix Take(int[] points) => Scale(balance.TakeRows(Vectors.Take(RowOfPoint, points)));

    /// <summary>The values of some rows, in the first columns of <paramref name="room"/>.</summary>
    public Matrix OfRows(ReadOnlySpan<int> rows, Matrix room)
    {
        balance.CopyRows(rows, room);
        return Scale(room.ColumnRange(0, Dimension));
    }

    /// <summary>
    /// The values of as many consecutive points as <paramref name="room"/> has rows, in it if they are not stored.
    /// </summary>
    public Matrix Range(int first, Matrix room)
    {
        if (!AreRows)
        {
            return Values.RowRange(first, room.Rows);
        }

        balance.CopyRows(RowOfPoint.AsSpan(first, room.Rows), room);
        return Scale(room);
    }

    /// <summary>For each point, the mass of all that equal it.</summary>
    public double[] TiedMass()
    {
        double[] tied = [.. Mass];
        for (int i = 1; i < Count; i++)
        {
            if (repeats[i])
            {
                tied[sorted[i]] += tied[sorted[i - 1]];
            }
        }

        for (int i = Count - 1; i > 0; i--)
        {
            if (repeats[i])
            {
                tied[sorted[i - 1]] = tied[sorted[i]];
            }
        }

        return tied;
    }

    /// <summary>
    /// Sums the rows of x, times their masses, by point. It has the given rows of the sample, or with null all.
    /// </summary>
    public Matrix Collect(Matrix x, int[]? rows, Compute compute)
    {
        var sums = new Matrix(Count, x.Columns);
        (int[] pointOfRow, double[] mass) = (Vectors.On(PointOfRow, rows), Vectors.On(rowMass, rows));
        compute.Columns(x, j =>
        {
            Span<double> from = x.Column(j),
                to = sums.Column(j);
            for (int row = 0; row < from.Length; row++)
            {
                to[pointOfRow[row]] += mass[row] * from[row];
            }
        });
        return sums;
    }

    /// <summary>Gives each row its point's values.</summary>
    public Matrix Spread(Matrix x) => x.TakeRows(PointOfRow);

    /// <summary>
    /// About <paramref name="count"/> points with masses that stand for all, or all of them if they are no more than
    /// that. There is one draw from each equal slice of mass in sorted order, so the sample depends on neither the
    /// rows' order nor their arms.
    /// </summary>
    public (int[] Chosen, double[] Mass) Sample(int count)
    {
        double[] mass = Mass;
        if (count >= Count)
        {
            int[] all = Array.FindAll(sorted, point => mass[point] > 0);
            return (all, Vectors.Take(mass, all));
        }

        var random = new RandomStream(0, RandomPurpose.Kernel, count);
        List<int> chosen = [];
        List<double> masses = [];
        double passed = 0,
            next = random.Uniform() / count;
        for (int i = 0, drawn = 0; i < sorted.Length; )
        {
            (int point, int before) = (sorted[i], drawn);
            do
            {
                passed += mass[sorted[i++]];
            } while (i < sorted.Length && repeats[i]);

            while (next < passed && drawn < count)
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

    private static (double, double)[] Scales(Matrix balance, double[] mass)
    {
        var scales = new (double, double)[balance.Columns];
        for (int j = 0; j < scales.Length; j++)
        {
            (double mean, double variance) = Descriptive.Moments(balance.Column(j), mass);
            scales[j] = (mean, Math.Sqrt(variance * balance.Rows / (balance.Rows - 1)));
        }

        return scales;
    }

    /// <summary>
    /// The first row and the side of each distinct vector, in sorted order, and each row's place in that order.
    /// </summary>
    private static (int[] FirstRows, int[] Sides, int[] PlaceOfRow) Merge(int[] order, bool[] repeated, int[] arm)
    {
        List<int> firstRows = [],
            sides = [];
        int[] placeOfRow = new int[order.Length];
        for (int i = 0; i < order.Length; i++)
        {
            // Side 1 is for the points that several arms share.
            int side = 2 * arm[order[i]];
            if (!repeated[i])
            {
                firstRows.Add(order[i]);
                sides.Add(side);
            }

            sides[^1] = sides[^1] == side ? side : 1;
            placeOfRow[order[i]] = sides.Count - 1;
        }

        return ([.. firstRows], [.. sides], placeOfRow);
    }

    /// <summary>The stable order that sorts small labels, and each item's place in it.</summary>
    private static (int[] Order, int[] Places) GroupBy(int[] labels)
    {
        int[] next = new int[labels.Max() + 1];
        for (int label = 1; label < next.Length; label++)
        {
            next[label] = next[label - 1] + labels.AsSpan().Count(label - 1);
        }

        int[] places = new int[labels.Length];
        for (int i = 0; i < labels.Length; i++)
        {
            places[i] = next[labels[i]]++;
        }

        return (Inverse(places), places);
    }

    private static int[] Inverse(int[] permutation)
    {
        int[] inverse = new int[permutation.Length];
        for (int i = 0; i < permutation.Length; i++)
        {
            inverse[permutation[i]] = i;
        }

        return inverse;
    }

    private double[] SumMasses()
    {
        (double[] mass, int[] pointOfRow) = (new double[Count], PointOfRow);
        for (int row = 0; row < rowMass.Length; row++)
        {
            mass[pointOfRow[row]] += rowMass[row];
        }

        return mass;
    }

    /// <summary>In place.</summary>
    private Matrix Scale(Matrix values)
    {
        for (int j = 0; j < scales?.Length; j++)
        {
            (double mean, double factor) = (scales[j].Mean, 1 / scales[j].Deviation);
            foreach (ref double value in values.Column(j))
            {
                value = (value - mean) * factor;
            }
        }

        return values;
    }
}

/// <summary>
/// Each row's arm of what the score predicts, and its cell: the rows of a cell have one rule for their weights.
/// </summary>
internal sealed record RowKinds(int[] Arm, int[] Cell);
