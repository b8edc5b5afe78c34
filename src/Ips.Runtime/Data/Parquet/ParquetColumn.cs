using System.Globalization;
using System.Numerics;
using System.Text.Unicode;
using ParquetSharp;
using Encoding = System.Text.Encoding;

namespace Ips.Runtime.Data;

/// <summary>
/// One flat Parquet column: its stored values, read as LogicalTypes.md in the format's specification says.
/// </summary>
internal sealed class ParquetColumn(ParquetFileReader file, int index, int rows, CancellationToken cancellation)
{
    private const int Batch = 4096;

    /// <summary>The Julian day of 1970-01-01.</summary>
    private const long UnixJulianDay = 2_440_588;

    private readonly ColumnDescriptor descriptor = file.FileMetaData.Schema.Column(index);

    private delegate T FromBytes<T>(ReadOnlySpan<byte> bytes);

    /// <param name="arrowTime">What the column means if Parquet calls it a bare integer.</param>
    /// <exception cref="InvalidDataException">The type is unknown, or the values do not fit it.</exception>
    /// <exception cref="ParquetException">The pages cannot be decoded.</exception>
    public Column Read(StoredTime? arrowTime)
    {
        using LogicalType type = descriptor.LogicalType;
        return (type, descriptor.PhysicalType) switch
        {
            (NullLogicalType, _) => new NumberColumn([.. Enumerable.Repeat(double.NaN, rows)]),
            (NoneLogicalType, PhysicalType.Boolean) => Numbers<bool>(flag => flag ? 1 : 0) with { IsLogical = true },
            (NoneLogicalType, PhysicalType.Double) => Numbers<double>(value => value),
            (NoneLogicalType, PhysicalType.Float) => Numbers<float>(Decimals.Widen),
            (NoneLogicalType, PhysicalType.Int96) => new TextColumn(Cells<Int96, string?>(OldTimestamp, null)),
            (NoneLogicalType, PhysicalType.Int32 or PhysicalType.Int64) when arrowTime is not null => Times(arrowTime),
            (NoneLogicalType, PhysicalType.Int32 or PhysicalType.Int64) => Integers(signed: true),
            (IntLogicalType integer, _) => Integers(integer.IsSigned),
            (DecimalLogicalType fixedPoint, _) => Scaled(fixedPoint.Scale),
            (Float16LogicalType, _) => new NumberColumn(Bytes(HalfPrecision, double.NaN)),
            (DateLogicalType, _) => Times(new(TimeText.NanosPerDay, IsTimeOfDay: false)),
            (TimestampLogicalType moment, _) => Times(new(Nanos(moment.TimeUnit), IsTimeOfDay: false)),
            (TimeLogicalType time, _) => Times(new(Nanos(time.TimeUnit), IsTimeOfDay: true)),
            (UuidLogicalType, _) => new TextColumn(Bytes(bytes => new Guid(bytes, bigEndian: true).ToString(), null)),
            (NoneLogicalType or StringLogicalType or EnumLogicalType or JsonLogicalType, _) => Texts(),
            _ => throw new InvalidDataException($"Its type, {type}, is not one number or label a row."),
        };
    }

    private static long Nanos(TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Millis => 1_000_000,
            TimeUnit.Micros => 1_000,
            TimeUnit.Nanos => 1,
            _ => throw new InvalidDataException("Its unit of time is unknown."),
        };

    private static double HalfPrecision(ReadOnlySpan<byte> bytes) =>
        Decimals.Widen(System.Buffers.Binary.BinaryPrimitives.ReadHalfLittleEndian(bytes));

    /// <summary>INT96, from Impala and Spark: eight bytes of nanoseconds since midnight, then the Julian day.</summary>
    private static string OldTimestamp(Int96 value)
    {
        long nanos = ((long)value.B << 32) | unchecked((uint)value.A);
        return TimeText.Moment(((Int128)(value.C - UnixJulianDay) * TimeText.NanosPerDay) + nanos);
    }

    private static unsafe ReadOnlySpan<byte> At(nint start, int length) => new((void*)start, length);

    private NumberColumn Numbers<TStored>(Func<TStored, double> convert)
        where TStored : unmanaged => new(Cells(convert, double.NaN));

    private TextColumn Times(StoredTime time) => new(Whole<string?>(time.Text, null));

