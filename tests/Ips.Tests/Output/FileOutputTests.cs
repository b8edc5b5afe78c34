using System.Xml.Linq;
using Ips.Runtime.Output;

namespace Ips.Tests.Output;

public sealed class FileOutputTests : IDisposable
{
    private const string Odd =
        "let `<script>` = x1\nlet `a_b%` = x2\nlet `y_{1}&$` = y\nmodel m = d ~ `<script>` + `a_b%`\neffect e = qte(`y_{1}&$`) using "
        + "m | band=uniform\nbalance b = m\n";

    private readonly Scratch scratch = new();

    private ScriptOptions InScratch => new() { Folder = scratch.Folder };

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Users_text_stays_text_in_the_report()
    {
        string page = Written(Odd + "report \"r.html\" | title=\"<b>\"", "r.html");
        Assert.DoesNotMatch("<script|<b>|src=|href=\"[^#]", page);
        Assert.All((string[])["&lt;script&gt;", "a_b%", "uniform band", "500 rows", "seed 1", "ips 0."], words =>
            Assert.Contains(words, page, StringComparison.Ordinal)
        );
        string[] ids =
        [
            .. System.Text.RegularExpressions.Regex.Matches(page, " id=\"([^\"]*)").Select(match => match.Value),
        ];
        Assert.Equal(ids.Length, ids.Distinct().Count());
    }

    [Theory]
    [InlineData("b", "`<script>`")]
    [InlineData("m | kind=balance", "`a_b%`")]
    [InlineData("m", "Score of d")]
    [InlineData("e", "{1}&$")]
    public void A_plot_is_well_formed_SVG_with_its_labels_as_text(string subject, string label)
    {
        XDocument svg = XDocument.Parse(
            Written(
                $"{Odd}plot {subject}{(subject.Contains('|', StringComparison.Ordinal) ? "," : " |")} to=\"p.svg\"",
                "p.svg"
            )
        );
        Assert.Contains(svg.Descendants().Where(node => node.Name.LocalName == "text"), node =>
            node.Value.Contains(label, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void LaTeX_and_Markdown_escape_users_text()
    {
        string latex = Written(Odd + "save m | to=\"m.tex\"", "m.tex"),
            markdown = Written(Odd + "save m | to=\"m.md\"", "m.md");
        Assert.All((string[])[@"\textless{}script\textgreater{}", @"a\_b\%", @"\toprule", "$-$0."], words =>
            Assert.Contains(words, latex, StringComparison.Ordinal)
        );
        Assert.All((string[])["&lt;script>", @"a\_b%"], words =>
            Assert.Contains(words, markdown, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_text_cell_is_never_a_formula() =>
        Assert.Equal(
            "'=x,n\n'=1+1,-1\n",
            Written("data rows(1)\nlet `=x` = \"=1+1\"\nlet n = -1\nsave data | to=\"t.csv\"", "t.csv")
        );

    [Fact]
    public void Saved_results_hold_every_digit()
    {
        RunResult result = Runs.Ok(
            "keep x3 > 0\nmodel m = d ~ x1\neffect e = qte(y) using m\nsave m | to=\"m.csv\"\nsave e | to=\"e.csv\"\nsave e | to=\"e.json\"",
            script: InScratch
        );
        Table rows = Table.Read(scratch.PathOf("m.csv"));
        Assert.Equal(["row", "score", "weight"], rows.ColumnNames);
        Assert.Equal(result.Get<Model>("m").Scores, rows["score"]);
        Assert.All(rows["row"], row => Assert.True(Runs.Smooth["x3"][(int)row - 1] > 0));
        Assert.Equal(result.Estimates().Select(one => one.StandardError), Table.Read(scratch.PathOf("e.csv"))["se"]);
        Assert.Equal(
            result.Json()["effects"]!.ToJsonString(),
            System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(scratch.PathOf("e.json")))![
                "effects"
            ]!.ToJsonString()
        );
    }

    [Theory]
    [InlineData("data \"in.csv\"\nsave data | to=\"in.csv\"")]
    [InlineData("data \"in.csv\"\nsave data | to=\"sub/../in.csv\"")]
    [InlineData("save data | to=\"in.csv\"\ndata \"in.csv\"")]
    public void An_input_is_never_overwritten(string statements)
    {
        string path = scratch.Write("in.csv", "x,y\n1, 2\n");
        Assert.Contains("is an input", Runs.Error(statements, script: InScratch).Message, StringComparison.Ordinal);
        Assert.Equal("x,y\n1, 2\n", File.ReadAllText(path));
    }

    [Fact]
    public void A_script_can_read_back_what_it_saved_run_after_run() =>
        Assert.All([1, 2], _ =>
            Assert.Equal(
                Runs.Smooth["y"],
                Runs.Ok("save data | to=\"t.csv\"\ndata \"t.csv\"", script: InScratch).Data!["y"]
            )
        );

    [Fact]
    public void An_interrupted_write_leaves_the_old_file_and_no_other()
    {
        string path = scratch.Write("t.csv", "old");
        Assert.Throws<OperationCanceledException>(() =>
            AtomicFile.WriteText(path, writer =>
                CsvFormat.Write(Runs.Smooth, writer, new CancellationToken(canceled: true))
            )
        );
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.Folder))));
    }

    [Theory]
    [InlineData(8138.167, 1134.9, "8,138")]
    [InlineData(0.178234, 0.0468, "0.1782")]
    [InlineData(-0.001, 3.5, "0.00")]
    [InlineData(1.23456e-12, 4e-13, "1.235e-12")]
    public void The_standard_error_sets_the_digits(double estimate, double error, string printed) =>
        Assert.Equal(printed, Digits.Fixed(estimate, Digits.For(error)));

    private string Written(string statements, string file)
    {
        Runs.Ok(statements, script: InScratch);
        return File.ReadAllText(scratch.PathOf(file));
    }
}
