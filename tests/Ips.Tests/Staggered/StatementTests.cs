using static Ips.Tests.Staggered.Counties;

namespace Ips.Tests.Staggered;

/// <summary>What the other statements make of a model with design=did.</summary>
public sealed class StatementTests : IDisposable
{
    private const string Study = Panel + Logit + Counties.Effect;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("save m | to=\"m.csv\"", "none for a row")]
    [InlineData("save m | to=\"m.ipsmodel\"", "no equation to store")]
    [InlineData("let p = score(m)", "has no score")]
    [InlineData("let w = weight(m)", "no weight for a row")]
    [InlineData("test m", "no form to test")]
    [InlineData("sensitivity e", "design=did")]
    [InlineData("regress r = y ~ x1 using m", "Use att")]
    [InlineData("effect f = ate(y) using m", "Use att")]
    [InlineData("effect f = att(y) using m | among=all", "only for the treated")]
    [InlineData("effect f = att(y) using m | observed=x1", "where it has both rows")]
    [InlineData("effect f = att(y) using m | contrast=ratio", "take the outcome's log")]
    [InlineData("effect f = att(y) using m | over=cell, by=s", "the groups are the cohorts")]
    [InlineData("effect f = att(y) using m | by=first", "use over=cohort")]
    [InlineData("effect f = att(y) using m | at=-2", "no row after treatment")]
    [InlineData("effect f = att(y) using m | at=9", "-2, 0, 1, 2, 3 and 4")]
    [InlineData("balance m | by=s", "a group for each cohort")]
    [InlineData("plot m | to=\"m.svg\", kind=distribution, terms=x1", "kind=balance")]
    [InlineData("plot e | to=\"e.svg\", kind=arms", "only changes")]
    public void What_has_no_meaning_is_refused_with_the_reason(string statement, string reason) =>
        Assert.Contains(reason, Run($"{Study}\n{statement}").Errors[0].Message, StringComparison.Ordinal);

    [Fact]
    public void A_model_with_no_panel_says_how_to_declare_one() =>
        Assert.Contains(
            "Model.FitPanel",
            Assert.Throws<IpsException>(() => Model.Fit(Whole, "first ~ x1 | design=did")).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("event", "reference period, -1")]
    [InlineData("cohort", "cohort 2004")]
    [InlineData("period", "Year")]
    [InlineData("cell", "ohort 2007")]
    public void Each_kind_of_row_is_drawn_saved_and_reported(string over, string drawn)
    {
        Runs.Succeeded(
            Run(
                $"""
                {Study} | over={over}, band=uniform
                plot e | to="e.svg"
                save e | to="e.md"
                report "e.html"
                """
            )
        );
        Assert.Contains(drawn, File.ReadAllText(scratch.PathOf("e.svg")), StringComparison.Ordinal);
        Assert.Contains("overall", File.ReadAllText(scratch.PathOf("e.md")), StringComparison.Ordinal);
        Assert.Contains("parallel trends", File.ReadAllText(scratch.PathOf("e.html")), StringComparison.Ordinal);
    }

    private RunResult Run(string statements)
    {
        File.Copy(Places.InRepository("tests/cases/data/adoption.csv"), scratch.PathOf("counties.csv"));
        return Script.Load(scratch.Write("study.ips", $"data \"counties.csv\"\n{statements}")).Run();
    }
}
