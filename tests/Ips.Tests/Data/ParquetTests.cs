using System.Globalization;
using Ips.Runtime.Data;
using ParquetSharp;
using ParquetSharp.Schema;

namespace Ips.Tests.Data;

public sealed class ParquetTests
{
    /// <summary>Every column of the two large files is a function of k, which is null in each seventh row.</summary>
    private static readonly int?[] K = [.. Enumerable.Range(0, 300).Select(i => i % 7 == 3 ? (int?)null : i)];

    [Fact]
    public void DuckDB_s_version_2_pages_give_every_cell()
    {
        Table table = Saved.File("duckdb-v2.parquet");
        Numbers(table, "flag", k => k % 3 == 0 ? 1 : 0);
        Numbers(table, "yes1", k => 1);
        Numbers(table, "i8", k => (k % 256) - 128);
        Numbers(table, "i16", k => (k * 100) - 15000);
        Numbers(table, "u8", k => k % 256);
        Numbers(table, "u16", k => k * 200);
        Numbers(table, "f32", k => k / 10.0);
        Numbers(table, "d4", k => (k - 150) / 100.0);
        Numbers(table, "d18", k => (k - 150) / 1000.0);
        Numbers(table, "d38", k => (k - 150) / 10.0);
        Numbers(table, "last", k => k + 1);
        Texts(table, "u64", k => $"{ulong.MaxValue - (ulong)k}");
        Texts(table, "big", k => $"{9007199254740993 + k}");
        Texts(table, "did", k => $"{12345678901234567890123m + k}");
        Texts(table, "day", k => $"{new DateTime(1969, 12, 1).AddDays(k):yyyy-MM-dd}");
        Texts(table, "ts", k => $"{new DateTime(1969, 12, 31).AddMinutes((23 * 60) + k):yyyy-MM-dd HH:mm:ss}.000001");
        Texts(table, "tod", k => $"{default(DateTime).AddMilliseconds(k * 250500):HH:mm:ss.FFF}");
        Texts(table, "uid", k => $"00000000-0000-0000-0000-{k:D12}");
        Texts(table, "s", k => $"é{k}");
        Texts(table, "e", k => $"{"ab"[k % 2]}");
        Saved.Refused("Flatten", () => table["list"]);
        Saved.Refused("Flatten", () => table["st"]);
        Saved.Refused("Interval", () => table["iv"]);
    }

    [Fact]
    public void Arrow_s_version_2_pages_give_every_cell()
    {
        Table table = Saved.File("arrow-v2.parquet");
        Numbers(table, "flag", k => k % 3 == 0 ? 1 : 0);
        Numbers(table, "run", k => k >= 100 ? 1 : 0);
        Numbers(table, "f32", k => k / 10.0);
        Numbers(table, "nothing", k => double.NaN);
        Assert.Equal(K.Select(k => (Half)(k / 4.0 ?? double.NaN)), table["f16"].Select(value => (Half)value));
        Texts(table, "d64", k => $"{DateTime.UnixEpoch.AddDays(k):yyyy-MM-dd}");
        Texts(table, "tods", k => $"{default(DateTime).AddSeconds(k):HH:mm:ss}");
        Assert.Equal("00:00:01.000000001", table.Text("todn")[1]);
    }

    [Fact]
    public void A_date_that_has_no_text_stops_only_its_column()
    {
        Table table = Saved.File("duckdb-infinity.parquet");
        Assert.Equal([1, 2], table["x"]);
        Saved.Refused("years 1 to 9999", () => table.Text("d"));
    }

    [Fact]
    public void Spark_s_timestamps_and_unsigned_integers_are_read()
    {
        using var packed = new MemoryStream();
        using LogicalType none = LogicalType.None(),
            unsigned = LogicalType.Int(32, isSigned: false);
        using PrimitiveNode at = new("at", Repetition.Required, none, PhysicalType.Int96),
            count = new("count", Repetition.Required, unsigned, PhysicalType.Int32);
        using var schema = new GroupNode("schema", Repetition.Required, [at, count]);
        using (WriterProperties properties = WriterProperties.GetDefaultWriterProperties())
        using (var file = new ParquetFileWriter(packed, schema, properties, leaveOpen: true))
        {
            // Noon is 43,200 × 10^9 = 0x274A_48A78000 nanoseconds, and 2000-01-01 is Julian day 2,451,545.
            using RowGroupWriter group = file.AppendRowGroup();
            ((ColumnWriter<Int96>)group.NextColumn()).WriteBatch([new Int96(0x48A78000, 0x274A, 2_451_545)]);
            ((ColumnWriter<int>)group.NextColumn()).WriteBatch([-1]);
            file.Close();
        }

        Table table = Saved.Bytes(packed.ToArray());
        Assert.Equal(["2000-01-01 12:00:00"], table.Text("at"));
        Assert.Equal([4_294_967_295], table["count"]);
    }

    [Fact]
    public void A_mutated_file_gives_a_table_or_a_message()
    {
        var random = new Random(7);
        byte[] whole = File.ReadAllBytes(Saved.PathOf("arrow-v2.parquet"));
        int refused = 0;
        for (int trial = 0; trial < 100; trial++)
        {
            byte[] bytes = [.. whole];
            bytes[random.Next(5, bytes.Length - 4)] = (byte)random.Next(256);
            Exception? error = Record.Exception(() => Saved.Bytes(bytes));
            Assert.True(error is null or IpsException, $"{error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, 99);
    }

    [Fact]
    public void A_mutated_Arrow_schema_gives_times_or_none()
    {
        using var file = new ParquetFileReader(Saved.PathOf("arrow-v2.parquet"));
        byte[] whole = Convert.FromBase64String(file.FileMetaData.KeyValueMetadata["ARROW:schema"]);
        static ICollection<string> Names(byte[] schema) =>
            ArrowTimes.Of(new Dictionary<string, string> { ["ARROW:schema"] = Convert.ToBase64String(schema) }).Keys;
        Assert.Equal(["d64", "tss", "tods"], Names(whole));
        for (int at = 0; at < whole.Length; at++)
        {
            byte[] bytes = [.. whole];
            bytes[at] ^= 0x7F;
            Assert.InRange(Names(bytes).Count, 0, 15);
        }
    }

    private static void Numbers(Table table, string name, Func<int, double> written) =>
        Assert.Equal(K.Select(k => k is null ? double.NaN : written(k.Value)), table[name]);

    private static void Texts(Table table, string name, Func<int, FormattableString> written) =>
        Assert.Equal(
            K.Select(k => k is null ? null : written(k.Value).ToString(CultureInfo.InvariantCulture)),
            table.Text(name)
        );
}
