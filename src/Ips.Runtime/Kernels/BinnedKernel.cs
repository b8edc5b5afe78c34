using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// A sum of simple kernels, each of which sees a point only through one of 256 bins. A product sums the rows by bin,
/// mixes the bins, and hands each row its bin's result: n × k additions for each part, and one byte of memory a row.
/// </summary>
internal abstract class BinnedKernel(byte[][] bins) : Kernel
{
    public const int BinCount = 256;

    /// <summary>Parts that share one pass over the rows, and rows that stay in cache meanwhile.</summary>
    private const int Batch = 8,
        ChunkDoubles = 16_384;

    /// <summary>Parts whose tables are held at once.</summary>
    private const int Round = 32;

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
                    AddRows(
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

    /// <summary>
    /// Multiplies a table of sums, in place, by one part's kernel between bins. A bin has <paramref name="width"/> numbers, a whole number of
    /// vectors.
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
            table.Data.AsSpan(0, BinCount * rows.Rows)
        )[0];
        unchecked
        {
            // Up to three vectors of a row at a time, with no inner loop: most rows are no wider than that.
            for (nint v = 0; v < vectors; v += 3)
            {
                (bool second, bool third) = (v + 1 < vectors, v + 2 < vectors);
                ref Vector<double> own = ref Unsafe.Add(ref row, v);
                ref Vector<double> start = ref Unsafe.Add(ref first, v);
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
                AddRows(
                    bins[firstPart + part].AsSpan(rows.First + start, some.Columns),
                    some,
                    tables[part],
                    toTable: true
                );
            }
        }
    }

    /// <summary>The rows of a matrix that are not zero, each contiguous and padded to whole vectors.</summary>
    private sealed class RowMajor
    {
        public RowMajor(Matrix x, Compute compute)
        {
            (First, int count) = x.NonZeroRows();
            Width = (x.Columns + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
            Values = new Matrix(Width, count);
            Copy(x.RowRange(First, count), Values, toRows: true, compute);
        }

        public int First { get; }

        public int Width { get; }

        public Matrix Values { get; }

        public static Matrix Restore(Matrix rows, int columns, Compute compute)
        {
            Matrix x = Matrix.Uninitialized(rows.Columns, columns);
            Copy(x, rows, toRows: false, compute);
            return x;
        }

        private static void Copy(Matrix x, Matrix rows, bool toRows, Compute compute) =>
            compute.Ranges(x.Rows, 2048, (first, count) =>
            {
                for (int j = 0; j < x.Columns; j++)
                {
                    Span<double> column = x.Column(j).Slice(first, count);
                    for (int i = 0, at = (first * rows.Rows) + j; i < count; i++, at += rows.Rows)
                    {
                        _ = toRows ? rows.Data[at] = column[i] : column[i] = rows.Data[at];
                    }
                }
            });
    }
}
