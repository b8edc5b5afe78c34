namespace Ips.Runtime.Numerics;

/// <summary>
/// A matrix F of some rows of some columns, visited a block of rows at a time. Its vectors have a number for each of
/// those rows, in their order. Whether the blocks are kept or made again changes no digit.
/// </summary>
internal sealed class TallMatrix(BlockColumns columns, int[] rows, Compute compute)
{
    /// <summary>A multiple of every tile's height.</summary>
    private const int Height = 480;

    /// <summary>The columns of a Gram matrix that are summed together. A multiple of every tile's width.</summary>
    private const int Panel = 24;

    /// <summary>
    /// The most numbers that are kept between passes: 64 MB. Fresh memory for more costs as much as making them again.
    /// </summary>
    private const long MostKept = 8_000_000;

    /// <summary>The numbers under which handing blocks to another thread costs more than it saves.</summary>
    private const int LeastCells = 100_000;

    private const int MostPieces = 16;

    private Matrix?[]? kept;

    public int Rows => rows.Length;

    public int Columns => columns.Count;

    private int BlockCount => (Rows + Height - 1) / Height;

    private int BlocksInPiece => 1 + Math.Max(BlockCount / MostPieces, LeastCells / Height / Math.Max(1, Columns));

    /// <summary>For work of many passes: keeps each block once it is made, if they are not too many.</summary>
    public TallMatrix Kept()
    {
        long cells = (long)Rows * Columns;
        bool keeps = cells <= MostKept && MemoryBudget.Fits(4.0 * sizeof(double) * cells);
        return new TallMatrix(columns, rows, compute) { kept = keeps ? new Matrix?[BlockCount] : null };
    }

    /// <summary>Hands over each block, which must not be changed, with the place of its first row.</summary>
    public void Each(Action<int, Matrix> use) =>
        compute.Ranges(BlockCount, BlocksInPiece, (first, count) => Visit(first, count, use));

    /// <summary>
    /// Adds up a matrix over the blocks, in a fixed order. The body adds its block to the last argument.
    /// </summary>
    public Matrix Sum(int sumRows, int sumColumns, Action<int, Matrix, Matrix> body) =>
        compute.Sum(BlockCount, BlocksInPiece, sumRows, sumColumns, (first, count, sum) =>
            Visit(first, count, (start, block) => body(start, block, sum))
        );

    /// <summary>F × coefficients.</summary>
    public double[] Times(double[] coefficients)
    {
        var product = new Matrix(Rows, 1);
        Each(
            (first, block) =>
                compute.Loops.AddProduct(block, Matrix.Over(coefficients), product.RowRange(first, block.Rows))
        );
        return product.Data;
    }

    /// <summary>F' × values.</summary>
    public double[] Cross(double[] values) =>
        Sum(Columns, 1, (first, block, sum) =>
            compute.Loops.AddCross(block, Matrix.Over(values).RowRange(first, block.Rows), sum)
        ).Data;

    /// <summary>F' diag(weights) F, on and below the diagonal. The rest is not to be read.</summary>
    public Matrix LowerGram(double[] weights) => Sum(Columns, Columns, (first, block, sum) =>
        {
            using var scratch = new Scratchpad(1, block.Rows, Panel);
            for (int start = 0; start < Columns; start += Panel)
            {
                Matrix scaled = scratch.Matrices[0].ColumnRange(0, Math.Min(Panel, Columns - start));
                for (int j = 0; j < scaled.Columns; j++)
                {
                    Vectors.Multiply(block.Column(start + j), weights.AsSpan(first, block.Rows), scaled.Column(j));
                }

                int rest = Columns - start;
                Matrix part = sum.RowRange(start, rest).ColumnRange(start, scaled.Columns);
                compute.Loops.AddCross(block.ColumnRange(start, rest), scaled, part);
            }
        });

    /// <summary>F_i H⁻¹ F_i' for each row.</summary>
    public double[] InverseForms(Cholesky h)
    {
        double[] forms = new double[Rows];
        Each(
            (first, block) =>
            {
                using var scratch = new Scratchpad(1, block.Rows, Columns);
                Matrix whitened = scratch.Matrices[0];
                h.Whiten(block, whitened, compute.Loops);
                for (int j = 0; j < Columns; j++)
                {
                    Vectors.AddProducts(forms.AsSpan(first, block.Rows), whitened.Column(j), whitened.Column(j));
                }
            }
        );
        return forms;
    }

    private void Visit(int firstBlock, int count, Action<int, Matrix> use)
    {
        using var scratch = new Scratchpad(kept is null ? 1 : 0, Height, Columns);
        for (int index = firstBlock; index < firstBlock + count; index++)
        {
            compute.Cancellation.ThrowIfCancellationRequested();
            int first = index * Height,
                height = Math.Min(Height, Rows - first);
            if (kept?[index] is not { } block)
            {
                block = kept is null ? scratch.Matrices[0].RowRange(0, height) : Matrix.Uninitialized(height, Columns);
                columns.Fill(rows.AsSpan(first, height), block, compute.Loops);
                kept?[index] = block;
            }

            use(first, block);
        }
    }
}
