using Ips.Runtime.Data;

namespace Ips.Tests.Data;

public sealed class SasTests
{
    private static readonly SasWriter Usual = new(8, BigEndian: false);

    public static TheoryData<int, bool, string> Layouts()
    {
        TheoryData<int, bool, string> layouts = [];
        foreach (string compression in (string[])["", "SASYZCRL", "SASYZCR2"])
        {
            Array.ForEach([(4, false), (4, true), (8, false), (8, true)], ((int Word, bool BigEndian) layout) =>
                layouts.Add(layout.Word, layout.BigEndian, compression)
            );
        }

        return layouts;
    }

    internal static SasWriter Writer(int word, bool bigEndian, string compression) =>
        new(word, bigEndian)
        {
            Compression = compression,
            Pack =
                compression == "SASYZCRL"
                    ? row => [0x90 + 9, .. row[..26], 0xE0 + 8]
                    : row => [0, 0, .. row[..16], 0, 0x20, .. row[16..26], 7, (byte)' '],
        };

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Every_layout_gives_the_same_table_without_its_deleted_rows(int word, bool bigEndian, string compression)
    {
        SasWriter writer = Writer(word, bigEndian, compression);
        Table table = Saved.Bytes(writer.Bytes());
        Assert.Equal([0.1, double.NaN, -3, 4.5, 5], table["x"]);
        Assert.Equal([1, 2, 300, -4, 0], table["n"]);
        Assert.Equal(["north", null, "café", "aaaaaabcbcbcbc", "west"], table.Text("site"));
        Assert.Equal("Weight", table.Use("x").Title);
        Assert.Empty(table.Warnings);

        Table rest = Saved.Bytes((writer with { Deleted = [0, 3] }).Bytes());
        Assert.Equal([2, 300, 0], rest["n"]);
        Assert.Equal("SAS data set; 2 deleted rows left out", rest.Reading);
        Assert.Equal([1, 2, 300], Saved.Bytes(writer.Bytes(), new() { Rows = 3 })["n"]);
    }

