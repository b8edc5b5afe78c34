using System.Collections.Immutable;
using System.Data;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips;

/// <summary>An immutable table of named columns. A missing number is NaN, and a missing text is null.</summary>
public sealed class Table
{
    /// <summary>Both are persistent, so that adding a column does not copy the others.</summary>
    private readonly ImmutableList<string> names;
    private readonly ImmutableDictionary<string, Column> columns;
    private readonly int[]? rowNumbers;

    /// <summary>A table with rows and no columns yet. Add them with <c>With</c>.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The count is negative.</exception>
    public Table(int rowCount)
        : this(rowCount, []) { }

    internal Table(int rowCount, IEnumerable<KeyValuePair<string, Column>> columns)
        : this(rowCount, [.. columns], null, new object()) => ArgumentOutOfRangeException.ThrowIfNegative(rowCount);

    private Table(int rowCount, List<KeyValuePair<string, Column>> columns, int[]? rowNumbers, object origin)
        : this(
            rowCount,
            [.. columns.Select(pair => pair.Key)],
            ImmutableDictionary.CreateRange(columns),
            rowNumbers,
            origin
        ) { }

    private Table(
        int rowCount,
        ImmutableList<string> names,
        ImmutableDictionary<string, Column> columns,
        int[]? rowNumbers,
        object origin
    ) => (RowCount, this.names, this.columns, this.rowNumbers, Origin) = (rowCount, names, columns, rowNumbers, origin);

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>The names of the columns, in order.</summary>
    public IReadOnlyList<string> ColumnNames => names;

    /// <summary>What reading the file had to warn of. Empty for a table that came from elsewhere.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; internal init; } = [];

    /// <summary>How the file was read: its format and what was detected.</summary>
    internal string? Reading { get; init; }

    /// <summary>
    /// Shared by the tables that come from one source by filtering and adding columns: their row numbers agree. From
    /// <see cref="Read"/>, it is the file.
    /// </summary>
    internal object Origin { get; }

    internal IEnumerable<KeyValuePair<string, Column>> Columns =>
        names.Select(name => KeyValuePair.Create(name, columns[name]));

    /// <summary>A column of numbers. True and false are 1 and 0.</summary>
    /// <exception cref="IpsException">There is no such column, or it holds text.</exception>
    public IReadOnlyList<double> this[string name] =>
        Use(name) is NumberColumn numbers
            ? Array.AsReadOnly(numbers.Values)
            : throw new IpsException($"Column {Wording.Quote(name)} holds text. Read it with Text(\"{name}\").");

