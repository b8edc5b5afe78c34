using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// A sum of simple kernels, each of which sees a point only through one of 256 bins. A product sums the rows by bin,
/// mixes the bins, and hands each row its bin's result: n × k additions for each part, and one byte of memory a row.
/// </summary>
internal abstract class BinnedKernel(byte[][] bins) : Kernel, IFeatures
{
    public const int BinCount = 256;

    /// <summary>Parts that share one pass over the rows, and rows that stay in cache meanwhile.</summary>
    private const int Batch = 8,
        ChunkDoubles = 16_384;

    /// <summary>Parts whose tables are held at once.</summary>
    private const int Round = 32;

    /// <summary>For each part, each point's bin.</summary>
    public byte[][] Bins => bins;

    public override Matrix Multiply(Matrix x, Compute compute)
    {
        var rows = new RowMajor(x, compute);
        var product = new Matrix(rows.Width, x.Rows);
        using var scratch = new Scratchpad(Math.Min(Round, bins.Length), rows.Width, BinCount);
        Matrix[] tables = scratch.Matrices;
        for (int first = 0; first < bins.Length; first += Round)
        {
            int parts = Math.Min(Round, bins.Length - first);
            compute.Ranges(parts, Batch, (start, count) =>
            {
                SumByBin(rows, first + start, tables.AsSpan(start, count), compute);
                for (int part = start; part < start + count; part++)
                {
                    Mix(first + part, tables[part].Data, rows.Width);
                }
            });
            compute.Ranges(x.Rows, Math.Max(BinCount, ChunkDoubles / rows.Width), (start, count) =>
            {
                for (int part = 0; part < parts; part++)
                {
                    Add(
                        bins[first + part].AsSpan(start, count),
                        product.ColumnRange(start, count),
                        tables[part],
                        toTable: false
                    );
                }
            });
        }

        return RowMajor.Restore(product, x.Columns, compute);
    }

    public override Matrix Gram(Matrix x, Compute compute)
    {
        var rows = new RowMajor(x, compute);
        Matrix gram = compute.Sum(
            bins.Length,
            Batch * (1 + (bins.Length / 128)),
            rows.Width,
            rows.Width,
            (first, count, sum) =>
            {
                using var scratch = new Scratchpad(Batch + 1, rows.Width, BinCount);
                (Matrix[] tables, Matrix mixed) = (scratch.Matrices, scratch.Matrices[Batch]);
                for (int start = first; start < first + count; start += Batch)
                {
                    int parts = Math.Min(Batch, first + count - start);
                    SumByBin(rows, start, tables.AsSpan(0, parts), compute);
                    for (int part = 0; part < parts; part++)
                    {
                        Array.Copy(tables[part].Data, mixed.Data, rows.Width * BinCount);
                        Mix(start + part, mixed.Data, rows.Width);
                        compute.Loops.AddProduct(tables[part], mixed, sum, transposed: true);
                    }
                }
            }
        );
        return gram.RowRange(0, x.Columns).ColumnRange(0, x.Columns);
    }

    /// <summary>The features are each part's bins.</summary>
    public virtual Matrix Project(int first, int count, int columns, BlockAction fill, Compute compute)
    {
        int width = RowMajor.WidthOf(columns);
        Matrix sums = compute.SumBlocks(count, width * BinCount, bins.Length, (start, rows, sum) =>
        {
            using var scratch = new Scratchpad(2, rows, width);
            Matrix x = scratch.Matrices[0].ColumnRange(0, columns);
            Matrix byRow = Matrix.Over(scratch.Matrices[1].Data, width, rows).Clear();
            fill(first + start, x);
            RowMajor.Copy(x, byRow, toRows: true, compute.Serial);
            for (int part = 0; part < bins.Length; part++)
            {
                Add(bins[part].AsSpan(first + start, rows), byRow, sum.ColumnRange(part, 1), toTable: true);
            }
        });
        return RowMajor.Restore(Matrix.Over(sums.Data, width, BinCount * bins.Length), columns, compute);
    }

