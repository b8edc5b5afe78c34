using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// The exp kernel as F F' plus the diagonal that this leaves out. F = C L⁻ᵀ, where C holds the kernel's columns at the
/// pivots. C is recomputed tile by tile in every product, which takes little longer than reading it would, and no
/// memory.
/// </summary>
internal sealed class LowRankKernel : Kernel, IFeatures
{
    private const int TileRows = 384;
    private const int TileColumns = 64;

    private readonly Points points;

    /// <summary>Null where the points are too many to store.</summary>
    private readonly GaussianEntries? entries;
    private readonly Matrix pivots;

    /// <summary>L⁻ᵀ.</summary>
    private readonly Matrix inverse;

    /// <summary>
    /// Null there too. It costs n × rank², and its pull on the estimates falls as 1/√n standard errors.
    /// </summary>
    private readonly double[]? diagonal;

    /// <summary>The pivots that half the rank would have had.</summary>
    private readonly int half;

    private LowRankKernel(Points points, Matrix pivots, Matrix inverse, int rank, Compute compute)
    {
        (this.points, this.pivots, this.inverse) = (points, pivots, inverse);
        (Size, half) = (pivots.Columns, Math.Min(pivots.Columns, rank / 2));
        entries = GaussianEntries.Stored(points, compute);
        diagonal = points.AreRows ? null : MissingDiagonal(points.Count, compute);
    }

    public static LowRankKernel Of(Points points, int rank, Compute compute)
    {
        compute.Report($"kernel of rank {rank}");
        (int[] sample, double[] mass) = points.Sample(Math.Max(2048, 4 * rank));
        var sampled = GaussianEntries.Of(points.Take(sample), compute);
        (int[] chosen, Matrix inverse) = PivotedCholesky.Factor(sampled, mass, rank, compute);
        return new LowRankKernel(points, sampled.Columns(chosen), inverse, rank, compute);
    }

    /// <summary>The features are the columns of F.</summary>
    public Matrix Project(int first, int count, int columns, BlockAction fill, Compute compute)
    {
        Matrix sums = compute.SumBlocks(count, pivots.Columns, columns, (start, rows, sum) =>
        {
            using var scratch = new Scratchpad(1, rows, columns);
            Matrix x = scratch.Matrices[0];
            fill(first + start, x);
            AddProjection(first + start, x, sum, compute);
        });
        return compute.Cross(inverse, sums);
    }

    public Matrix Mix(Matrix sums, bool halved, Compute compute)
    {
        var mixed = new Matrix(sums.Rows, sums.Columns);
        int kept = halved ? half : sums.Rows;
        mixed.RowRange(0, kept).Add(sums.RowRange(0, kept));
        return mixed;
    }

    public void Expand(int first, int count, Matrix coefficients, BlockAction use, Compute compute)
    {
        Matrix ofPivots = compute.Times(inverse, coefficients);
        compute.Ranges(count, Blocks.Rows, (start, rows) =>
        {
            using var scratch = new Scratchpad(1, rows, coefficients.Columns);
            Matrix block = scratch.Matrices[0].Clear();
            AddExpansion(first + start, ofPivots, block, compute);
            use(first + start, block);
        });
    }

    public override Matrix Multiply(Matrix x, Compute compute)
    {
        Matrix product = Expand(compute.Times(inverse, Project(x, compute)), x.Rows, compute);
        if (diagonal is not null)
        {
            Products.AddScaledRows(product, x, diagonal);
        }

        return product;
    }

    public override Matrix Gram(Matrix x, Compute compute)
    {
        Matrix projected = Project(x, compute),
            gram = compute.Cross(projected, projected);
        if (diagonal is null)
        {
            return gram;
        }

        (int first, int count) = x.NonZeroRows();
        return gram.Add(compute.WeightedGram(x.RowRange(first, count), diagonal[first..(first + count)]));
    }

    /// <summary>F' x.</summary>
    private Matrix Project(Matrix x, Compute compute)
    {
        (int first, int count) = x.NonZeroRows();
        Matrix sums = compute.Sum(count, 2 * TileRows, pivots.Columns, x.Columns, (start, rows, sum) =>
            AddProjection(first + start, x.RowRange(first + start, rows), sum, compute)
        );
        return compute.Cross(inverse, sums);
    }

    /// <summary>C × coefficients.</summary>
    private Matrix Expand(Matrix coefficients, int count, Compute compute)
    {
        var product = new Matrix(count, coefficients.Columns);
        compute.Ranges(count, TileRows * (1 + (count / 20_000)), (start, rows) =>
            AddExpansion(start, coefficients, product.RowRange(start, rows), compute)
        );
        return product;
    }

    /// <summary>sum += C' x, for consecutive points.</summary>
    private void AddProjection(int first, Matrix x, Matrix sum, Compute compute) =>
        Tiles(first, x.Rows, compute, (tile, row, column) =>
            compute.Loops.AddCross(tile, x.RowRange(row - first, tile.Rows), sum.RowRange(column, tile.Columns))
        );

    /// <summary>product += C × coefficients, for consecutive points.</summary>
    private void AddExpansion(int first, Matrix coefficients, Matrix product, Compute compute) =>
        Tiles(first, product.Rows, compute, (tile, row, column) =>
            compute.Loops.AddProduct(
                tile,
                coefficients.RowRange(column, tile.Columns),
                product.RowRange(row - first, tile.Rows)
            )
        );

    private double[] MissingDiagonal(int count, Compute compute)
    {
        double[] missing = Vectors.Filled(count, 1);
        int rank = pivots.Columns;
        compute.Ranges(count, TileRows / 4, (start, rows) =>
        {
            // L⁻ᵀ is upper triangular, so a tile of C reaches only the columns of F from its own onward.
            var factor = new Matrix(rows, rank);
            Tiles(start, rows, compute, (tile, _, column) =>
                compute.Loops.AddProduct(
                    tile,
                    inverse.RowRange(column, tile.Columns).ColumnRange(column, rank - column),
                    factor.ColumnRange(column, rank - column)
                )
            );
            for (int j = 0; j < rank; j++)
            {
                Span<double> values = factor.Column(j);
                for (int i = 0; i < rows; i++)
                {
                    missing[start + i] -= values[i] * values[i];
                }
            }
        });
        return Array.ConvertAll(missing, value => Math.Max(value, 0));
    }

    private void Tiles(int first, int count, Compute compute, Action<Matrix, int, int> use)
    {
        using var scratch = new Scratchpad(1, TileRows, TileColumns);
        using var room = new Scratchpad(1, TileRows, pivots.Rows);
        for (int row = first; row < first + count; row += TileRows)
        {
            compute.Cancellation.ThrowIfCancellationRequested();
            int rows = Math.Min(TileRows, first + count - row);
            GaussianEntries block = entries?.Range(row, rows)
                ?? GaussianEntries.OfBlock(points, row, room.Matrices[0].RowRange(0, rows), compute.Loops);
            for (int column = 0; column < pivots.Columns; column += TileColumns)
            {
                int columns = Math.Min(TileColumns, pivots.Columns - column);
                Matrix tile = scratch.Matrices[0].RowRange(0, rows).ColumnRange(0, columns);
                block.Fill(tile, 0, pivots.ColumnRange(column, columns));
                use(tile, row, column);
            }
        }
    }
}
