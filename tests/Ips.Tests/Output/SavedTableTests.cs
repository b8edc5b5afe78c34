using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Validation;
using Ips.Publishing.Tables;
using Ips.Runtime.Output;
using Sheet = DocumentFormat.OpenXml.Spreadsheet;

namespace Ips.Tests.Output;

public sealed class SavedTableTests : IDisposable
{
    private const string Odd = "=SUM(A1) <b>&² Γκ";

    private const string Study = $"""
        model m = d ~ x1 + site
        model logit = d ~ x1 | method=mle
        effect e = ate(y) using m, logit
        effect q = qte(pay) using logit | at=[0.25, 0.5], by=ill
        regress r = y ~ d * site using m, logit
        regress odds = ill ~ x1 + d using m | family=binomial
        balance b = m
        test t = m | draws=10
        label x1 = "{Odd}"
        label y = "Pressure"
        label ill = "Illness"
        label site = "Site"

        """;

    private readonly Scratch scratch = new();

    private ScriptOptions InScratch => new() { Folder = scratch.Folder };

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Several_effects_keep_each_estimate_under_its_own_model()
    {
        RunResult run = Save("q, e", "t.md", ", digits=1");
        string Cell(EffectEstimate one) => FormattableString.Invariant($"{one.Estimate:F1} ({one.StandardError:F1})");
        (Effect mean, Effect quantiles) = (run.Get<Effect>("e"), run.Get<Effect>("q"));
        AssertHas(
            Read("t.md"),
            "|  | Logit | IPS |",
            "Illness: 1 |",
            $"0.5 | {Cell(quantiles.Find(at: 0.5, group: "1"))} |  |",
            "(2) The effect of d on the mean of Pressure for everyone",
            FormattableString.Invariant($"estimate | {mean["logit"].Estimate:F1} | {mean["m"].Estimate:F1} |")
        );
    }

    [Fact]
    public void Several_regressions_line_up_by_term()
    {
        RunResult run = Save("r, odds, logit", "t.md", ", digits=2, title=\"Table 2\"");
        string Cell(string name, string model)
        {
            RegressionEstimate one = run.Get<Regression>(name).Find("d", model);
            return FormattableString.Invariant($"{one.Estimate:F2} ({one.StandardError:F2})");
        }

        AssertHas(
            Read("t.md"),
            "**Table 2**",
            "| (1) Pressure, IPS | (1) Pressure, Logit | (2) Illness, IPS | (3) d, Logit |",
            $"| d | {Cell("r", "m")} | {Cell("r", "logit")} | {Cell("odds", "m")} |  |",
            "| d × Site: west |"
        );
    }

