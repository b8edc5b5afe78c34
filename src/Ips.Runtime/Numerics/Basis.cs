namespace Ips.Runtime.Numerics;

/// <summary>
/// Columns that span what a design spans, and are orthonormal under the rows' masses. Gram-Schmidt, run twice on
/// each column, is as accurate as a pivoted QR and keeps the design's order, so that of aliased columns the later
/// is dropped.
/// </summary>
internal abstract class Basis(int[] kept)
{
    public const string TooWide =
        "Fewer columns are quicker. A factor of many levels costs little with method=mle and two arms, or in a linear, "
        + "logit or Poisson regression.";

    /// <summary>
    /// A column is aliased when the earlier ones leave less than this share of its spread. R's lm has the same figure.
    /// </summary>
    protected const double Aliased = 1e-7;

    /// <summary>
    /// What is left of a column under this share of its size is rounding error, even if the column is all but constant.
    /// </summary>
    private const double Rounding = 1e-11;

    /// <summary>
    /// Columns that are taken against the earlier ones together, so that those are read once for them all.
    /// </summary>
    private const int Panel = 12;

    /// <summary>The design times <see cref="Transform"/>, whole.</summary>
    public abstract Matrix Columns { get; }

    /// <summary>Turns coefficients of the basis into coefficients of the design.</summary>
    public abstract Matrix Transform { get; }

    /// <summary>The design's columns that are not aliased.</summary>
    public int[] Kept => kept;

    /// <summary>
    /// With no levels set apart, the first column is the design's first, and the transform is triangular.
    /// </summary>
    public static Basis Of(ModelMatrix design, double[] mass, Compute compute) =>
        design.Levels is null
            ? OfColumns(design.Others, Vectors.Indices(design.Columns), design.Columns, mass, compute)
            : LevelBasis.OfLevels(design, mass, compute);

    /// <summary>The same basis, in the form that is quickest for many passes over the rows.</summary>
    public abstract Basis Stored();

    /// <summary>The same with zeros on some rows.</summary>
    public abstract Basis Without(bool[] rows);

    /// <summary>The basis on some of the rows, stored in <paramref name="room"/>.</summary>
    public abstract Basis Take(ReadOnlySpan<int> rows, Matrix room);

    /// <summary>A range of the columns' rows, times coefficients.</summary>
    public abstract Matrix Times(Matrix coefficients, int first, int count, Compute by);

    /// <summary>Columns' × values.</summary>
    public abstract double[] Cross(double[] values, Compute by);

    /// <summary>The same for values that are zero but on some rows. Null stands for all rows.</summary>
    public double[] Cross(int[]? rows, double[] values, Compute by) =>
        rows is null ? Cross(values, by) : CrossOfSome(rows, values, by);

    /// <summary>Columns' diag(weights) Columns.</summary>
    public virtual Arrowhead Gram(double[] weights, Compute by) => new(by.WeightedGram(Columns, weights), by.Unwatched);

    /// <summary><see cref="Transform"/> × coefficients.</summary>
    public virtual Matrix OnDesign(Matrix coefficients, Compute by) => by.Times(Transform, coefficients);

    protected abstract double[] CrossOfSome(int[] rows, double[] values, Compute by);

    /// <summary>For the columns at <paramref name="places"/> in a design of <paramref name="width"/> columns.</summary>
    protected static Basis OfColumns(Matrix design, int[] places, int width, double[] mass, Compute compute)
    {
        // A fit takes a few times the products of every two columns, and a few eigenvalue problems.
        compute.Expect(
            (1e-9 * design.Rows * design.Columns * design.Columns) + (2 * Spectrum.Seconds(design.Columns)),
            TooWide
        );
        bool isStored = design.Rows <= Blocks.StoredUpTo;
        Matrix rows = isStored ? design : Triangles(design, mass, compute);
        (Matrix columns, Matrix transform, int[] kept) = Orthonormalise(
            rows,
            isStored ? mass : Vectors.Filled(rows.Rows, 1),
            Floors(design, mass, compute),
            compute
        );

        // A basis outlives the call that made it, so it keeps nothing of that call's progress or cancellation.
        var basis = new Plain(isStored ? columns : design, isStored, () => transform, kept, compute.Unwatched);
        if (places.Length == width)
        {
            return basis;
        }

        var wider = new Matrix(width, transform.Columns);
        Array.ForEach(Vectors.Indices(places.Length), j => wider.RowRange(places[j], 1).Add(transform.RowRange(j, 1)));
        return new Plain(basis.Columns, true, () => wider, Vectors.Take(places, kept), compute.Unwatched);
    }

    protected static Basis OfStored(Matrix columns, Basis like, Compute later) =>
        new Plain(columns, true, () => like.Transform, like.Kept, later);

    protected static Matrix Cleared(Matrix columns, bool[] rows) =>
        Matrix.Build(columns.Rows, columns.Columns, (i, j) => rows[i] ? 0 : columns[i, j]);

    /// <summary>For each column, what must be left of it if it is not aliased.</summary>
    protected static double[] Floors(Matrix design, double[] mass, Compute compute)
    {
        double total = Vectors.Sum(mass);
        double[] floors = new double[design.Columns];
        compute.Columns(design, j =>
        {
            (double mean, double variance) = Descriptive.Moments(design.Column(j), mass, total);
            double size = Math.Sqrt(total * (variance + (mean * mean)));
            floors[j] = Math.Max(Aliased * Math.Sqrt(total * variance), Rounding * size);
        });
        return floors;
    }