    public virtual Matrix Mix(Matrix sums, bool halved, Compute compute)
    {
        Matrix mixed = Matrix.Uninitialized(sums.Rows, sums.Columns);
        int width = RowMajor.WidthOf(sums.Columns);
        double scale = halved ? bins.Length / (double)Enumerable.Range(0, bins.Length).Count(IsInHalf) : 1;
        compute.For(bins.Length, part =>
        {
            using var scratch = new Scratchpad(1, width, BinCount);
            Matrix table = scratch.Matrices[0].Clear();
            if (!halved || IsInHalf(part))
            {
                RowMajor.Copy(sums.RowRange(part * BinCount, BinCount), table, toRows: true, compute.Serial);
                Mix(part, table.Data, width);
            }

            RowMajor.Copy(mixed.RowRange(part * BinCount, BinCount), table, toRows: false, compute.Serial);
        });
        Vectors.Scale(mixed.Data, scale);
        return mixed;
    }

    public virtual void Expand(int first, int count, Matrix coefficients, BlockAction use, Compute compute)
    {
        int width = RowMajor.WidthOf(coefficients.Columns);
        var tables = new Matrix(width, coefficients.Rows);
        RowMajor.Copy(coefficients, tables, toRows: true, compute);
        compute.Ranges(count, Blocks.Rows, (start, rows) =>
        {
            using var scratch = new Scratchpad(2, rows, width);
            Matrix block = scratch.Matrices[0].ColumnRange(0, coefficients.Columns);
            Matrix byRow = Matrix.Over(scratch.Matrices[1].Data, width, rows).Clear();
            for (int part = 0; part < bins.Length; part++)
            {
                Matrix table = tables.ColumnRange(part * BinCount, BinCount);
                Add(bins[part].AsSpan(first + start, rows), byRow, table, toTable: false);
            }

            RowMajor.Copy(block, byRow, toRows: false, compute.Serial);
            use(first + start, block);
        });
    }

    /// <summary>Whether the kernel of half the size has a part.</summary>
    protected abstract bool IsInHalf(int part);

    /// <summary>Whether nearly all of a part's points are in bin 0, and that bin is no part of the kernel.</summary>
    protected virtual bool IsSparse(ReadOnlySpan<byte> binOfRow) => false;

    /// <summary>
    /// Multiplies a table of sums, in place, by one part's kernel between bins. A bin has <paramref name="width"/>
    /// numbers, a whole number of vectors.
    /// </summary>
    protected abstract void Mix(int part, double[] table, int width);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRows(ReadOnlySpan<byte> binOfRow, Matrix rows, Matrix table, bool toTable)
    {
        int vectors = rows.Rows / Vector<double>.Count;
        ref Vector<double> row = ref MemoryMarshal.Cast<double, Vector<double>>(
            rows.Data.AsSpan(rows.Offset, binOfRow.Length * rows.Rows)
        )[0];
        ref Vector<double> first = ref MemoryMarshal.Cast<double, Vector<double>>(
            table.Data.AsSpan(table.Offset, BinCount * rows.Rows)
        )[0];
        unchecked
        {
            // A wide row is added whole, since stepping down its columns would defeat the cache.
            nint fours = vectors / 4 * 4;
            for (int i = 0; i < binOfRow.Length && fours > 0; i++)
            {
                ref Vector<double> own = ref Unsafe.Add(ref row, (nint)i * vectors);
                ref Vector<double> entry = ref Unsafe.Add(ref first, (nint)binOfRow[i] * vectors);
                ref Vector<double> to = ref toTable ? ref entry : ref own;
                for (nint v = 0; v < fours; v += 4)
                {
                    Unsafe.Add(ref to, v) = Unsafe.Add(ref entry, v) + Unsafe.Add(ref own, v);
                    Unsafe.Add(ref to, v + 1) = Unsafe.Add(ref entry, v + 1) + Unsafe.Add(ref own, v + 1);
                    Unsafe.Add(ref to, v + 2) = Unsafe.Add(ref entry, v + 2) + Unsafe.Add(ref own, v + 2);
                    Unsafe.Add(ref to, v + 3) = Unsafe.Add(ref entry, v + 3) + Unsafe.Add(ref own, v + 3);
                }
            }

            // The last three vectors or fewer, with no inner loop: most rows are no wider than that.
            if (fours < vectors)
            {
                (bool second, bool third) = (fours + 1 < vectors, fours + 2 < vectors);
                ref Vector<double> own = ref Unsafe.Add(ref row, fours);
                ref Vector<double> start = ref Unsafe.Add(ref first, fours);
                foreach (byte bin in binOfRow)
                {
                    ref Vector<double> entry = ref Unsafe.Add(ref start, (nint)bin * vectors);
                    ref Vector<double> to = ref toTable ? ref entry : ref own;
                    to = entry + own;
                    if (second)
                    {
                        Unsafe.Add(ref to, 1) = Unsafe.Add(ref entry, 1) + Unsafe.Add(ref own, 1);
                    }

                    if (third)
                    {
                        Unsafe.Add(ref to, 2) = Unsafe.Add(ref entry, 2) + Unsafe.Add(ref own, 2);
                    }

                    own = ref Unsafe.Add(ref own, vectors);
                }
            }
        }
    }

