using Ips.Runtime.Data;

namespace Ips.Tests.Data;

/// <summary>Decimal marks, amounts, codes and R's tables in text files.</summary>
public sealed class SpellingTests
{
    [Theory]
    [InlineData("x,y,picks\n3.125,0.5,1\n4.250,1.5,\"1,2\"\n", 3.125)]
    [InlineData("x;y\n3.125;1,5\n4.250;2,5\n", 3125)]
    [InlineData("x;y\n3,125;1,5\n4,250;2,5\n", 3.125)]
    [InlineData("x;y\n3.125;0.25\n4.250;-2.5\n", 3.125)]
    [InlineData("x\ty\n3,125\t0,25\n4,250\t120,5\n", 3.125)]
    [InlineData("x,y\n\"3,125\",1.5\n\"4,250\",2.5\n", 3125)]
    public void Other_columns_settle_a_mark_when_they_are_clear(string text, double first) =>
        Assert.Equal(first, Saved.Text(text)["x"][0]);

    [Theory]
    [InlineData("x,picks\n3.125,1\n4.250,\"1,2\"\n")]
    [InlineData("x,picks\n3.125,\"1,2\"\n4.250,\"2,3\"\n5.375,\"1,3\"\n")]
    [InlineData("x\tpicks\n3.125\t1,2\n4.250\t2,3\n")]
    [InlineData("x;y\n3.125;1\n4.250;0,5\n")]
    [InlineData("x;section\n3,125;1.2\n4,250;1.3\n")]
    [InlineData("x,y\n\"3,125\",1\n\"4,250\",0.5\n")]
    [InlineData("x;y\n3.125;1,5\n0.250;2,5\n")]
    [InlineData("x,y\n3.125,1\n4.250,1\n5.125,1\n\"3,5\",1\n\"4,5\",1\n")]
    [InlineData("x,ids\n3.125,\"1001,1002\"\n4.250,\"1003,1004\"\n")]
    [InlineData("x\tpicks\n3.125\t0,1\n4.250\t0,2\n")]
    [InlineData("x;diagnosis\n3,125;\"250.1\"\n4,250;\"401.9\"\n")]
    public void A_few_cells_never_multiply_a_column(string text) =>
        Saved.Refused("decimal=", () => Saved.Text(text)["x"]);

    [Fact]
    public void A_stray_comma_asks_for_the_mark_which_then_gives_the_numbers()
    {
        string path = Places.InRepository("tests/cases/data/stray-comma.csv");
        Saved.Refused("decimal=", () => Table.Read(path)["y"]);
        Assert.Equal([3.308, 3.415, 3.565], Table.Read(path, new() { DecimalMark = '.' })["y"].Take(3));
    }

    [Fact]
    public void A_list_of_answers_is_not_a_decimal() =>
        Saved.Refused("may be a list", () => Saved.Text("x,picks\n0.5,1\n1.5,\"1,2\"\n")["picks"]);

    [Theory]
    [InlineData("($300.25)", -300.25)]
    [InlineData("$(300.25)", -300.25)]
    [InlineData(" $ (1,300.25)", -1300.25)]
    [InlineData("(300.25)", -300.25)]
    [InlineData("-$300.25", -300.25)]
    [InlineData("($1,300)", -1300)]
    [InlineData(" $-   ", 0)]
    public void Accounting_amounts_are_numbers(string cell, double value) =>
        Assert.Equal([value, 2.5, 0.75], Saved.Text($"x,y\n\"{cell}\",1\n$2.50,1\n$0.75,1\n")["x"]);

    [Fact]
    public void Brackets_are_not_always_a_minus()
    {
        Assert.Equal(["(1)", "(2)"], Saved.Text("x,y\n(1),1\n(2),1\n").Text("x"));
        Saved.Refused("'(-3)'", () => Saved.Text("x,y\n1,1\n(-3),1\n")["x"]);
    }

