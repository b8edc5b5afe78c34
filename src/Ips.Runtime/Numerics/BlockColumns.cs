namespace Ips.Runtime.Numerics;

/// <summary>Columns with a number for every row of a sample, which can be made for a few rows at a time.</summary>
internal abstract class BlockColumns(int count)
{
    public int Count => count;

    /// <summary>
    /// The columns of a stored matrix. With <paramref name="placeOfRow"/>, equal rows share one of its rows.
    /// </summary>
    public static BlockColumns Of(Matrix values, int[]? placeOfRow = null) => new Stored(values, placeOfRow);

    public static BlockColumns Of(Basis basis) => new Orthonormal(basis);

    /// <summary>These columns, and then the others.</summary>
    public BlockColumns Beside(BlockColumns others) => new Joined(this, others);

    /// <summary>Writes the given rows into a block with a row for each. Several threads may call it at once.</summary>
    public abstract void Fill(ReadOnlySpan<int> rows, Matrix block, VectorLoops loops);

    private sealed class Stored(Matrix values, int[]? placeOfRow) : BlockColumns(values.Columns)
    {
        public override void Fill(ReadOnlySpan<int> rows, Matrix block, VectorLoops loops) =>
            values.CopyRows(placeOfRow is null ? rows : Vectors.Take(placeOfRow, rows.ToArray()), block);
    }

    private sealed class Orthonormal(Basis basis) : BlockColumns(basis.Kept.Length)
    {
        public override void Fill(ReadOnlySpan<int> rows, Matrix block, VectorLoops loops) => basis.Take(rows, block);
    }

    private sealed class Joined(BlockColumns left, BlockColumns right) : BlockColumns(left.Count + right.Count)
    {
        public override void Fill(ReadOnlySpan<int> rows, Matrix block, VectorLoops loops)
        {
            left.Fill(rows, block.ColumnRange(0, left.Count), loops);
            right.Fill(rows, block.ColumnRange(left.Count, right.Count), loops);
        }
    }
}