    protected static (Matrix Columns, Matrix Transform, int[] Kept) Orthonormalise(
        Matrix design,
        double[] mass,
        double[] floors,
        Compute compute
    )
    {
        int width = Math.Min(design.Columns, design.Rows);
        Matrix basis = Matrix.Uninitialized(design.Rows, width),
            transform = new(design.Columns, width);
        List<int> kept = [];
        // Takes out of some columns, twice over, their parts along the finished ones from the given one on.
        void Project(Matrix columns, Matrix recipes, int first)
        {
            Matrix done = basis.ColumnRange(first, kept.Count - first);
            using var weighted = new Scratchpad(1, columns.Rows, columns.Columns);
            for (int pass = 0; pass < 2 && done.Columns > 0; pass++)
            {
                Products.AddScaledRows(weighted.Matrices[0].Clear(), columns, mass);
                Matrix less = new Matrix(done.Columns, columns.Columns).Add(
                    compute.Cross(done, weighted.Matrices[0]),
                    -1
                );
                compute.AddTimes(columns, done, less);
                compute.AddTimes(recipes, transform.ColumnRange(first, done.Columns), less);
            }
        }

        double[] scratch = new double[design.Rows];
        double Length(Matrix column)
        {
            Vectors.Multiply(column.Column(0), mass, scratch);
            return Math.Sqrt(Vectors.Dot(column.Column(0), scratch));
        }

        Matrix room = Matrix.Uninitialized(design.Rows, Math.Min(Panel, design.Columns));
        for (int start = 0; start < design.Columns; start += Panel)
        {
            compute.Cancellation.ThrowIfCancellationRequested();
            (int count, int before) = (Math.Min(Panel, design.Columns - start), kept.Count);
            Matrix columns = room.ColumnRange(0, count).Clear().Add(design.ColumnRange(start, count)),
                recipes = Matrix.Build(design.Columns, count, (i, j) => i == start + j ? 1 : 0);
            Project(columns, recipes, 0);
            for (int j = 0; j < count && kept.Count < width; j++)
            {
                (Matrix column, Matrix recipe) = (columns.ColumnRange(j, 1), recipes.ColumnRange(j, 1));
                double whole = Length(column);
                Project(column, recipe, before);
                double left = Length(column);
                if (before > 0 && left < whole / 100)
                {
                    // What rounding left along the earlier panels is no longer small beside it.
                    Project(column, recipe, 0);
                    left = Length(column);
                }

                if (left > floors[start + j])
                {
                    basis.ColumnRange(kept.Count, 1).Clear().Add(column, 1 / left);
                    transform.ColumnRange(kept.Count, 1).Add(recipe, 1 / left);
                    kept.Add(start + j);
                }
            }
        }

        return (basis.ColumnRange(0, kept.Count), transform.ColumnRange(0, kept.Count), [.. kept]);
    }

    /// <summary>
    /// The R of each block's QR, one under another: few rows, with the design's inner products under the masses.
    /// </summary>
    private static Matrix Triangles(Matrix design, double[] mass, Compute compute)
    {
        int width = design.Columns,
            height = Math.Max(Blocks.Rows, 16 * width);
        var triangles = new Matrix((design.Rows + height - 1) / height * width, width);
        compute.Ranges(design.Rows, height, (first, count) =>
        {
            using var scratch = new Scratchpad(1, count, width);
            (Matrix q, Matrix r) = (scratch.Matrices[0], triangles.RowRange(first / height * width, width));
            double[] roots = Vectors.Build(count, i => Math.Sqrt(mass[first + i]));
            for (int j = 0; j < width; j++)
            {
                Span<double> column = q.Column(j);
                Vectors.Multiply(design.Column(j).Slice(first, count), roots, column);
                for (int earlier = 0; earlier < j; earlier++)
                {
                    r[earlier, j] = Vectors.Dot(q.Column(earlier), column);
                    Vectors.AddTo(column, q.Column(earlier), -r[earlier, j]);
                }

                r[j, j] = Vectors.Norm(column);
                Vectors.Scale(column, r[j, j] > 0 ? 1 / r[j, j] : 0);
            }
        });
        return triangles;
    }

    /// <summary>
    /// The columns of a tall design are not stored, but made from it when they are needed: <paramref name="source"/> is
    /// then the design.
    /// </summary>
    private sealed class Plain(Matrix source, bool isStored, Func<Matrix> transform, int[] kept, Compute later)
        : Basis(kept)
    {
        public override Matrix Columns => field ??= isStored ? source : later.Times(source, Transform);

        public override Matrix Transform => transform();

        public override Basis Stored() => isStored ? this : OfStored(later.Times(source, Transform), this, later);

        public override Basis Without(bool[] rows) => OfStored(Cleared(Stored().Columns, rows), this, later);

        public override Basis Take(ReadOnlySpan<int> rows, Matrix room)
        {
            if (isStored)
            {
                source.CopyRows(rows, room);
            }
            else
            {
                using var design = new Scratchpad(1, rows.Length, source.Columns);
                source.CopyRows(rows, design.Matrices[0]);
                later.Loops.AddProduct(design.Matrices[0], Transform, room.Clear());
            }

            return OfStored(room, this, later);
        }

        public override Matrix Times(Matrix coefficients, int first, int count, Compute by) =>
            by.Times(source.RowRange(first, count), isStored ? coefficients : by.Times(Transform, coefficients));

        public override double[] Cross(double[] values, Compute by) => OfSource(by.Cross(source, values), by);

        protected override double[] CrossOfSome(int[] rows, double[] values, Compute by) =>
            OfSource(by.Cross(source.TakeRows(rows), values), by);

        private double[] OfSource(double[] sums, Compute by) => isStored ? sums : by.Cross(Transform, sums);
    }
}