    [Theory]
    [InlineData("0042 042 42 042", "0042 042 42")]
    [InlineData("\"250.10\" \"250.1\" \"9\" \"250.100\"", "9 250.1 250.10 250.100")]
    [InlineData("250.10 250.1 038.9", "038.9 250.1 250.10")]
    [InlineData("\"12E3\" \"12000\"", "12000 12E3")]
    [InlineData("250.10 250.1 1.0 1", "1 250.1")]
    public void Quoted_or_zero_led_codes_stay_apart(string cells, string levels) =>
        Assert.Equal(levels.Split(' '), new Levels(Codes(cells).Use("code")).Labels);

    [Fact]
    public void Codes_keep_their_spelling_through_a_script_and_are_numbers_in_arithmetic()
    {
        using var scratch = new Scratch();
        Runs.Ok(
            "let copy = code\nlet twice = 2 * code\nkeep code > 7\nsave data | to=\"t.csv\"",
            Codes("7 0042 042 \"250.10\" 250.1 NA"),
            new ScriptOptions { Folder = scratch.Folder }
        );
        Table back = Table.Read(scratch.PathOf("t.csv"));
        Assert.Equal(["0042", "042", "250.10", "250.1"], back.Text("copy"));
        Assert.Equal(["84", "84", "500.2", "500.2"], back.Text("twice"));
    }

    [Fact]
    public void A_number_finds_a_spelled_level_only_if_one_has_its_value()
    {
        var levels = new Levels(Codes("01 042 0042").Use("code"));
        Assert.Equal([0, -1], levels.Codes(new NumberColumn([1, 42])));
        Assert.Equal([2, 1, -1], levels.Codes(Codes("042 0042 00042").Use("code")));
    }

    [Fact]
    public void A_missing_code_is_a_spelling_or_a_number()
    {
        Assert.Equal([null, "0099", "99"], Codes("099 0099 99", new() { Missing = ["099"] }).Text("code"));
        Assert.Equal([null, null, "01"], Codes("099 99 01", new() { Missing = ["99"] }).Text("code"));
    }

    /// <summary>What write.table gives by default, and with sep=, dec=, na=, qmethod=, row.names= and col.names=.</summary>
    [Theory]
    [InlineData("'d' 'x' 's'\n'1' 0 0.5 'a b'\n'2' 1 NA 'say \\'hi\\', ok'\n'3' 1 -2.25 'c;d\\e'\n")]
    [InlineData("'d'\t'x'\t's'\n'1'\t0\t0.5\t'a b'\n'2'\t1\tNA\t'say \\'hi\\', ok'\n'3'\t1\t-2.25\t'c;d\\e'\n")]
    [InlineData("'d','x','s'\n'1',0,0.5,'a b'\n'2',1,NA,'say \\'hi\\', ok'\n'3',1,-2.25,'c;d\\e'\n")]
    [InlineData("'d' 'x' 's'\n'1' 0 0,5 'a b'\n'2' 1  'say ''hi'', ok'\n'3' 1 -2,25 'c;d\\e'\n")]
    [InlineData("'d' 'x' 's'\n0 0.5 'a b'\n1 NA 'say \\'hi\\', ok'\n1 -2.25 'c;d\\e'\n")]
    [InlineData("'' 'd' 'x' 's'\n'1' 0 0.5 'a b'\n'2' 1 NA 'say \\'hi\\', ok'\n'3' 1 -2.25 'c;d\\e'\n")]
    public void R_s_tables_are_read(string text)
    {
        Table table = Saved.Text(text.Replace('\'', '"'));
        Assert.Equal([0, 1, 1], table["d"]);
        Assert.Equal([0.5, double.NaN, -2.25], table["x"]);
        Assert.Equal(["a b", "say \"hi\", ok", "c;d\\e"], table.Text("s"));
        Assert.Empty(table.Warnings);
    }

    [Theory]
    [InlineData("d x\n1 0 0.5\n2 1 -12\n", "row-names")]
    [InlineData("d\tx\n1\t0\t0.5\n2\t1\t-12\n", "row-names")]
    [InlineData("  d    x\n1 0  0.5\n2 1  -12\n", "row-names")]
    [InlineData("d    x\n0  0.5\n1  -12 \n", null)]
    [InlineData("d x\n0  0.5\n1 -12\n", null)]
    public void Unquoted_row_names_get_a_warning_and_columns_may_be_lined_up(string text, string? warning)
    {
        Table table = Saved.Text(text);
        Assert.Equal([0, 1], table["d"]);
        Assert.Equal([0.5, -12], table["x"]);
        Assert.Equal(warning, table.Warnings.SingleOrDefault()?.Code);
    }