    [Theory]
    [InlineData("SASYZCRL", "8161 62 C163 D0 E1 F0", "abcccc@@   \0\0")]
    [InlineData("SASYZCRL", "400178 5000", "xxxxxxxxxxxxxxxxxxx@@@@@@@@@@@@@@@@@")]
    [InlineData("SASYZCRL", "6001 7000", "                  \0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0")]
    [InlineData("SASYZCR2", "1800 616263 5000 0178", "abcabcabxxxx")]
    [InlineData("SASYZCR2", "C000 110078 200001", "xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx")]
    public void A_compressed_row_must_fill_its_length_exactly(string method, string hex, string expected)
    {
        byte[] packed = Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal));
        byte[] row = new byte[expected.Length];
        SasCompression.Named(method)(packed, row);
        Assert.Equal(expected, System.Text.Encoding.ASCII.GetString(row));
        Assert.Throws<InvalidDataException>(() => SasCompression.Named(method)(packed, new byte[row.Length - 1]));
        Assert.Throws<InvalidDataException>(() => SasCompression.Named(method)(packed, new byte[row.Length + 1]));
    }

    [Fact]
    public void A_row_that_starts_like_a_part_of_the_dictionary_is_a_row()
    {
        double almostTwo = Math.BitDecrement(2);
        var writer = new SasWriter(4, false) { Compression = "SASYZCRL", Rows = [(almostTwo, 1, "a")] };
        Assert.Equal([almostTwo], Saved.Bytes(writer.Bytes())["x"]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_converter_s_rows_are_found_with_or_without_padding(bool isAligned)
    {
        var writer = new SasWriter(4, false)
        {
            IsFromConverter = true,
            IsAligned = isAligned,
            Rows = [(1948, 1, "a"), (1949, 2, "b")],
        };
        Assert.Equal([1948, 1949], Saved.Bytes(writer.Bytes())["x"]);
    }

    [Theory]
    [InlineData("YYMMDD", 21_974, "2020-02-29")]
    [InlineData("DATE", 2_936_547, "9999-12-31")]
    [InlineData("DATE", 2_936_549, "9999-12-31")]
    [InlineData("E8601DN", -0.999, "1959-12-31 23:59:59.001")]
    [InlineData("DATETIME", 86_400, "1960-01-02")]
    [InlineData("TOD", 34_200, "09:30:00")]
    [InlineData("TOD", 898_200, "1960-01-11 09:30:00")]
    [InlineData("HHMM", -90, "-00:01:30")]
    [InlineData("DATE", 1e9, "1000000000")]
    [InlineData("DOLLAR", 21_974, "21974")]
    public void A_format_says_what_is_a_date(string format, double value, string expected)
    {
        Table table = Saved.Bytes(
            (Usual with { Format = format, Rows = [(value, 0, ""), (double.NaN, 0, "")] }).Bytes()
        );
        Assert.Equal([expected, null], table.Text("x"));
        Assert.Empty(table.Warnings);
    }

    [Fact]
    public void Text_is_in_the_stated_encoding_or_its_column_says_why_not()
    {
        Table Read(byte code, string? given = null) =>
            Saved.Bytes((Usual with { EncodingCode = code }).Bytes(), new() { Encoding = given });
        Assert.Equal("cafй", Read(61).Text("site")[2]);
        Assert.Equal("café", Read(20, "latin1").Text("site")[2]);
        Assert.Equal("café", Read(0).Text("site")[2]);
        Assert.Equal("encoding", Assert.Single(Read(0).Warnings).Code);
        Saved.Refused("Row 3 of 'site' is not valid utf-8", () => Read(20).Text("site"));
        Saved.Refused("'SAS number 119', which ips does not know", () => Read(119).Use("site"));
        Assert.Equal(300, Read(119)["n"][2]);
    }

    [Fact]
    public void Half_a_character_that_was_cut_off_is_dropped()
    {
        SasWriter writer = Usual with { EncodingCode = 20, Rows = [(0, 0, "Ã©Ã"), (0, 0, new string('a', 23) + "Ã")] };
        Assert.Equal(["é", new string('a', 23)], Saved.Bytes(writer.Bytes()).Text("site"));
    }

    [Fact]
    public void What_cannot_be_decoded_is_refused_by_name()
    {
        SasWriter packed = Writer(8, false, "SASYZCRL");
        Saved.Refused("moved by an update", () =>
            Saved.Bytes((packed with { Deleted = [1], DeletedMark = 3 }).Bytes())
        );
        Saved.Refused("should have 4 rows, and has 5", () =>
            Saved.Bytes((packed with { Deleted = [1], DeletedMark = 4 }).Bytes())
        );
        Saved.Refused("compress=no", () => Saved.Bytes((packed with { Compression = "OWNCODEC" }).Bytes()));

        byte[] bytes = Usual.Bytes();
        new Random(1).NextBytes(bytes.AsSpan(1024));
        Saved.Refused("encrypted", () => Saved.Bytes(bytes));
        bytes[0] = 1;
        Saved.Refused("encrypted", () => Saved.Bytes(bytes));
        (bytes[0], bytes[15]) = (0, 0x63);
        Saved.Refused("SAS catalogue", () => Saved.Bytes(bytes));
    }

    [Fact]
    public void Version_8_of_transport_has_long_names_and_labels()
    {
        Column column = Saved.File("haven-8.xpt").Use("a_name_of_more_than_8");
        Assert.Equal(string.Join(' ', Enumerable.Repeat("long", 15)), column.Title);
        Assert.Equal([1, 2, 3, 4], ((NumberColumn)column).Values);
    }

    [Fact]
    public void A_transport_file_with_two_data_sets_is_chosen_from_by_sheet()
    {
        byte[] first = File.ReadAllBytes(Saved.PathOf("haven-5.xpt"));
        byte[] second = first[240..];
        "LATER "u8.CopyTo(second.AsSpan(168));
        second[second.AsSpan().IndexOf("north"u8)] = (byte)'N';
        byte[] both = [.. first, .. second];

        Assert.Equal(Saved.Bytes(first).Text("site"), Saved.Bytes(both).Text("site"));
        Assert.Contains(
            "'VISITS' and 'LATER'",
            Saved.Bytes(both).Warnings.Single(one => one.Code == "sheet").Message,
            StringComparison.Ordinal
        );
        Assert.All(["later", "2"], sheet =>
            Assert.Equal("North", Saved.Bytes(both, new() { Sheet = sheet }).Text("site")[0])
        );
        Saved.Refused("no data set '3'", () => Saved.Bytes(both, new() { Sheet = "3" }));
    }

    [Theory]
    [InlineData("haven.sas7bdat")]
    [InlineData("haven-5.xpt")]
    [InlineData("haven-8.xpt")]
    public void Special_missing_values_are_counted_and_a_catalogue_is_named(string name)
    {
        Table table = Saved.File(name);
        Assert.Equal([1, double.NaN, double.NaN, double.NaN], table["why"]);
        Assert.EndsWith("; 2 special missing values read as missing, in why", table.Reading, StringComparison.Ordinal);
        Assert.Equal("format-catalogue", Assert.Single(table.Warnings).Code);
        Assert.Contains("of why (WHYFMT) are", table.Warnings[0].Message, StringComparison.Ordinal);
    }
}
