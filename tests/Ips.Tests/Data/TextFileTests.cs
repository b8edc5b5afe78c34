using System.Globalization;
using System.IO.Compression;
using System.Text;
using Ips.Runtime.Data;

namespace Ips.Tests.Data;

public sealed class TextFileTests
{
    [Theory]
    [InlineData("id,x,città\n1,1234.5,è\n2,-0.25,b\n")]
    [InlineData("id;x;città\r\n1;1234,5;è\r\n2;-0,25;b\r\n")]
    [InlineData("id;x;città\n1;1.234,5;è\n2;-0,25;b\n;;\n")]
    [InlineData("id\tx\tcittà\r1\t1,234.5\tè\r2\t-.25\tb")]
    [InlineData("id | x | città\n 1 | 1234.5 | è\n\n 2 | -2.5e-1 | b \n")]
    [InlineData("Survey of 2020\n\nSource: a bureau,,\nid,x,città\n1,\"1,234.50\",è\n2,-0.25,\"b\"\n")]
    [InlineData("sep=;\nid;x;città;\n1;1 234,5;è;\n2;-0,25;b;\n")]
    public void Every_dialect_in_every_encoding_gives_the_same_table(string text)
    {
        byte[][] files =
        [
            .. (
                (Encoding[])
                    [
                        new UTF8Encoding(false),
                        Encoding.UTF8,
                        Encoding.Unicode,
                        Encoding.BigEndianUnicode,
                        new UnicodeEncoding(false, false),
                        Encoding.Latin1,
                    ]
            ).Select(encoding => (byte[])[.. encoding.Preamble, .. encoding.GetBytes(text)]),
            Gzip(Encoding.UTF8.GetBytes(text)),
        ];
        Assert.All(files.Select(bytes => Saved.Named(bytes, "t", new ReadOptions())), table =>
        {
            Assert.Equal(["id", "x", "città"], table.ColumnNames);
            Assert.Equal([1234.5, -0.25], table["x"]);
            Assert.Equal(["è", "b"], table.Text("città"));
        });
    }

    [Theory]
    [InlineData("x;y\n1,234;1\n2,500;2\n", "decimal=")]
    [InlineData("x,y\n1,2\n3\n4,5\n", "line 3")]
    [InlineData("x,y\n1,2\n3,4,5\n4,5\n", "line 3")]
    [InlineData("x,y\n1,2\n1O,2\n3,4\n", "'1O' in row 2")]
    [InlineData("x,y\n5%,2\n10%,2\n", "percentages")]
    [InlineData("x,y\n5.5,2\n1.25-,2\n", "with the sign first")]
    [InlineData("x,x\n1,2\n", "x.1 or x.2")]
    [InlineData("x,y\n1,\"a\n2,b\n", "quotation mark")]
    [InlineData("1,2\n3,4\n", "No header")]
    [InlineData("", "empty")]
    public void What_could_be_misread_is_an_error(string text, string words) =>
        Assert.Contains(words, Assert.Throws<IpsException>(() => Read(text)["x"]).Message, StringComparison.Ordinal);

    [Fact]
    public void Options_settle_what_is_ambiguous()
    {
        Assert.Equal([1234, 2500], Read("x;y\n1,234;1\n2,500;2\n", new ReadOptions { DecimalMark = '.' })["x"]);
        Assert.Equal([1.234, 2.5], Read("x;y\n1,234;1\n2,500;2\n", new ReadOptions { DecimalMark = ',' })["x"]);
        Assert.Equal(
            [double.NaN, double.NaN, 3],
            Read("x,y\n-99,1\nrefused,2\n3,3\n", new ReadOptions { Missing = ["-99", "refused"] })["x"]
        );
    }

    [Fact]
    public void Odd_headers_line_breaks_and_long_identifiers_survive()
    {
        Table table = Read(",id,note\n1,12345678901234567890,\"a\nb\"\n2,12345678901234567891,c\n");
        Assert.Equal(["column1", "id", "note"], table.ColumnNames);
        Assert.Equal(["12345678901234567890", "12345678901234567891"], table.Text("id"));
        Assert.Equal("a\nb", table.Text("note")[0]);
    }

