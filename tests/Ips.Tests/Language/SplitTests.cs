using Ips.Runtime.Data;

namespace Ips.Tests.Language;

public sealed class SplitTests
{
    private const string Split = "split days | every=10, event=died\n";

    private static readonly Table People = new Table(3)
        .With("days", [25, 10, 14])
        .With("died", [1, 0, 0])
        .With("status", new NumberColumn([1, 2, 2]) { Labels = Fates })
        .With("sex", ["f", "m", null]);

    private static Dictionary<double, string> Fates => new() { [1] = "dead", [2] = "alive" };

    [Theory]
    [InlineData("died")]
    [InlineData("status")]
    public void Each_unit_gets_a_row_for_each_period(string happened)
    {
        Table table = Runs.Ok($"split days | every=10, event={happened}\nlet v = lag(stop, default = 0)", People).Data!;
        Assert.Equal([1, 1, 1, 2, 3, 3], table["unit"]);
        Assert.Equal([1, 2, 3, 1, 1, 2], table["period"]);
        Assert.Equal([0, 10, 20, 0, 0, 10], table["start"]);
        Assert.Equal([10, 20, 25, 10, 10, 14], table["stop"]);
        Assert.Equal([0, 0, 1, 0, 0, 0], table[happened]);
        Assert.Equal([0, 0, 0, 1, 0, 1], table["lost"]);
        Assert.Equal(["f", "f", "f", "m", null, null], table.Text("sex"));
        Assert.Equal(table["start"], table["v"]);
    }

    [Theory]
    [InlineData("0.3", "0.1", new[] { 0.1, 0.2, 0.3 })]
    [InlineData("3 * 0.1", "0.1", new[] { 0.1, 0.2, 0.3 })]
    [InlineData("2.1", "0.7", new[] { 0.7, 1.4, 2.1 })]
    [InlineData("0.30001", "0.1", new[] { 0.1, 0.2, 0.3, 0.30001 })]
    public void Rounding_makes_no_period(string time, string every, double[] stops)
    {
        RunResult result = Runs.Ok($"keep row() == 2\nsplit {time} | every={every}, event=died", People);
        Assert.Equal(stops, result.Data!["stop"]);
        Assert.Equal(2, result.Data["unit"][0]);
    }

    [Fact]
    public void Losses_inside_a_period_are_warned_of_but_not_the_study_s_end()
    {
        Assert.Contains("1 of 2 in period 2", Runs.Ok(Split, People).Warning("coarse-periods"));
        Assert.Empty(Runs.Ok("keep days < 20\n" + Split, People).Warnings);
    }

    [Fact]
    public void Columns_keep_their_labels()
    {
        Table table = Runs.Ok("label sex = \"Sex at birth\"\n" + Split, People).Data!;
        Assert.Equal("Sex at birth", table.Find("sex")!.Title);
        Assert.Equal("alive", table.Text("status")[5]);
    }

    [Fact]
    public void An_earlier_model_keeps_its_rows()
    {
        EffectEstimate[] estimates = Runs.Ok(
                """
                model m = d ~ x1 | method=mle
                effect first = ate(y) using m
                split 1 + abs(x2) | every=1, event=took
                let y = period
                effect again = ate(y) using m
                """
            )
            .Estimates();
        Assert.Equal(estimates[0].Estimate, estimates[1].Estimate);
    }

    [Theory]
    [InlineData("split days | event=died", "needs every=")]
    [InlineData("split days | every=10", "needs event=")]
    [InlineData("split days | every=0, event=died", "above 0")]
    [InlineData("split days | every=1e-9, event=died", "too large a table")]
    [InlineData("split days | every=10, event=status == 1", "with let")]
    [InlineData("split days | every=10, event=days", "two values")]
    [InlineData("split days | every=10, event=sex", "sex is missing in row 3")]
    [InlineData("let days = days - 10\n" + Split, "days is 0 in row 2")]
    [InlineData("let days = ifelse(died, NA, days)\n" + Split, "days is missing in row 1")]
    [InlineData("let stop = 1\n" + Split, "'stop' already names a column")]
    [InlineData("panel died | time=days\n" + Split, "several rows for one died")]
    [InlineData("stsplit t, every(30)", "split days | every=30")]
    public void A_mistake_is_told_its_fix(string statements, string words) =>
        Assert.Contains(words, Runs.Error(statements, People).Message, StringComparison.Ordinal);
}
