using System.IO.Compression;
using Ips.Runtime.Data;

namespace Ips.Tests.Data;

/// <summary>What SAS data sets, SAS transport files and SPSS files have in common.</summary>
public sealed class RecordFileTests
{
    public static readonly TheoryData<string> Names =
    [
        "haven.sas7bdat",
        "haven-5.xpt",
        "haven-8.xpt",
        "haven-plain.sav",
        "haven.sav",
        "haven.zsav",
    ];

    [Theory]
    [MemberData(nameof(Names))]
    public void Numbers_texts_dates_and_titles_are_as_they_were_written(string name)
    {
        Table table = Saved.File(name);
        Assert.Equal([0.1, -1234.5, double.NaN, 1e-30], table["x"]);
        Assert.Equal("Weight, kg", table.Use("x").Title);
        Assert.Equal(["north", "Zürich", null, " west"], table.Text("site"));
        Assert.Equal(["2020-02-29", null, "1959-12-31", "1800-01-01"], table.Text("day"));
        Assert.Equal(["2020-02-29 13:14:15.5", null, "1959-12-31 23:59:59", "2001-01-01 00:00:00"], table.Text("at"));
        Assert.Equal(["09:30:00", null, "00:00:00", "36:00:00"], table.Text("clock"));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_options_apply_to_a_packed_stream_too(string name)
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            zip.Write(Load(name));
        }

        var options = new ReadOptions
        {
            Rows = 2,
            Missing = ["-1234.5", "north"],
            Text = ["x"],
            Encoding = "latin1",
        };
        Table table = Saved.Bytes(packed.ToArray(), options);
        Assert.Equal(["0.1", null], Assert.IsType<TextColumn>(table.Use("x")).Values.AsEnumerable());
        Assert.Equal([null, "ZÃ¼rich"], table.Text("site"));
        Saved.Refused("skip= does not apply", () => Saved.File(name, new() { Skip = 1 }));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_file_that_is_cut_short_is_refused(string name)
    {
        byte[] whole = Load(name);
        Assert.All(Enumerable.Range(1, 40).Select(i => whole.Length * i / 41).Append(whole.Length - 80), length =>
            Saved.Refused("cut short", () => Saved.Bytes(whole[..length], new() { Rows = 1 }))
        );
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_mutated_file_gives_a_table_or_a_message(string name) => Mutate(Load(name));

    [Theory]
    [MemberData(nameof(SasTests.Layouts), MemberType = typeof(SasTests))]
    public void A_mutated_SAS_layout_gives_a_table_or_a_message(int word, bool bigEndian, string compression) =>
        Mutate((SasTests.Writer(word, bigEndian, compression) with { Deleted = [3], Format = "DATE" }).Bytes());

    [Fact]
    public void A_mutated_big_endian_SPSS_file_gives_a_table_or_a_message() => Mutate(SpssTests.Write(true, -1));

    private static byte[] Load(string name) => File.ReadAllBytes(Saved.PathOf(name));

    private static void Mutate(byte[] whole)
    {
        // Directly, since TableFile would turn any exception into a message.
        Func<ReadRequest, RawTable> read =
            SasHeader.Recognises(whole) ? SasReader.Read
            : SpssReader.Recognises(whole) ? SpssReader.Read
            : TransportReader.Read;
        int[] telling =
        [
            .. Enumerable
                .Range(3, whole.Length - 3)
                .Where(i => whole.AsSpan(i - 3, 4).ContainsAnyExcept((byte)0, (byte)' ')),
        ];
        var random = new Random(whole.Length);
        int refused = 0;
        for (int trial = 0; trial < MutationTests.Count; trial++)
        {
            byte[] bytes = [.. whole];
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                bytes[telling[random.Next(telling.Length)]] = (byte)(random.Next(2) == 0 ? 255 : random.Next(256));
            }

            try
            {
                RawTable table = read(new ReadRequest(bytes, new ReadOptions(), new(1, default)));
                Assert.All(table.Columns, pair => Assert.Equal(table.RowCount, pair.Column.Length));
            }
            catch (Exception error) when (error is IpsException or InvalidDataException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 1, MutationTests.Count - 1);
    }
}
