namespace Ips.Runtime.Numerics;

/// <summary>
/// The basis of a design with a large factor. First come the levels' indicators, which are orthogonal as they are.
/// Then come the other columns, less their means within levels, made orthonormal. Nothing is stored for a row and a
/// level.
/// </summary>
internal sealed class LevelBasis : Basis
{
    /// <summary>
    /// A column takes part in a linear dependence when it has this share of the aliased column's spread.
    /// </summary>
    private const double Involved = 1e-6;

    private readonly int designColumns;

    /// <summary>The kept columns of the design.</summary>
    private readonly ModelMatrix design;

    /// <summary>1/√mass of each level, which is the value of its column on its rows.</summary>
    private readonly double[] heights;

    private readonly Within within;
    private readonly Compute later;

    private LevelBasis(
        int designColumns,
        int[] kept,
        ModelMatrix design,
        double[] heights,
        Within within,
        Compute later
    )
        : base(kept) =>
        (this.designColumns, this.design, this.heights, this.within, this.later) = (
            designColumns,
            design,
            heights,
            within,
            later
        );

    public override Matrix Columns
    {
        get
        {
            if (field is null)
            {
                ModelMatrix.RequireMemory(design.Rows, design.Columns, "Use method=mle, or merge levels.");
                field = Take(Vectors.Indices(design.Rows), Matrix.Uninitialized(design.Rows, Kept.Length)).Columns;
            }

            return field;
        }
    }

    public override Matrix Transform => field ??= OnDesign(Matrix.Identity(Kept.Length), later);

    /// <summary>The columns that are not levels.</summary>
    public int RestCount => within.Columns.Columns;

    private LevelColumns Levels => design.Levels!;

    /// <summary>Of aliased columns the later one is dropped, as with no levels.</summary>
    public static Basis OfLevels(ModelMatrix whole, double[] mass, Compute compute)
    {
        double[] ofLevel = whole.Levels!.Sums(mass);
        int[] kept = Vectors.Where(whole.Columns, j => whole.LevelOf(j) is not { } level || ofLevel[level] > 0);
        while (true)
        {
            ModelMatrix design = whole.TakeColumns(kept);
            if (design.Levels is null)
            {
                return OfColumns(design.Others, kept, whole.Columns, mass, compute);
            }

            double[] masses = design.Levels.Sums(mass);
            var within = Within.Of(design, mass, masses, compute);
            if (within.Aliased.Count == 0)
            {
                double[] heights = Array.ConvertAll(masses, value => 1 / Math.Sqrt(value));
                return new LevelBasis(whole.Columns, kept, design, heights, within, compute.Unwatched);
            }

            HashSet<int> dropped = LastOfEach(within.Aliased);
            kept = [.. kept.Where((_, place) => !dropped.Contains(place))];
        }
    }

    public override Basis Stored() => this;

    public override Basis Without(bool[] rows)
    {
        int[] ofRow = [.. Levels.OfRow.Select((level, row) => rows[row] ? -1 : level)];
        var rest = new ModelMatrix(design.Others, new LevelColumns(Levels.First, Levels.Count, ofRow));
        return new LevelBasis(
            designColumns,
            Kept,
            rest,
            heights,
            within with
            {
                Columns = Cleared(within.Columns, rows),
            },
            later
        );
    }

    public override Basis Take(ReadOnlySpan<int> rows, Matrix room)
    {
        room.ColumnRange(0, Levels.Count).Clear();
        for (int i = 0; i < rows.Length; i++)
        {
            if (Levels.OfRow[rows[i]] is >= 0 and int level)
            {
                room[i, level] = heights[level];
            }
        }

        within.Columns.CopyRows(rows, room.ColumnRange(Levels.Count, RestCount));
        return OfStored(room, this, later);
    }

    public override Matrix Times(Matrix coefficients, int first, int count, Compute by)
    {
        Matrix product = by.Times(
            within.Columns.RowRange(first, count),
            coefficients.RowRange(Levels.Count, RestCount)
        );
        for (int j = 0; j < product.Columns; j++)
        {
            Levels.AddTo(product.Column(j), Vectors.Times(heights, coefficients.Column(j)), first);
        }

        return product;
    }

    public override double[] Cross(double[] values, Compute by) =>
        [.. Vectors.Times(heights, Levels.Sums(values)), .. by.Cross(within.Columns, values)];

    protected override double[] CrossOfSome(int[] rows, double[] values, Compute by)
    {
        double[] sums = [.. new double[Levels.Count], .. by.Cross(within.Columns.TakeRows(rows), values)];
        for (int i = 0; i < rows.Length; i++)
        {
            if (Levels.OfRow[rows[i]] is >= 0 and int level)
            {
                sums[level] += heights[level] * values[i];
            }
        }

        return sums;
    }