    [Theory]
    [InlineData("m")]
    [InlineData("r")]
    [InlineData("b")]
    public void People_get_labels_and_programs_get_names(string result)
    {
        Runs.Ok(
            Study + string.Concat("md json".Split(' ').Select(ending => $"save {result} | to=\"t.{ending}\"\n")),
            Runs.Cohort,
            InScratch
        );
        AssertHas(Read("t.md"), "Site: west");
        AssertHas(Read("t.json"), "sitewest");
        Assert.DoesNotContain("Site", Read("t.json"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_Word_file_is_valid_and_has_Table_1()
    {
        Save("b, e, q, t", "t.docx");
        using var file = WordprocessingDocument.Open(scratch.PathOf("t.docx"), false);
        Assert.Empty(new OpenXmlValidator().Validate(file).Select(error => error.Description));
        AssertHas(file.MainDocumentPart!.Document!.InnerText, $"{Odd}, mean (SD)", "74 (28.4%)", "n = 261", "Pressure");
    }

    [Fact]
    public void A_workbook_is_valid_with_numbers_as_numbers_and_no_formula()
    {
        Save("b, r, odds, t", "t.xlsx");
        using var file = SpreadsheetDocument.Open(scratch.PathOf("t.xlsx"), false);
        Assert.Empty(new OpenXmlValidator().Validate(file).Select(error => error.Description));
        Sheet.Cell[] cells =
        [
            .. file.WorkbookPart!.WorksheetParts.SelectMany(part => part.Worksheet!.Descendants<Sheet.Cell>()),
        ];
        Assert.All(cells, cell => Assert.Null(cell.CellFormula));
        Assert.Contains(cells, cell => cell.InlineString?.InnerText == $"{Odd}, mean (SD)");
        AssertHas(
            string.Join(' ', cells.Select(cell => cell.CellValue?.Text).OfType<string>()),
            "0.268 0.946 -0.178 0.942 0.472",
            "74 0.284 115 0.339"
        );
    }

    [Theory]
    [InlineData("-1,234.50 (0.31)", new[] { -1234.5, 0.31 })]
    [InlineData("1.2 [0.9, 1,500]", new[] { 1.2, 0.9, 1500 })]
    [InlineData("[-100, 200]", new[] { -100.0, 200 })]
    [InlineData("7 (-2.5%)", new[] { 7, -0.025 })]
    [InlineData("1.235e-12 (n/a)", new[] { 1.235e-12 })]
    [InlineData("1 to 2", new[] { 1.0, 2 })]
    [InlineData("<0.001", new double[0])]
    public void A_printed_cell_gives_its_numbers(string cell, double[] numbers) =>
        Assert.Equal(numbers, CellPiece.Of(cell).Select(piece => piece.Value).OfType<double>());

    [Theory]
    [InlineData(".docx")]
    [InlineData(".xlsx")]
    public void Text_that_XML_cannot_hold_does_not_stop_a_file(string ending)
    {
        const string Text = "a\0\u001b\uFFFF\uD800";
        var grid = new Grid(Text)
        {
            Header = [Text, "n"],
            Rows =
            [
                [Text, "1"],
            ],
            Notes = [Text],
        };
        using var zip = new System.IO.Compression.ZipArchive(
            new MemoryStream(OfficeFormat.For(ending)!.Write([grid, new Grid("notes alone")]))
        );
        IEnumerable<string> parts = zip.Entries.Select(entry =>
            System.Xml.Linq.XDocument.Load(entry.Open()).Root!.Value
        );
        AssertHas(string.Concat(parts), "a  \uFFFD\uFFFD");
    }

    [Fact]
    public void LaTeX_gets_commands_for_the_signs_that_it_cannot_read()
    {
        Save("b, r, odds", "t.tex", ", layout=table1");
        Assert.DoesNotMatch(@"[^\n -~]", Read("t.tex"));
        AssertHas(Read("t.tex"), @"$^{2}$ $\Gamma$$\kappa$", @"$\times$", @"\cmidrule(lr){2-5}", @"\quad{}east");
    }

    [Fact]
    public void A_table_too_wide_for_the_paper_goes_on_in_another()
    {
        Runs.Ok(
            "model m = drug ~ x1 + site | arms=3\nlabel x1 = \"Systolic pressure at entry\"\nsave m | to=\"t.tex\", layout=table1",
            Runs.Cohort,
            InScratch
        );
        Assert.Matches(@"(?s)Before weighting.*Systolic.*\(continued\).*After weighting.*Systolic", Read("t.tex"));
    }

    [Fact]
    public void Saved_weights_join_back_to_the_data()
    {
        string data = scratch.Write(
            "in.csv",
            "id,d,x\n"
                + string.Concat(Enumerable.Range(1, 40).Select(i => $"\"{i:D4}\",{i % 2},{(i == 3 ? "" : i % 7)}\n"))
        );
        Runs.Ok(
            "data \"in.csv\"\nkeep row() > 1\nmodel m = d ~ x\nlet z = 2 * x\nsave m | to=\"m.csv\", columns=[id, d, \"z\"]",
            script: InScratch
        );
        (Table saved, Table source) = (Table.Read(scratch.PathOf("m.csv")), Table.Read(data));
        int[] rows = [.. saved["row"].Select(row => (int)row - 1)];
        Assert.Equal(["row", "score", "weight", "id", "d", "z"], saved.ColumnNames);
        Assert.Equal(["0002", "0004"], saved.Text("id").Take(2));
        Assert.Equal(rows.Select(row => (source["d"][row], 2 * source["x"][row])), saved["d"].Zip(saved["z"]));
    }

    [Fact]
    public void Effects_share_a_CSV_file()
    {
        RunResult run = Save("e, q", "t.csv");
        Assert.Equal(run.Estimates().Select(one => one.Estimate), Table.Read(scratch.PathOf("t.csv"))["estimate"]);
    }

    [Theory]
    [InlineData("save m | to=\"t.csv\", columns=[idd]", "no column 'idd'")]
    [InlineData("let weight = y\nsave m | to=\"t.csv\", columns=weight", "a column 'weight' of its own")]
    [InlineData("save m | to=\"t.md\", columns=[d]", "saved as .csv")]
    [InlineData("save e | to=\"t.csv\", columns=[d]", "weights of one model")]
    [InlineData("save e | to=\"t.csv\", digits=2", "keeps every digit")]
    [InlineData("save e | to=\"t.md\", digits=-1", "from 0 to 9")]
    [InlineData("save e, m | to=\"t.csv\"", "all are effects")]
    [InlineData("param f = \"t.csv\"\nsave e, m | to=f", "all are effects")]
    [InlineData("save e, e | to=\"t.md\"", "listed twice")]
    [InlineData("save data, e | to=\"t.csv\"", "cannot share a file")]
    [InlineData("save e | to=\"t.doc\"", ".docx or .xlsx")]
    public void A_wrong_request_is_refused_and_writes_nothing(string statement, string words)
    {
        AssertHas(
            Runs.Error($"model m = d ~ x1\neffect e = ate(y) using m\n{statement}", script: InScratch).Message,
            words
        );
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void A_workbook_that_is_read_further_on_is_not_overwritten()
    {
        Save("e", "t.xlsx");
        byte[] before = File.ReadAllBytes(scratch.PathOf("t.xlsx"));
        Assert.Matches(
            "is an input",
            Runs.Error("model m = d ~ x1\nsave m | to=\"t.xlsx\"\ndata \"t.xlsx\"", script: InScratch).Message
        );
        Assert.Equal(before, File.ReadAllBytes(scratch.PathOf("t.xlsx")));
    }

    private static void AssertHas(string text, params string[] parts) =>
        Assert.All(parts, part => Assert.Contains(part, text, StringComparison.Ordinal));

    private RunResult Save(string results, string file, string options = "") =>
        Runs.Ok($"{Study}save {results} | to=\"{file}\"{options}", Runs.Cohort, InScratch);

    private string Read(string file) => File.ReadAllText(scratch.PathOf(file));
}
