using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// A kernel that is stored in blocks of columns, each down to its own last row. The rest follows by symmetry.
/// </summary>
internal sealed class DenseKernel : Kernel
{
    private const int Width = 96;

    private readonly Matrix[] blocks;

    /// <summary><paramref name="fill"/> writes every element of a block, given its first column.</summary>
    public DenseKernel(int count, Action<Matrix, int> fill, Compute compute)
    {
        blocks = new Matrix[(count + Width - 1) / Width];
        compute.For(blocks.Length, fromEnd =>
        {
            int block = blocks.Length - 1 - fromEnd,
                first = block * Width,
                width = Math.Min(Width, count - first);
            compute.Report("kernel", 1 - Math.Pow((block + 1.0) / blocks.Length, 2));
            fill(blocks[block] = Matrix.Uninitialized(first + width, width), first);
        });
    }

    public override Matrix Multiply(Matrix x, Compute compute)
    {
        (int first, int count) = x.NonZeroRows();
        var product = new Matrix(x.Rows, x.Columns);
        compute.Ranges(x.Rows, Width, (row, rows) =>
        {
            Matrix part = product.RowRange(row, rows);
            if (Math.Min(first + count, row + rows) - first is > 0 and int above)
            {
                compute.Loops.AddCross(blocks[row / Width].RowRange(first, above), x.RowRange(first, above), part);
            }

            for (int start = Math.Max(first, row + rows), length; start < first + count; start += length)
            {
                length = Math.Min(Width - (start % Width), first + count - start);
                compute.Loops.AddProduct(
                    blocks[start / Width].RowRange(row, rows).ColumnRange(start % Width, length),
                    x.RowRange(start, length),
                    part
                );
            }
        });
        return product;
    }

    /// <summary>
    /// K is U + U', where U holds the blocks above the diagonal and half of each block on it. That halves the work.
    /// </summary>
    public override Matrix Gram(Matrix x, Compute compute)
    {
        (int first, int count) = x.NonZeroRows();
        var product = new Matrix(x.Rows, x.Columns);
        compute.For(blocks.Length, fromEnd =>
        {
            int block = blocks.Length - 1 - fromEnd;
            int start = Math.Max(first, block * Width),
                rows = Math.Min(first + count, (block + 1) * Width) - start;
            if (rows > 0)
            {
                Matrix columns = blocks[block].ColumnRange(start - (block * Width), rows),
                    part = product.RowRange(start, rows);
                compute.Loops.AddCross(columns.RowRange(start, rows), x.RowRange(start, rows), part);
                part.Add(part, -0.5);
                compute.Loops.AddCross(columns.RowRange(first, start - first), x.RowRange(first, start - first), part);
            }
        });
        Matrix half = compute.Cross(x.RowRange(first, count), product.RowRange(first, count));
        return half.Add(half.Transpose());
    }
}