    public override Arrowhead Gram(double[] weights, Compute by)
    {
        Matrix border = Matrix.Uninitialized(Levels.Count, RestCount);
        for (int j = 0; j < RestCount; j++)
        {
            Vectors.Multiply(heights, Levels.Sums(Vectors.Times(weights, within.Columns.Column(j))), border.Column(j));
        }

        double[] diagonal = Vectors.Times(Vectors.Times(heights, heights), Levels.Sums(weights));
        return new Arrowhead(diagonal, border, by.WeightedGram(within.Columns, weights), later);
    }

    public override Matrix OnDesign(Matrix coefficients, Compute by)
    {
        Matrix others = by.Times(within.Transform, coefficients.RowRange(Levels.Count, RestCount));
        Matrix taken = by.Times(within.Means, others);
        var result = new Matrix(designColumns, coefficients.Columns);
        for (int c = 0; c < result.Columns; c++)
        {
            for (int j = 0; j < design.Columns; j++)
            {
                result[Kept[j], c] = design.LevelOf(j) is { } level
                    ? (heights[level] * coefficients[level, c]) - taken[level, c]
                    : others[design.OtherAt(j), c];
            }
        }

        return result;
    }

    /// <summary>
    /// For one kept column's coefficient, x' H⁻¹ t on each row, where t is its row of the transform. That is <c>Own</c>
    /// on <c>Rows</c>, plus x' times <see cref="Arrowhead.Through"/> of <c>Shared</c>.
    /// </summary>
    public (int[] Rows, double Own, double[] Shared) Lever(int column, Arrowhead information, Compute by)
    {
        int place = Array.BinarySearch(Kept, column);
        if (design.LevelOf(place) is not { } level)
        {
            double[] row = Vectors.Build(RestCount, k => within.Transform[design.OtherAt(place), k]);
            return ([], 0, by.Times(information.InverseOfRest, row));
        }

        double[] rest = by.Cross(within.Transform, Vectors.Build(RestCount, j => -within.Means[level, j]));
        (double own, double[] shared) = information.Solve(level, heights[level], rest, by);
        return (Levels.RowsOf(level), heights[level] * own, shared);
    }

    /// <summary>
    /// Gaussian elimination from the right: the last column that each dependence needs, once those of the others are
    /// gone.
    /// </summary>
    private static HashSet<int> LastOfEach(List<double[]> dependences)
    {
        HashSet<int> last = [];
        for (int j = dependences[0].Length - 1; j >= 0 && dependences.Count > 0; j--)
        {
            if (dependences.MaxBy(one => Math.Abs(one[j])) is { } pivot && Math.Abs(pivot[j]) > Involved)
            {
                last.Add(j);
                dependences.Remove(pivot);
                dependences.ForEach(other => Vectors.AddTo(other, pivot, -other[j] / pivot[j]));
            }
        }

        return last;
    }

    /// <summary>The other columns, less their means within levels.</summary>
    /// <param name="Means">A row for each level.</param>
    /// <param name="Columns">Orthonormal.</param>
    /// <param name="Transform">Turns their coefficients into those of the other columns.</param>
    /// <param name="Aliased">Combinations of all the columns that are zero, each in units of a column's spread.</param>
    private sealed record Within(Matrix Means, Matrix Columns, Matrix Transform, List<double[]> Aliased)
    {
        public static Within Of(ModelMatrix design, double[] mass, double[] masses, Compute compute)
        {
            (Matrix others, LevelColumns levels) = (design.Others, design.Levels!);
            Matrix means = Matrix.Uninitialized(levels.Count, others.Columns),
                centred = new Matrix(others.Rows, others.Columns).Add(others);
            compute.Columns(others, j =>
            {
                means.Column(j).Clear();

                // The second pass recovers the digits that a large common offset costs the first.
                for (int pass = 0; pass < 2; pass++)
                {
                    double[] sums = levels.Sums(Vectors.Times(centred.Column(j), mass));
                    double[] less = Vectors.Build(sums.Length, level => -sums[level] / masses[level]);
                    levels.AddTo(centred.Column(j), less);
                    Vectors.AddTo(means.Column(j), less, -1);
                }
            });

            double[] floors = Floors(others, mass, compute);
            (Matrix columns, Matrix transform, int[] kept) = Orthonormalise(centred, mass, floors, compute);
            double SpreadOf(int j) => floors[j] > 0 ? floors[j] / Basis.Aliased : 1;
            double[] Dependence(int aliased)
            {
                double[] fit = compute.Times(
                    transform,
                    compute.Cross(columns, Vectors.Times(centred.Column(aliased), mass))
                );
                fit[aliased] -= 1;
                double[] ofLevels = compute.Times(means, fit);
                return Vectors.Build(design.Columns, j =>
                    (
                        design.LevelOf(j) is { } level
                            ? -ofLevels[level] * Math.Sqrt(masses[level])
                            : fit[design.OtherAt(j)] * SpreadOf(design.OtherAt(j))
                    ) / SpreadOf(aliased)
                );
            }

            return new Within(
                means,
                columns,
                transform,
                [.. Vectors.Indices(others.Columns).Except(kept).Select(Dependence)]
            );
        }
    }
}
