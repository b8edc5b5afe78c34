using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Numerics;

/// <summary>
/// The columns of a formula. Those of its largest factor, if it has many levels, are kept as each row's level, so
/// that sites or units cost little more than one column.
/// </summary>
internal sealed class ModelMatrix(Matrix others, LevelColumns? levels = null)
{
    /// <summary>All the columns that are not among <see cref="Levels"/>, in order.</summary>
    public Matrix Others => others;

    public LevelColumns? Levels => levels;

    public int Rows => others.Rows;

    public int Columns => others.Columns + (levels?.Count ?? 0);

    /// <summary>With a stored column for each level, for the methods that need one.</summary>
    public Matrix Whole => levels is null ? others : field ??= Expand();

    /// <summary>Columns that sort the rows just as <see cref="Whole"/> does.</summary>
    public Matrix[] SortKeys =>
        levels is null
            ? [others]
            :
            [
                others.ColumnRange(0, levels.First),
                Matrix.Over(Array.ConvertAll(levels.OfRow, level => level < 0 ? 0 : levels.Count - level)),
                others.ColumnRange(levels.First, others.Columns - levels.First),
            ];

    public static implicit operator ModelMatrix(Matrix values) => new(values);

    public static void RequireMemory(int rows, int columns, string fix) =>
        // The design, as much again for its influence functions and kernel, and the columns that a fit and an effect
        // make.
        MemoryBudget.Require(
            8.0 * rows * ((2.0 * columns) + 16),
            $"A model of {Wording.Count(rows, "row")} and {Wording.Count(columns, "column")}",
            fix
        );

    /// <summary>The level that a column marks, or null for one of the others.</summary>
    public int? LevelOf(int column) =>
        levels is not null && column >= levels.First && column < levels.First + levels.Count
            ? column - levels.First
            : null;

    /// <summary>The place among all the columns of one of the others.</summary>
    public int PlaceOf(int other) => other < levels?.First ? other : other + (levels?.Count ?? 0);

    /// <summary>The place among the others of a column that is no level.</summary>
    public int OtherAt(int column) => column < levels?.First ? column : column - (levels?.Count ?? 0);

    /// <summary>The rows that a level's column marks, or null for one of the others.</summary>
    public int[]? MarkedRows(int column) => LevelOf(column) is { } level ? levels!.RowsOf(level) : null;

    /// <summary>A level's is made anew.</summary>
    public ReadOnlySpan<double> Column(int column) =>
        MarkedRows(column) is { } rows
            ? Vectors.Spread(Vectors.Filled(rows.Length, 1), rows, Rows)
            : others.Column(OtherAt(column));

    public bool Varies(int column) =>
        MarkedRows(column) is { } rows
            ? rows.Length > 0 && rows.Length < Rows
            : Column(column).ContainsAnyExcept(Column(column)[0]);

    /// <summary>A column's largest absolute value.</summary>
    public double Largest(int column) =>
        MarkedRows(column) is { } rows ? Math.Sign(rows.Length) : Vectors.Largest(Column(column));

    /// <summary>A column's mean and variance, under masses that sum to 1.</summary>
    public (double Mean, double Variance) Moments(int column, double[] mass)
    {
        if (MarkedRows(column) is not { } rows)
        {
            return Descriptive.Moments(Column(column), mass);
        }

        double share = Vectors.Sum(Vectors.Take(mass, rows));
        return (share, rows.Length == Rows ? 0 : share * (1 - share));
    }

    public ModelMatrix TakeRows(int[] rows) =>
        new(
            others.TakeRows(rows),
            levels is null ? null : new(levels.First, levels.Count, Vectors.Take(levels.OfRow, rows))
        );

    /// <summary>The inverse of <see cref="TakeRows"/>, with zeros on the other rows.</summary>
    public ModelMatrix SpreadRows(int[] rows, int length)
    {
        double[] Spread(int j) => Vectors.Spread(others.Column(j).ToArray(), rows, length);
        return rows.Length == length
            ? this
            : new(
                Matrix.FromColumns(length, Array.ConvertAll(Vectors.Indices(others.Columns), Spread)),
                levels is null ? null : new(levels.First, levels.Count, Vectors.Spread(levels.OfRow, rows, length, -1))
            );
    }

    /// <summary>They are in increasing order.</summary>
    public ModelMatrix TakeColumns(IReadOnlyList<int> columns)
    {
        Matrix rest = others.TakeColumns([.. columns.Where(j => LevelOf(j) is null).Select(OtherAt)]);
        if (levels is null || rest.Columns == columns.Count)
        {
            return rest;
        }

        int[] renumbered = new int[levels.Count];
        Array.Fill(renumbered, -1);
        int count = 0;
        foreach (int level in columns.Select(LevelOf).OfType<int>())
        {
            renumbered[level] = count++;
        }

        int[] ofRow = Array.ConvertAll(levels.OfRow, level => level < 0 ? -1 : renumbered[level]);
        return new(rest, new LevelColumns(columns.Count(j => j < levels.First), count, ofRow));
    }

    /// <summary>This × coefficients.</summary>
    public Matrix Times(Matrix coefficients, Compute compute)
    {
        if (levels is null)
        {
            return compute.Times(others, coefficients);
        }

        Matrix product = compute.Times(
            others,
            coefficients.TakeRows(Array.ConvertAll(Vectors.Indices(others.Columns), PlaceOf))
        );
        for (int j = 0; j < product.Columns; j++)
        {
            levels.AddTo(product.Column(j), coefficients.Column(j)[levels.First..]);
        }

        return product;
    }

    private Matrix Expand()
    {
        RequireMemory(
            Rows,
            Columns,
            "This method keeps a column for each level of a factor. Use method=mle and a linear, "
                + "logit or Poisson regression, "
                + "which do not, or merge levels."
        );
        var whole = new Matrix(Rows, Columns);
        for (int j = 0; j < others.Columns; j++)
        {
            others.Column(j).CopyTo(whole.Column(PlaceOf(j)));
        }

        foreach (int row in Vectors.Where(Rows, row => levels!.OfRow[row] >= 0))
        {
            whole[row, levels!.First + levels.OfRow[row]] = 1;
        }

        return whole;
    }
}