    private Column Integers(bool signed)
    {
        // An unsigned value is stored in the bits of a signed one.
        Int128 mask = descriptor.PhysicalType == PhysicalType.Int32 ? uint.MaxValue : ulong.MaxValue;
        Int128 Value(long stored) => signed ? stored : stored & mask;
        return NumbersOrIdentifiers(Whole(stored => (double)Value(stored), double.NaN), () =>
            Whole(stored => Value(stored).ToString(CultureInfo.InvariantCulture), null)
        );
    }

    private Column Scaled(int scale)
    {
        if (descriptor.PhysicalType is PhysicalType.Int32 or PhysicalType.Int64)
        {
            return scale == 0
                ? Integers(signed: true)
                : new NumberColumn(Whole(digits => Decimals.Nearest(digits, scale), double.NaN));
        }

        static BigInteger Digits(ReadOnlySpan<byte> bytes) => new(bytes, isUnsigned: false, isBigEndian: true);
        double[] values = Bytes(bytes => Decimals.Nearest(Digits(bytes), scale), double.NaN);
        string?[] Spelled() => Bytes(bytes => Digits(bytes).ToString(CultureInfo.InvariantCulture), null);
        return scale == 0 ? NumbersOrIdentifiers(values, Spelled) : new NumberColumn(values);
    }

    /// <summary>Whole numbers too long for a double are identifiers, and keep every digit as text.</summary>
    private static Column NumbersOrIdentifiers(double[] values, Func<string?[]> spell) =>
        Array.Exists(values, value => Math.Abs(value) >= Decimals.LargestExact)
            ? new TextColumn(spell())
            : new NumberColumn(values);

    private TextColumn Texts()
    {
        // Rows with the same text share one string, as they share one entry in the file.
        HashSet<string> shared = [];
        string? Text(ReadOnlySpan<byte> bytes)
        {
            string text = Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : Convert.ToHexString(bytes);
            if (shared.TryGetValue(text, out string? known))
            {
                return known;
            }

            if (text.Length > 0 && shared.Count < 100_000)
            {
                shared.Add(text);
            }

            return text.Length == 0 ? null : text;
        }

        return new TextColumn(Bytes(Text, null));
    }

    private T[] Whole<T>(Func<long, T> convert, T missing) =>
        descriptor.PhysicalType == PhysicalType.Int32
            ? Cells<int, T>(value => convert(value), missing)
            : Cells(convert, missing);

    private T[] Bytes<T>(FromBytes<T> convert, T missing)
    {
        int length = descriptor.TypeLength;
        return descriptor.PhysicalType == PhysicalType.ByteArray
            ? Cells<ByteArray, T>(value => convert(At(value.Pointer, value.Length)), missing)
            : Cells<FixedLenByteArray, T>(value => convert(At(value.Pointer, length)), missing);
    }

    /// <summary>
    /// Every row. Values are converted batch by batch, since the next batch frees the bytes that they point to.
    /// </summary>
    private T[] Cells<TStored, T>(Func<TStored, T> convert, T missing)
        where TStored : unmanaged
    {
        var cells = new T[rows];
        var stored = new TStored[Batch];

        // A row's level is 0 where it is null. Only the other rows have a stored value.
        short[] levels = new short[Batch];
        bool required = descriptor.MaxDefinitionLevel == 0;
        int row = 0;
        for (int g = 0; g < file.FileMetaData.NumRowGroups; g++)
        {
            using RowGroupReader group = file.RowGroup(g);
            int end = row + (int)group.MetaData.NumRows;
            if (row == end)
            {
                continue;
            }

            using ColumnReader untyped = group.Column(index);
            var reader =
                untyped as ColumnReader<TStored>
                ?? throw new InvalidDataException("Its values are not stored as its type requires.");
            while (row < end)
            {
                cancellation.ThrowIfCancellationRequested();
                int count = (int)reader.ReadBatch(Math.Min(Batch, end - row), levels, default, stored, out long values);
                int present = required ? count : count - levels.AsSpan(0, count).Count((short)0);
                if (count == 0 || present != values)
                {
                    throw new InvalidDataException("It has fewer values than the file has rows.");
                }

                for (int i = 0, next = 0; i < count; i++)
                {
                    cells[row++] = required || levels[i] != 0 ? convert(stored[next++]) : missing;
                }
            }
        }

        return cells;
    }
}
