using Ips.Lang.Diagnostics;
using Parquet;
using Parquet.Schema;

namespace Ips.Runtime.Data;

/// <summary>Reads the flat columns of a Parquet file. A list or a structure does not stop the file from loading.</summary>
internal static class ParquetTable
{
    public static bool Recognises(byte[] bytes) =>
        bytes.AsSpan().StartsWith("PAR1"u8) && (bytes.AsSpan().EndsWith("PAR1"u8) || bytes is [_, _, _, _, 0x15, ..]);

    public static RawTable Read(ReadRequest request) => Task.Run(() => ReadAsync(request)).GetAwaiter().GetResult();

    private static async Task<RawTable> ReadAsync(ReadRequest request)
    {
        await using ParquetReader reader = await ParquetReader.CreateAsync(
            new MemoryStream(request.Bytes),
            cancellationToken: request.Cancellation
        );
        ParquetRowGroupReader[] groups =
        [
            .. Enumerable.Range(0, reader.RowGroupCount).Select(reader.OpenRowGroupReader),
        ];
        TableLimits.RequireShape(groups.Sum(group => (double)group.RowCount), reader.Schema.Fields.Count);
        int rows = (int)groups.Sum(group => group.RowCount);
        List<(string, Column)> columns = [];
        foreach (Field field in reader.Schema.Fields)
        {
            request.Cancellation.ThrowIfCancellationRequested();
            if (field is not DataField { IsArray: false } data || ReaderOf(data) is not { } read)
            {
                string problem =
                    $"Column {Wording.Quote(field.Name)} holds lists, structures or another type that is not one number or label a row. "
                    + "Flatten it before saving the file.";
                columns.Add((field.Name, new TextColumn(new string?[rows]) { Problem = problem }));
                continue;
            }

            List<object?> cells = new(rows);
            foreach (ParquetRowGroupReader group in groups)
            {
                cells.AddRange(await read(group, data));
            }

            columns.Add((field.Name, HostTables.ToColumn(cells)));
        }

        return new RawTable(rows, columns, "Parquet");
    }

    private static Func<ParquetRowGroupReader, DataField, Task<IEnumerable<object?>>>? ReaderOf(DataField field) =>
        field.ClrType switch
        {
            var type when type == typeof(string) || type == typeof(ReadOnlyMemory<char>) => Texts,
            var type when type == typeof(byte[]) || type == typeof(ReadOnlyMemory<byte>) => Bytes,
            { IsValueType: true } type => typeof(ParquetTable)
                .GetMethod(
                    nameof(Values),
                    System.Reflection.BindingFlags.NonPublic | System.Reflection.BindingFlags.Static
                )!
                .MakeGenericMethod(type)
                .CreateDelegate<Func<ParquetRowGroupReader, DataField, Task<IEnumerable<object?>>>>(),
            _ => null,
        };

    private static async Task<IEnumerable<object?>> Texts(ParquetRowGroupReader group, DataField field)
    {
        string?[] values = new string?[group.RowCount];
        await group.ReadAsync(field, values.AsMemory());
        return values;
    }

    private static async Task<IEnumerable<object?>> Bytes(ParquetRowGroupReader group, DataField field)
    {
        byte[]?[] values = new byte[]?[group.RowCount];
        await group.ReadAsync(field, values.AsMemory());
        return values;
    }

    private static async Task<IEnumerable<object?>> Values<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        if (field.IsNullable)
        {
            var optional = new T?[group.RowCount];
            await group.ReadAsync(field, optional.AsMemory());
            return optional.Select(value => (object?)value);
        }

        var values = new T[group.RowCount];
        await group.ReadAsync(field, values.AsMemory());
        return values.Select(value => (object?)value);
    }
}
