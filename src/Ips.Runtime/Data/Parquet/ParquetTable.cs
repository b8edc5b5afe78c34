using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ips.Lang.Diagnostics;
using ParquetSharp;
using ParquetSharp.IO;
using ParquetSharp.Schema;

namespace Ips.Runtime.Data;

/// <summary>
/// Reads the flat columns of a Parquet file with Apache's native reader, which loads on first use. A column that cannot
/// be read does not stop the others.
/// </summary>
internal static class ParquetTable
{
    public static bool Recognises(byte[] bytes) =>
        bytes.AsSpan().StartsWith("PAR1"u8) && (bytes.AsSpan().EndsWith("PAR1"u8) || bytes is [_, _, _, _, 0x15, ..]);

    public static RawTable Read(ReadRequest request)
    {
        try
        {
            return ReadNatively(request);
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException or BadImageFormatException)
        {
            throw new IpsException(
                "Parquet needs the library ParquetSharpNative, which did not load on "
                    + $"{RuntimeInformation.RuntimeIdentifier}. "
                    + "It comes with ips for Linux with glibc, macOS and Windows, on x64 and Arm64; Windows also "
                    + "needs the Visual C++ runtime. Install what is missing, or save the data as CSV."
            );
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static unsafe RawTable ReadNatively(ReadRequest request)
    {
        fixed (byte* start = request.Bytes)
        {
            using var buffer = new ParquetSharp.IO.Buffer((nint)start, request.Bytes.Length);
            using var input = new BufferReader(buffer);
            using ReaderProperties properties = ReaderProperties.GetDefaultReaderProperties();
            properties.EnablePageChecksumVerification();
            try
            {
                using var file = new ParquetFileReader(input, properties);
                return ReadColumns(file, request);
            }
            catch (ParquetException error)
            {
                throw new InvalidDataException(Cause(error), error);
            }
        }
    }

    private static RawTable ReadColumns(ParquetFileReader file, ReadRequest request)
    {
        SchemaDescriptor schema = file.FileMetaData.Schema;
        int rows = CountRows(file);
        Dictionary<string, StoredTime> arrowTimes = ArrowTimes.Of(file.FileMetaData.KeyValueMetadata);
        List<(string Name, Column Column)> columns = [];
        string?[] nothing = new string?[rows];
        for (int leaf = 0; leaf < schema.NumColumns; leaf++)
        {
            using Node field = schema.ColumnRoot(leaf);
            string name = field.Name;
            Column Unreadable(string reason) =>
                new TextColumn(nothing) { IsUnread = true, Problem = $"Column {Wording.Quote(name)} {reason}" };

            if (field is GroupNode || field.Repetition == Repetition.Repeated)
            {
                columns.Add((name, Unreadable("holds lists or structures. Flatten it before saving the file.")));
                leaf += Leaves(field) - 1;
                continue;
            }

            try
            {
                var column = new ParquetColumn(file, leaf, rows, request.Cancellation);
                columns.Add((name, column.Read(arrowTimes.GetValueOrDefault(name))));
            }
            catch (Exception error) when (error is ParquetException or InvalidDataException)
            {
                string cause = Wording.Shorten(Cause(error), 160);
                columns.Add((name, Unreadable($"cannot be read ({cause}). Save it again, as plain numbers or text.")));
            }
        }

        return new RawTable(rows, columns, "Parquet");
    }

    /// <summary>The native reader wraps its message in the name of a C++ type.</summary>
    private static string Cause(Exception error) =>
        error.Message.Split("(message: ")[^1].Trim('\'', ')', '.', '\n', ' ');

    private static int CountRows(ParquetFileReader file)
    {
        double rows = 0;
        for (int g = 0; g < file.FileMetaData.NumRowGroups; g++)
        {
            using RowGroupReader group = file.RowGroup(g);
            if (group.MetaData.NumRows < 0)
            {
                throw new InvalidDataException("It states a negative number of rows.");
            }

            rows += group.MetaData.NumRows;
        }

        TableLimits.RequireShape(rows, file.FileMetaData.NumColumns);
        return (int)rows;
    }

    /// <summary>The number of stored columns that make up a field.</summary>
    private static int Leaves(Node field)
    {
        if (field is not GroupNode group)
        {
            return 1;
        }

        int leaves = 0;
        for (int i = 0; i < group.FieldCount; i++)
        {
            using Node child = group.Field(i);
            leaves += Leaves(child);
        }

        return leaves;
    }
}
