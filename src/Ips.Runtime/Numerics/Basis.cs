namespace Ips.Runtime.Numerics;

/// <summary>
/// Columns that span what a design spans, and are orthonormal under the rows' masses. Gram-Schmidt, run twice on each column,
/// is as accurate as a pivoted QR and keeps the design's order, so that of aliased columns the later one is dropped.
/// Those of a tall design are not stored, but made from it when they are needed.
/// </summary>
internal sealed class Basis
{
    /// <summary>A column is aliased when the earlier ones leave less than this share of its spread. R's lm has the same figure.</summary>
    private const double Aliased = 1e-7;

    /// <summary>What is left of a column under this share of its size is rounding error, even if the column is all but constant.</summary>
    private const double Rounding = 1e-11;

    /// <summary>The columns themselves if they are stored, and otherwise the design.</summary>
    private readonly Matrix source;
    private readonly Compute compute;

    private Basis(Matrix source, bool isStored, Matrix transform, int[] kept, Compute compute) =>
        (this.source, IsStored, Transform, Kept, this.compute) = (source, isStored, transform, kept, compute);

    /// <summary>The design times <see cref="Transform"/>, whole.</summary>
    public Matrix Columns => field ??= IsStored ? source : compute.Times(source, Transform);

    /// <summary>Turns coefficients of the basis into coefficients of the design.</summary>
    public Matrix Transform { get; }

    /// <summary>The design's columns that are not aliased.</summary>
    public int[] Kept { get; }

    public bool IsStored { get; }

    public static Basis Of(Matrix design, double[] mass, Compute compute)
    {
        double total = Vectors.Sum(mass);
        double[] floors = new double[design.Columns];
        compute.Columns(design, j =>
        {
            (double mean, double variance) = Descriptive.Moments(design.Column(j), mass, total);
            double size = Math.Sqrt(total * (variance + (mean * mean)));
            floors[j] = Math.Max(Aliased * Math.Sqrt(total * variance), Rounding * size);
        });

        // A basis outlives the call that made it, so it keeps nothing of that call's progress or cancellation.
        Compute later = compute.Unwatched;
        bool isStored = design.Rows <= Blocks.StoredUpTo;
        Matrix rows = isStored ? design : Triangles(design, mass, compute);
        (Matrix columns, Matrix transform, int[] kept) = Orthonormalise(
            rows,
            isStored ? mass : Vectors.Filled(rows.Rows, 1),
            floors,
            compute
        );
        return new Basis(isStored ? columns : design, isStored, transform, kept, later);
    }

    /// <summary>The same basis with its columns stored.</summary>
    public Basis Stored() => IsStored ? this : new(compute.Times(source, Transform), true, Transform, Kept, compute);

    /// <summary>The basis on some of the rows, stored in <paramref name="room"/>.</summary>
    public Basis Take(ReadOnlySpan<int> rows, Matrix room)
    {
        if (IsStored)
        {
            source.CopyRows(rows, room);
        }
        else
        {
            using var design = new Scratchpad(1, rows.Length, source.Columns);
            source.CopyRows(rows, design.Matrices[0]);
            compute.Loops.AddProduct(design.Matrices[0], Transform, room.Clear());
        }

        return new Basis(room, true, Transform, Kept, compute);
    }

    /// <summary>A range of the columns' rows, times coefficients.</summary>
    public Matrix Times(Matrix coefficients, int first, int count, Compute by) =>
        by.Times(source.RowRange(first, count), IsStored ? coefficients : by.Times(Transform, coefficients));

    /// <summary>Columns' × values.</summary>
    public double[] Cross(double[] values, Compute by) =>
        IsStored ? by.Cross(source, values) : by.Cross(Transform, by.Cross(source, values));

    private static (Matrix Columns, Matrix Transform, int[] Kept) Orthonormalise(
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
        for (int j = 0; j < design.Columns; j++)
        {
            double[] column = design.Column(j).ToArray(),
                recipe = new double[design.Columns];
            recipe[j] = 1;
            double[] weighted = Vectors.Times(column, mass);
            for (int pass = 0; pass < 2 && kept.Count > 0; pass++)
            {
                double[] along = compute.Cross(basis.ColumnRange(0, kept.Count), weighted);
                Vectors.AddTo(column, compute.Times(basis.ColumnRange(0, kept.Count), along), -1);
                Vectors.AddTo(recipe, compute.Times(transform.ColumnRange(0, kept.Count), along), -1);
                Vectors.Multiply(column, mass, weighted);
            }

            double left = Math.Sqrt(Vectors.Dot(column, weighted));
            if (kept.Count == width || left <= floors[j])
            {
                continue;
            }

            Vectors.Scale(column, 1 / left);
            Vectors.Scale(recipe, 1 / left);
            column.CopyTo(basis.Column(kept.Count));
            recipe.CopyTo(transform.Column(kept.Count));
            kept.Add(j);
        }

        return (basis.ColumnRange(0, kept.Count), transform.ColumnRange(0, kept.Count), [.. kept]);
    }

    /// <summary>The R of each block's QR, one under another: few rows, with the design's inner products under the masses.</summary>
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
}