    /// <summary>Adds each row to its bin of the table, or its bin to each row.</summary>
    private void Add(ReadOnlySpan<byte> binOfRow, Matrix rows, Matrix table, bool toTable)
    {
        if (!IsSparse(binOfRow))
        {
            AddRows(binOfRow, rows, table, toTable);
            return;
        }

        for (int row = 0; binOfRow[row..].IndexOfAnyExcept((byte)0) is >= 0 and int skipped; row++)
        {
            row += skipped;
            Span<double> own = rows.Column(row);
            Span<double> entry = table.Data.AsSpan(table.Offset + (binOfRow[row] * own.Length), own.Length);
            Vectors.AddTo(toTable ? entry : own, toTable ? own : entry, 1);
        }
    }

    private void SumByBin(RowMajor rows, int firstPart, Span<Matrix> tables, Compute compute)
    {
        foreach (Matrix table in tables)
        {
            Array.Clear(table.Data, 0, rows.Width * BinCount);
        }

        int chunk = Math.Max(BinCount, ChunkDoubles / rows.Width);
        for (int start = 0; start < rows.Values.Columns; start += chunk)
        {
            compute.Cancellation.ThrowIfCancellationRequested();
            Matrix some = rows.Values.ColumnRange(start, Math.Min(chunk, rows.Values.Columns - start));
            for (int part = 0; part < tables.Length; part++)
            {
                Add(bins[firstPart + part].AsSpan(rows.First + start, some.Columns), some, tables[part], toTable: true);
            }
        }
    }

    /// <summary>The rows of a matrix that are not zero, each contiguous and padded to whole vectors.</summary>
    private sealed class RowMajor
    {
        public RowMajor(Matrix x, Compute compute)
        {
            (First, int count) = x.NonZeroRows();
            Width = WidthOf(x.Columns);
            Values = new Matrix(Width, count);
            Copy(x.RowRange(First, count), Values, toRows: true, compute);
        }

        public int First { get; }

        public int Width { get; }

        public Matrix Values { get; }

        public static int WidthOf(int columns) =>
            (columns + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

        public static Matrix Restore(Matrix rows, int columns, Compute compute)
        {
            Matrix x = Matrix.Uninitialized(rows.Columns, columns);
            Copy(x, rows, toRows: false, compute);
            return x;
        }

        public static void Copy(Matrix x, Matrix rows, bool toRows, Compute compute) =>
            compute.Ranges(x.Rows, 256, (first, count) =>
            {
                (double[] data, int width) = (rows.Data, rows.Rows);
                for (int j = 0; j < x.Columns; j++)
                {
                    Span<double> column = x.Column(j).Slice(first, count);
                    for (int i = 0, at = (first * width) + j; i < column.Length; i++, at += width)
                    {
                        _ = toRows ? data[at] = column[i] : column[i] = data[at];
                    }
                }
            });
    }
}
