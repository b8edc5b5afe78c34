using System.Text;
using Ips.Runtime.Data;

namespace Ips.Tests.Data;

public sealed class NormalFormTests
{
    private const string Composed = "caf\u00e9";
    private const string Decomposed = "cafe\u0301";

    /// <summary>The expected forms are those of Python's unicodedata.</summary>
    [Theory]
    [InlineData(Decomposed, Composed)]
    [InlineData("e\u0302\u0323", "\u1ec7")]
    [InlineData("\u00ea\u0323", "\u1ec7")]
    [InlineData("a\u0305\u0301", "a\u0305\u0301")]
    [InlineData("\u0301a", "\u0301a")]
    [InlineData("\u212b", "\u00c5")]
    [InlineData("\u0958", "\u0915\u093c")]
    [InlineData("\u1112\u1161\u11ab\uac00\u11a8", "\ud55c\uac01")]
    [InlineData("\u304b\u3099\U0001F600", "\u304c\U0001F600")]
    [InlineData("m\u00b2 \ufb01", "m\u00b2 \ufb01")]
    public void Text_is_composed(string text, string expected) => Assert.Equal(expected, NormalForm.Of(text));

    [Fact]
    public void Every_source_gives_one_form()
    {
        using var file = new MemoryStream(Encoding.UTF8.GetBytes($"g,x\n{Composed},1\n{Decomposed},2\n"));
        var labelled = new NumberColumn([1, 1]) { Labels = new Dictionary<double, string> { [1] = Decomposed } };
        Table[] tables =
        [
            Table.FromStream(file),
            Table.FromRecords([new { g = Composed }, new { g = Decomposed }]),
            new Table(2).With("g", [Composed, Decomposed]),
            new Table(2).With("g", labelled),
        ];
        Assert.All(tables, table => Assert.Equal([Composed, Composed], table.Text("g")));
    }

    [Theory]
    [InlineData($"g == \"{Decomposed}\"")]
    [InlineData($"g %in% [\"{Decomposed}\"]")]
    [InlineData($"relevel(g, \"{Decomposed}\") != \"tea\"")]
    [InlineData($"factor(g, levels=[\"{Decomposed}\", \"tea\"]) != \"tea\"")]
    [InlineData($"g == ifelse(row() > 0, \"{Decomposed}\", \"tea\")")]
    public void A_script_s_text_finds_either_form(string condition)
    {
        RunResult result = Runs.Ok($"keep {condition}", new Table(3).With("g", [Composed, "tea", Decomposed]));
        Assert.Equal([Composed, Composed], result.Data!.Text("g"));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_path_stays_as_it_is_written()
    {
        using var scratch = new Scratch();
        scratch.Write($"{Decomposed}.csv", $"g,x\n{Composed},1\ntea,2\n");
        string script = scratch.Write("s.ips", $"data \"{Decomposed}.csv\" | missing=[\"{Decomposed}\"]");
        Assert.Equal([null, "tea"], Runs.Succeeded(Script.Load(script).Run()).Data!.Text("g"));
    }
}
