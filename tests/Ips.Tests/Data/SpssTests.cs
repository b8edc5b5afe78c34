using System.Text;
using Ips.Runtime.Data;

namespace Ips.Tests.Data;

public sealed class SpssTests
{
    [Theory]
    [InlineData("haven-plain.sav")]
    [InlineData("haven.sav")]
    [InlineData("haven.zsav")]
    public void Declared_missing_values_are_gaps_and_long_texts_are_whole(string name)
    {
        Table table = Saved.File(name);
        Assert.Equal([1, 2, double.NaN, 1], table["smokes"]);
        Assert.Equal(["Yes", "No"], ((NumberColumn)table.Use("smokes")).Labels!.Values);
        Assert.Equal([double.NaN, double.NaN, 0, double.NaN], table["income"]);
        Assert.Equal(["a", null, "b", null], table.Text("code"));
        Assert.Equal("SPSS file; 6 declared missing values read as missing, in smokes, income and code", table.Reading);
        Assert.Equal(
            [new string('é', 300) + "end", "short", null, string.Concat(Enumerable.Repeat("0123456789", 51))],
            table.Text("A_long_Name_é")
        );
        Assert.Empty(table.Warnings);
    }

    [Theory]
    [InlineData(false, 3)]
    [InlineData(true, 3)]
    [InlineData(true, -1)]
    public void Either_byte_order_is_read_with_or_without_a_count(bool bigEndian, int count)
    {
        Table table = Saved.Bytes(Write(bigEndian, count));
        Assert.Equal([-2, 0.25, double.NaN], table["W"]);
        Assert.Equal(["cafй", null, null], table.Text("NOTE"));
        Assert.Equal(
            "SPSS file; its WEIGHT BY W is not applied; 1 declared missing value read as missing, in NOTE",
            table.Reading
        );
        Assert.Equal("café", Saved.Bytes(Write(bigEndian, count), new() { Encoding = "latin1" }).Text("NOTE")[0]);
    }

    [Theory]
    [InlineData(2, "should have 2 rows, and has 3")]
    [InlineData(2_000_000_000, "should have 2,000,000,000 rows, and has 3")]
    public void A_count_that_the_rows_do_not_bear_out_is_refused(int count, string words) =>
        Saved.Refused(words, () => Saved.Bytes(Write(false, count)));

    [Fact]
    public void A_changed_byte_in_a_packed_block_is_found()
    {
        byte[] bytes = File.ReadAllBytes(Saved.PathOf("haven.zsav"));

        // The block's checksum comes just before a trailer of 48 bytes.
        bytes[^49] ^= 1;
        Saved.Refused("damaged", () => Saved.Bytes(bytes));
    }

    /// <summary>A compressed file in windows-1251, with a weight and a text of two slots that has a missing value.</summary>
    internal static byte[] Write(bool bigEndian, int count)
    {
        byte[] Ordered(byte[] bytes) => bigEndian ? [.. bytes.Reverse()] : bytes;
        byte[] Whole(params int[] values) => [.. values.SelectMany(value => Ordered(BitConverter.GetBytes(value)))];
        byte[] Real(double value) => Ordered(BitConverter.GetBytes(value));
        static byte[] Text(string text, int width) => Encoding.Latin1.GetBytes(text.PadRight(width));
        byte[] Variable(string name, int width) => [.. Whole(2, width, 0, 0, 0x050802, 0x050802), .. Text(name, 8)];

        byte[] header =
        [
            .. Text("$FL2@(#) SPSS DATA FILE", 64),
            .. Whole(2, 3, 1, 1, count),
            .. Real(100),
            .. Text("", 84),
        ];
        byte[] variables = [.. Variable("W", 0), .. Variable("NOTE", 12), .. Variable("", -1)];
        byte[] machine = Whole(7, 3, 4, 8, 20, 0, 0, -1, 1, 1, bigEndian ? 1 : 2, 1251);
        byte[] missing = [.. Whole(7, 22, 1, 21, 4), .. "NOTE"u8, 1, .. Whole(8), .. Text("refused", 8)];
        byte[] first =
        [
            98,
            253,
            254,
            253,
            253,
            254,
            255,
            254,
            .. Text("café", 8),
            .. Real(0.25),
            .. Text("refused", 8),
        ];
        byte[] last = [254, 252, 0, 0, 0, 0, 0, 0];
        return [.. header, .. variables, .. machine, .. missing, .. Whole(999, 0), .. first, .. last];
    }
}
