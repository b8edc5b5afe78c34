namespace Ips.Runtime.Numerics;

/// <summary>
/// A column-major matrix, or a rectangular view of one. MathNet's matrices have no views, which tiling needs.
/// </summary>
internal sealed class Matrix
{
    public Matrix(int rows, int columns)
        : this(new double[Size(rows, columns)], 0, rows, columns, rows) { }

    private Matrix(double[] data, int offset, int rows, int columns, int stride) =>
        (Data, Offset, Rows, Columns, Stride) = (data, offset, rows, columns, stride);

    public double[] Data { get; }

    public int Offset { get; }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The distance in <see cref="Data"/> from one column to the next.</summary>
    public int Stride { get; }

    public ref double this[int row, int column] => ref Data[Offset + (column * Stride) + row];

    /// <summary>For a caller that writes every element before it reads any.</summary>
    public static Matrix Uninitialized(int rows, int columns) =>
        new(GC.AllocateUninitializedArray<double>(Size(rows, columns)), 0, rows, columns, rows);

    /// <summary>One column that shares the array.</summary>
    public static Matrix Over(double[] column) => new(column, 0, column.Length, 1, column.Length);

    /// <summary>One column with a copy of the numbers.</summary>
    public static Matrix Over(int[] column) => Over(Array.ConvertAll(column, value => (double)value));

    /// <summary>A matrix that shares the start of the array.</summary>
    public static Matrix Over(double[] data, int rows, int columns) =>
        Size(rows, columns) <= data.Length
            ? new(data, 0, rows, columns, rows)
            : throw new ArgumentOutOfRangeException(nameof(rows));

    public static Matrix FromColumns(int rows, IReadOnlyList<double[]> columns)
    {
        Matrix matrix = Uninitialized(rows, columns.Count);
        for (int j = 0; j < columns.Count; j++)
        {
            columns[j].CopyTo(matrix.Column(j));
        }

        return matrix;
    }

    public static Matrix Build(int rows, int columns, Func<int, int, double> element) =>
        FromColumns(rows, [.. Enumerable.Range(0, columns).Select(j => Vectors.Build(rows, i => element(i, j)))]);

    public static Matrix Identity(int size) => Build(size, size, (i, j) => i == j ? 1 : 0);

    public Span<double> Column(int column) => Data.AsSpan(Offset + (column * Stride), Rows);

    public Matrix RowRange(int first, int count) =>
        first >= 0 && count >= 0 && first + count <= Rows
            ? new(Data, Offset + first, count, Columns, Stride)
            : throw new ArgumentOutOfRangeException(nameof(count));

    public Matrix ColumnRange(int first, int count) =>
        first >= 0 && count >= 0 && first + count <= Columns
            ? new(Data, Offset + (first * Stride), Rows, count, Stride)
            : throw new ArgumentOutOfRangeException(nameof(count));

    public Matrix TakeRows(int[] rows)
    {
        Matrix taken = Uninitialized(rows.Length, Columns);
        CopyRows(rows, taken);
        return taken;
    }

    /// <summary>Writes the given rows into the first columns of another matrix.</summary>
    public void CopyRows(ReadOnlySpan<int> rows, Matrix target)
    {
        bool areConsecutive = rows.Length > 0;
        for (int i = 1; i < rows.Length && areConsecutive; i++)
        {
            areConsecutive = rows[i] == rows[i - 1] + 1;
        }

        for (int j = 0; j < Columns; j++)
        {
            Span<double> from = Column(j),
                to = target.Column(j)[..rows.Length];
            if (areConsecutive)
            {
                from.Slice(rows[0], rows.Length).CopyTo(to);
                continue;
            }

            for (int i = 0; i < rows.Length; i++)
            {
                to[i] = from[rows[i]];
            }
        }
    }

    /// <summary>A view when the columns are consecutive, and otherwise a copy. They are in increasing order.</summary>
    public Matrix TakeColumns(IReadOnlyList<int> columns) =>
        columns.Count > 0 && columns[^1] - columns[0] == columns.Count - 1
            ? ColumnRange(columns[0], columns.Count)
            : FromColumns(Rows, [.. columns.Select(j => Column(j).ToArray())]);

    public Matrix Transpose() => Build(Columns, Rows, (i, j) => this[j, i]);

    public Matrix Clear()
    {
        for (int j = 0; j < Columns; j++)
        {
            Column(j).Clear();
        }

        return this;
    }

    /// <summary>Adds <paramref name="factor"/> times another matrix to this one, in place.</summary>
    public Matrix Add(Matrix other, double factor = 1)
    {
        for (int j = 0; j < Columns; j++)
        {
            Vectors.AddTo(Column(j), other.Column(j), factor);
        }

        return this;
    }

    /// <summary>The shortest range of rows outside which every element is zero.</summary>
    public (int First, int Count) NonZeroRows()
    {
        int first = Rows,
            end = 0;
        for (int j = 0; j < Columns; j++)
        {
            Span<double> column = Column(j);
            int low = 0,
                high = Rows;
            while (low < first && column[low] == 0)
            {
                low++;
            }

            while (high > end && column[high - 1] == 0)
            {
                high--;
            }

            (first, end) = (low, high);
        }

        return first < end ? (first, end - first) : (0, 0);
    }

    private static int Size(int rows, int columns) =>
        (long)rows * columns <= Array.MaxLength
            ? rows * columns
            : throw new IpsException(
                "The rows times the columns of this model pass the limit of two billion. "
                    + "Use fewer terms or a subset of the rows."
            );
}