    [Theory]
    [InlineData("age,pay\nyears,USD\n31,$20\n45,$30\n", "units-row")]
    [InlineData("id,site,age\n,,(years)\n1,a,31\n2,b,45\n", "units-row")]
    [InlineData("share;age;ill\n1;years;-\n0,5;31;TRUE\n0,25;45;FALSE\n", "units-row")]
    [InlineData("id,age\n1,unknown\n2,31\n3,45\n", null)]
    [InlineData("site,grade\nnorth,low\nsouth,1\nwest,high\n", null)]
    [InlineData("site,age\nnorth,31\nsouth,45\nTotal:,76\n", "totals-row")]
    public void A_row_of_units_or_totals_gets_a_warning(string text, string? warning) =>
        Assert.Equal(warning, Saved.Text(text).Warnings.SingleOrDefault()?.Code);

    [Theory]
    [InlineData("-99", null, "NA", "gap-as-label")]
    [InlineData("-99 NA", null, null, null)]
    [InlineData("-99", "region", "NA", null)]
    public void NA_that_becomes_a_label_gets_a_warning(string missing, string? text, string? cell, string? warning)
    {
        var options = new ReadOptions { Missing = missing.Split(' '), Text = text is null ? [] : [text] };
        Table table = Saved.Text("region,x\nEU,-99\nNA,NA\n", options);
        Assert.Equal(["EU", cell], table.Text("region"));
        Assert.Equal(warning, table.Warnings.SingleOrDefault()?.Code);
    }

    [Theory]
    [InlineData("id,x\n1,2,5\n2,3,75\n")]
    [InlineData("d\tx\n0\t1\t2\n0\t3\t4\n")]
    public void A_short_header_is_otherwise_an_error(string text) => Saved.Refused("header", () => Saved.Text(text));

    [Theory]
    [InlineData("full name,x\nAnn Lee,1\nBo Wu,2\n")]
    [InlineData("\"full name\",\"x\"\n\"Ann Lee\",1\n\"Bo Wu\",2\n")]
    [InlineData("full name, x\nAnn Lee, 1\nBo Wu, 2\n")]
    public void Spaces_within_cells_separate_nothing(string text) => Assert.Equal([1, 2], Saved.Text(text)["x"]);

    [Fact]
    public void One_column_may_have_spaces_between_thousands() =>
        Assert.Equal([1234, 2500], Saved.Text("x\n1 234\n2 500\n")["x"]);

    [Fact]
    public void A_quoted_tab_does_not_hide_the_spaces() =>
        Assert.Equal(["a\tb"], Saved.Text("\"d\" \"s\"\n0 \"a\tb\"\n").Text("s"));

    [Fact]
    public void Long_rows_do_not_hide_the_spaces()
    {
        string rows = string.Concat(
            Enumerable.Range(1, 300).Select(i => $"\"{i}\" {i % 2} \"{new string('a', 999)}\"\n")
        );
        Assert.Equal(150, Saved.Text($"\"d\" \"note\"\n{rows}")["d"].Sum());
    }

    [Fact]
    public void Spelled_codes_give_the_clusters_that_their_texts_give()
    {
        string rows = string.Concat(
            Enumerable
                .Range(0, 120)
                .Select(i => $"{new string('0', 1 + (i % 3))}{i % 7},{i * 7 % 11 % 2},{i % 13},{i * i % 17}\n")
        );
        string Report(params string[] text) =>
            Runs.Text(
                "model m = d ~ x | cluster=firm, method=mle\neffect e = ate(y) using m",
                Saved.Text($"firm,d,x,y\n{rows}", new() { Text = text })
            );
        Assert.Contains("21 clusters", Report(), StringComparison.Ordinal);
        Assert.Equal(Report("firm"), Report());
    }

    private static Table Codes(string cells, ReadOptions? options = null) =>
        Saved.Text("code,y\n" + string.Concat(cells.Split(' ').Select(cell => $"{cell},1\n")), options);
}