    /// <summary>Reads a text, Stata, SAS, SPSS, Excel or Parquet file as the <c>data</c> statement does.</summary>
    /// <exception cref="IpsException">The file cannot be read, or could be read in two ways.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static Table Read(string path, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        using FileStream stream = TableFile.Open(path);
        var compute = new Compute(Environment.ProcessorCount, cancellation);
        return TableFile
            .Read(stream, Path.GetFileName(path), options ?? new ReadOptions(), compute)
            .From(new FileInfo(path));
    }

    /// <summary>The same as <see cref="Read"/> from the rest of a stream, which stays open.</summary>
    /// <exception cref="IpsException">The stream cannot be read, or could be read in two ways.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static Table FromStream(
        Stream stream,
        ReadOptions? options = null,
        CancellationToken cancellation = default
    ) =>
        TableFile.Read(
            stream,
            "the stream",
            options ?? new ReadOptions(),
            new Compute(Environment.ProcessorCount, cancellation)
        );

    /// <summary>
    /// A row for each record, and a column for each public property or field, or for each key of a dictionary.
    /// </summary>
    /// <exception cref="IpsException">The records have nothing to make columns of.</exception>
    public static Table FromRecords<T>(IEnumerable<T> records) => HostTables.FromRecords(records);

    /// <summary>The remaining rows of a reader's current result. The reader stays open.</summary>
    public static Table FromReader(IDataReader reader) => HostTables.FromReader(reader);

    /// <summary>Any column as text.</summary>
    /// <exception cref="IpsException">There is no such column, or its cells could not be read from the file.</exception>
    public IReadOnlyList<string?> Text(string name)
    {
        Column column = Find(name) ?? throw NoSuchColumn(name, null);
        if (column is TextColumn { IsUnread: true })
        {
            throw new IpsException(column.Problem!) { IsPermanent = true };
        }

        return [.. Enumerable.Range(0, RowCount).Select(column.Show)];
    }

    /// <summary>This table with a column of numbers added or replaced. The values are copied.</summary>
    /// <exception cref="ArgumentException">The name is empty.</exception>
    /// <exception cref="IpsException">There is not one value for each row.</exception>
    public Table With(string name, IEnumerable<double> values) => With(name, new NumberColumn([.. values]));

    /// <summary>This table with a column of whole numbers added or replaced.</summary>
    /// <exception cref="ArgumentException">The name is empty.</exception>
    /// <exception cref="IpsException">There is not one value for each row.</exception>
    public Table With(string name, IEnumerable<int> values) => With(name, values.Select(value => (double)value));

    /// <summary>This table with a true-or-false column added or replaced.</summary>
    /// <exception cref="ArgumentException">The name is empty.</exception>
    /// <exception cref="IpsException">There is not one value for each row.</exception>
    public Table With(string name, IEnumerable<bool> values) =>
        With(name, new NumberColumn([.. values.Select(value => value ? 1.0 : 0.0)]) { IsLogical = true });

    /// <summary>This table with a column of text added or replaced.</summary>
    /// <exception cref="ArgumentException">The name is empty.</exception>
    /// <exception cref="IpsException">There is not one value for each row.</exception>
    public Table With(string name, IEnumerable<string?> values) => With(name, new TextColumn([.. values]));

    /// <summary>The rows whose index, from 0, satisfies the condition.</summary>
    public Table Where(Func<int, bool> keep) => Take([.. Enumerable.Range(0, RowCount).Where(keep)]);

    internal Table With(string name, Column column, bool isCopy = false)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        return column.Length == RowCount
            ? new Table(
                RowCount,
                columns.ContainsKey(name) ? names : names.Add(name),
                columns.SetItem(name, isCopy ? column : column with { Identity = new() }),
                rowNumbers,
                Origin
            )
            : throw new IpsException(
                $"Column {Wording.Quote(name)} has {Wording.Count(column.Length, "value")}, and the table has "
                    + $"{Wording.Count(RowCount, "row")}. Give one value a row."
            );
    }

    /// <summary>The same rows, with these columns alone.</summary>
    internal Table WithOnly(IEnumerable<KeyValuePair<string, Column>> others) =>
        new(RowCount, [.. others], rowNumbers, Origin);

    /// <summary>The given rows, which must be distinct and in increasing order.</summary>
    internal Table Take(int[] rows) =>
        rows.Length == RowCount
            ? this
            : new Table(
                rows.Length,
                [.. Columns.Select(pair => KeyValuePair.Create(pair.Key, pair.Value.Take(rows)))],
                Array.ConvertAll(rows, RowNumber),
                Origin
            );

    /// <summary>A row's number in its source, from 1, whatever has been filtered out since.</summary>
    internal int RowNumber(int row) => rowNumbers is null ? row + 1 : rowNumbers[row];

    internal bool HasRowsOf(Table other) =>
        Origin == other.Origin
        && RowCount == other.RowCount
        && Enumerable.Range(0, RowCount).All(row => RowNumber(row) == other.RowNumber(row));

    /// <summary>Whether all its rows are rows of another table.</summary>
    internal bool IsAmong(Table other) =>
        Origin == other.Origin
        && !Enumerable
            .Range(0, RowCount)
            .Select(RowNumber)
            .Except(Enumerable.Range(0, other.RowCount).Select(other.RowNumber))
            .Any();

    /// <summary>
    /// The same table with another origin, so that its later columns do not reach the models of this one.
    /// </summary>
    internal Table From(object origin) =>
        new(RowCount, names, columns, rowNumbers, origin) { Reading = Reading, Warnings = Warnings };

    internal Column? Find(string name) => columns.GetValueOrDefault(name);

    /// <summary>A column that is about to be computed with.</summary>
    internal Column Use(string name, Location? location = null, bool asLabels = false)
    {
        Column column = Find(name) ?? throw NoSuchColumn(name, location);
        return column.Problem is null || (asLabels && column is TextColumn { IsMixed: true, IsAmbiguous: false })
            ? column
            : throw new IpsException(column.Problem, location) { IsPermanent = true };
    }

    private IpsException NoSuchColumn(string name, Location? location) =>
        new($"There is no column {Wording.Quote(name)}. {Suggestions.For(name, ColumnNames, "columns")}", location)
        {
            IsPermanent = true,
        };
}
