using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// The exp kernel as F F' plus the diagonal that this leaves out. F = C L⁻ᵀ, where C holds the kernel's columns at the pivots.
/// C is recomputed tile by tile in every product, which takes little longer than reading it would, and no memory.
/// </summary>
internal sealed class LowRankKernel : Kernel
{
    private const int TileRows = 384;
    private const int TileColumns = 64;

    /// <summary>The diagonal costs n × rank², and its pull on the estimates falls as 1/√n standard errors. Past this many rows it is left out.</summary>
    private const int DiagonalUpTo = 50_000;

    private readonly GaussianEntries entries;
    private readonly Matrix pivots;

    /// <summary>L⁻ᵀ.</summary>
    private readonly Matrix inverse;
    private readonly double[]? diagonal;

    private LowRankKernel(GaussianEntries entries, int count, int[] chosen, Matrix inverse, Compute compute)
    {
        (this.entries, this.inverse) = (entries, inverse);
        pivots = entries.Columns(chosen);
        diagonal = count <= DiagonalUpTo ? MissingDiagonal(count, compute) : null;
    }

    public static LowRankKernel Of(Points points, int rank, Compute compute)
    {
        compute.Report($"kernel of rank {rank}");
        (int[] sample, double[] mass) = points.Sample(Math.Max(2048, 4 * rank));
        (int[] chosen, Matrix inverse) = PivotedCholesky.Factor(
            new GaussianEntries(points.Values.TakeRows(sample), compute),
            mass,
            rank,
            compute
        );
        return new LowRankKernel(
            new GaussianEntries(points.Values, compute),
            points.Count,
            Vectors.Take(sample, chosen),
            inverse,
            compute
        )
        {
            Size = chosen.Length,
        };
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
        return diagonal is null ? gram : gram.Add(compute.WeightedGram(x, diagonal));
    }

    /// <summary>F' x.</summary>
    private Matrix Project(Matrix x, Compute compute)
    {
        (int first, int count) = x.NonZeroRows();
        Matrix sums = compute.Sum(count, 2 * TileRows, pivots.Columns, x.Columns, (start, rows, sum) =>
            Tiles(first + start, rows, compute, (tile, row, column) =>
                compute.Loops.AddCross(tile, x.RowRange(row, tile.Rows), sum.RowRange(column, tile.Columns))
            )
        );
        return compute.Cross(inverse, sums);
    }

    /// <summary>C × coefficients.</summary>
    private Matrix Expand(Matrix coefficients, int count, Compute compute)
    {
        var product = new Matrix(count, coefficients.Columns);
        compute.Ranges(count, TileRows * (1 + (count / 20_000)), (start, rows) =>
            Tiles(start, rows, compute, (tile, row, column) =>
                compute.Loops.AddProduct(
                    tile,
                    coefficients.RowRange(column, tile.Columns),
                    product.RowRange(row, tile.Rows)
                )
            )
        );
        return product;
    }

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
        for (int row = first; row < first + count; row += TileRows)
        {
            compute.Cancellation.ThrowIfCancellationRequested();
            for (int column = 0; column < pivots.Columns; column += TileColumns)
            {
                Matrix tile = scratch
                    .Matrices[0]
                    .RowRange(0, Math.Min(TileRows, first + count - row))
                    .ColumnRange(0, Math.Min(TileColumns, pivots.Columns - column));
                entries.Fill(tile, row, pivots.ColumnRange(column, tile.Columns));
                use(tile, row, column);
            }
        }
    }
}