    [Fact]
    public void Labels_that_differ_only_in_case_get_a_warning() =>
        Assert.Contains(
            "'North' and 'north'",
            Runs.Ok("let r = ifelse(x1 > 0, \"North\", ifelse(x2 > 0, \"north\", \"south\"))\nmodel m = d ~ r")
                .Warning("similar-labels"),
            StringComparison.Ordinal
        );

    [Fact]
    public void A_gzip_that_unpacks_without_end_or_is_cut_short_is_refused()
    {
        byte[] member = Gzip(new byte[10_000_000]),
            whole = Gzip(File.ReadAllBytes(Places.InRepository("tests/cases/data/plain.csv")));
        Assert.Contains(
            "limit",
            Assert
                .Throws<IpsException>(() =>
                    Saved.Named([.. Enumerable.Repeat(member, 500).SelectMany(part => part)], "t", new ReadOptions())
                )
                .Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "cut short",
            Assert.Throws<IpsException>(() => Saved.Named(whole[..(whole.Length / 2)], "t", new ReadOptions())).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_machine_s_culture_changes_nothing()
    {
        const string Script =
            "let v = 1.5 * x1 - 1000.25\ndescribe\nmodel m = d ~ v\neffect e = qte(y) using m | level=0.975\nshow m\nbalance m\ncsharp { "
            + "Print($\"{1234.5:N1}\"); }";
        string plain = Runs.Text(Script);
        CultureInfo usual = CultureInfo.CurrentCulture,
            odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (
            odd.NumberFormat.NumberDecimalSeparator,
            odd.NumberFormat.NumberGroupSeparator,
            odd.NumberFormat.NegativeSign
        ) = (",", ".", "−");
        try
        {
            CultureInfo.CurrentCulture = odd;
            Assert.Equal(plain, Runs.Text(Script));
            Assert.Equal([1.5, -2.25], Read("x\n1.5\n-2.25\n")["x"]);
            Assert.Same(odd, CultureInfo.CurrentCulture);
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    [Fact]
    public void A_saved_table_reads_back_the_same()
    {
        string?[] texts =
        [
            "=1+1",
            "-x",
            "@a",
            "007",
            "1,5",
            "NA",
            "TRUE",
            " pad ",
            "a\"b",
            "two\nlines",
            "a;b;c;d",
            "'quoted",
            "'=1",
            "é€",
            "5%",
            "# note",
            null,
            "plain",
        ];
        var random = new Random(2);
        using var scratch = new Scratch();
        for (int trial = 0; trial < 300; trial++)
        {
            int rows = random.Next(1, 7);
            double Number() =>
                random.Next(5) switch
                {
                    0 => double.NaN,
                    1 => random.Next(-9999, 9999) / 1000.0,
                    2 => random.Next(),
                    _ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-25, 25)),
                };
            Table table = texts
                .OfType<string>()
                .OrderBy(_ => random.Next())
                .Take(random.Next(1, 5))
                .Aggregate(new Table(rows), (so, name) => random.Next(3) switch
                    {
                        0 => so.With(name, Enumerable.Range(0, rows).Select(_ => texts[random.Next(texts.Length)])),
                        1 => so.With(name, Enumerable.Range(0, rows).Select(_ => random.Next(2) == 0)),
                        _ => so.With(name, Enumerable.Range(0, rows).Select(_ => Number())),
                    });
            Runs.Ok("save data | to=\"t.csv\"", table, new ScriptOptions { Folder = scratch.Folder });
            Table back = Table.Read(scratch.PathOf("t.csv"));
            static string Cells(Table one) =>
                string.Join(
                    '|',
                    one.ColumnNames.Select(name =>
                        $"{name}: {string.Join(',', one.Use(name) is NumberColumn numbers ? numbers.Values.Select(value => double.IsNaN(value) ? null : $"{value:R}") : one.Text(name))}"
                    )
                );
            Assert.Equal(Cells(table), Cells(back));
        }
    }

    private static Table Read(string text, ReadOptions? options = null) =>
        Saved.Named(Encoding.UTF8.GetBytes(text), "t.csv", options ?? new ReadOptions());

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Optimal))
        {
            stream.Write(bytes);
        }

        return packed.ToArray();
    }
}
