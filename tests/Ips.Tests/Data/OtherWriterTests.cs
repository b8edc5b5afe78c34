using System.IO.Compression;
using Ips.Runtime.Data;

namespace Ips.Tests.Data;

/// <summary>Stata files and workbooks as other programs save them.</summary>
public sealed class OtherWriterTests
{
    [Fact]
    public void Haven_s_version_15_gives_long_texts_times_labels_and_titles()
    {
        Table table = Saved.File("haven-15.dta");
        Assert.Equal(
            [string.Concat(Enumerable.Repeat("long ", 500)), "é short", null, new string('z', 2100)],
            table.Text("note_")
        );
        Assert.Equal(["2020-02-29", null, "1959-12-31", "1800-01-01"], table.Text("day_"));
        Assert.Equal(["2020-02-29 13:14:15.5", null, "1959-12-31 23:59:59", "2001-01-01"], table.Text("at_"));
        Assert.Equal(["1972-01-01 12:00:00", "2016-12-31 23:59:60", "2020-02-29 13:14:15", null], table.Text("leap_"));
        Assert.Equal(["other (1)", "south", "other (3)"], new Levels(table.Use("g_")).Labels);

        Table part = table.Where(row => row > 0);
        Assert.Equal(
            [null, "Weight, kg", "Région", "Day of visit"],
            ((string[])["id_", "x_", "g_", "day_"]).Select(name => part.Use(name).Title)
        );
        Assert.Equal(["south", "other (3)", null], part.Text("g_"));
        Assert.Equal([null, "south", null, null], Saved.File("haven-15.dta", new() { Missing = ["other"] }).Text("g_"));
    }

    [Fact]
    public void A_label_that_looks_like_another_code_gets_its_own_code()
    {
        var column = new NumberColumn([1, 2]) { Labels = new Dictionary<double, string> { [1] = "2" } };
        Assert.Equal(["2 (1)", "2"], new Levels(column).Labels);
    }

    [Fact]
    public void A_float_is_the_decimal_that_was_typed()
    {
        Assert.Equal([0.1, 99.9, double.NaN], Saved.File("pandas-114.dta")["a"]);
        Assert.Equal([0.1, double.NaN, double.NaN], Saved.File("pandas-114.dta", new() { Missing = ["99.9"] })["a"]);
        Table host = Table.FromRecords([
            new
            {
                Single = 0.3f,
                Half = (Half)0.1,
                Money = 0.07m,
            },
        ]);
        Assert.Equal([0.3, 0.1, 0.07], host.ColumnNames.Select(name => host[name][0]));

        var random = new Random(3);
        for (int trial = 0; trial < 10_000; trial++)
        {
            double typed = random.Next(-999_999, 999_999) / Math.Pow(10, random.Next(12));
            Assert.Equal(typed, Decimals.Widen((float)typed));
            float any = BitConverter.Int32BitsToSingle(random.Next());
            Assert.Equal(any, (float)Decimals.Widen(any));
        }
    }

    [Theory]
    [InlineData("libreoffice-1904.xlsx")]
    [InlineData("libreoffice-1904.xls")]
    [InlineData("lower-case.xlsx")]
    [InlineData("strict.xlsx")]
    [InlineData("true-flags.xlsx")]
    public void Every_form_of_a_workbook_gives_the_same_cells(string name)
    {
        Table table = Saved.File(name);
        Assert.Equal([1.5, -2, double.NaN], table["x"]);
        Assert.Equal(["2020-02-29", "1950-01-01", null], table.Text("day"));
        Assert.Equal(["2020-02-29 13:14:15", "2001-01-01", null], table.Text("at"));
        Assert.Equal(["13:14:15", "00:00:00", "23:59:59.5"], table.Text("time"));
        Assert.Equal(["30:05:00", "00:05:00", null], table.Text("span"));
        Assert.Equal([1, 0, double.NaN], table["flag"]);
        Assert.Equal(["0042", "042", "250.10"], table.Text("code"));
        Assert.Equal(["00042", "01042", null], table.Text("zip"));
        Assert.Equal([42, 1042, double.NaN], table["zip"]);
        Assert.Empty(table.Warnings);
    }

    [Theory]
    [InlineData("merged.xlsx", "A2:A3")]
    [InlineData("merged-header.xlsx", "A1:A2")]
    public void Merged_cells_are_named(string name, string range) =>
        Assert.Contains(
            range,
            Assert.Single(Saved.File(name).Warnings, warning => warning.Code == "merged-cells").Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Merged_cells_below_the_rows_that_are_read_get_no_warning() =>
        Assert.Empty(Saved.File("merged.xlsx", new() { Rows = 1 }).Warnings);

    [Theory]
    [InlineData("xl/workbook.bin", "(.xlsb)")]
    [InlineData("mimetype content.xml", "(.ods)")]
    public void Another_kind_of_workbook_is_named(string entries, string words)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            Array.ForEach(entries.Split(' '), entry => zip.CreateEntry(entry));
        }

        Saved.Refused(words, () => Saved.Bytes(packed.ToArray()));
    }

    [Theory]
    [InlineData("\u001C\0\0\0\0\0\0\0ENCRYPTEDSAV", "encrypted SPSS")]
    [InlineData("**COMPRESSED** **COMPRESSED** **COMPRESSED**", "PROC CIMPORT")]
    [InlineData("X\n\0\0\0\u0003", "R data")]
    [InlineData("ARROW1\0\0", "Feather")]
    public void Another_program_s_format_is_named(string start, string words) =>
        Saved.Refused(words, () => Saved.Text(start));
}
