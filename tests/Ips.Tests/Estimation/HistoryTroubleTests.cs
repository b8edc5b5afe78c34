namespace Ips.Tests.Estimation;

/// <summary>What is refused or warned of in histories, and what passes in silence.</summary>
public sealed class HistoryTroubleTests
{
    private const string Sequential = "design=sequential, method=mle",
        Treat = $"model m = a ~ level + base + before | {Sequential}",
        Stay = "model stay = lost ~ level + a | design=dropout, method=mle",
        AtRisk = "subset=died == 0 & visit < 4",
        Cox = "regress r = Surv(visit - 1, visit, died) ~ a";

    [Theory]
    [InlineData($"keep !(id == 9 & visit == 2)\n{Treat}", "id '9' has a gap", "Add it")]
    [InlineData($"let level = ifelse(id == 7 & visit == 2, NA, level)\n{Treat}", "id '7' at visit 2", "Fill the gaps")]
    [InlineData($"let lost = lost || id == 7\n{Stay}", "id '7' has a row at visit 2, after it is lost", "with keep")]
    [InlineData($"{Treat}\neffect e = risk(died || id == 7) using m", "id '7' has a row at visit 2", "with keep")]
    [InlineData($"let died = died || id == 7\n{Treat}\n{Cox} using m", "id '7' has a row at visit 2", "with keep")]
    [InlineData(
        $"keep id != 7 || visit > 1\n{Treat}\neffect e = ate(y) using m",
        "id '7' starts at visit 2",
        "regress"
    )]
    [InlineData($"{Treat}, cluster=visit", "for id '1' it changes", "Cluster by the unit")]
    [InlineData($"{Treat}\neffect e = ate(y) using m | by=level > 0", "for id '3' it changes", "fixed at the start")]
    [InlineData($"{Treat}\neffect e = ate(y) using m | at=9", "no visit of the panel", "from 1 to 4")]
    [InlineData($"{Treat}\nregress r = Surv(visit, died) ~ a using m", "several rows", "Surv(visit - 1, visit")]
    [InlineData($"{Treat}\n{Stay}, sampling=s\n{Cox} using m * stay", "same sampling=", "Give both the same")]
    [InlineData($"{Treat}\nkeep id > 5\n{Stay}\n{Cox} using m * stay", "different rows", "keep before both")]
    public void An_error_names_the_cause_and_the_fix(string statements, string cause, string fix)
    {
        string message = Runs.Error($"panel id | time=visit\n{statements}", HistoryTests.Visits).Message;
        Assert.Contains(cause, message, StringComparison.Ordinal);
        Assert.Contains(fix, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData($"{Treat}, numerator=base\n{Cox} using m", "omitted-covariate", "has base")]
    [InlineData($"{Treat}\n{Cox} + level using m", "varying-covariate", "holds level")]
    [InlineData($"{Treat}\n{Cox} using m | by=level > 0", "varying-covariate", "holds level")]
    [InlineData($"{Treat}, numerator=level\n{Cox} + level using m", "varying-covariate", "from numerator= too")]
    [InlineData($"{Stay}\n{Cox} using stay", "event-in-dropout", "subset=")]
    [InlineData($"{Stay}\nregress r = died ~ a using stay | family=binomial", "event-in-dropout", "subset=")]
    [InlineData($"let a = cummax(a)\n{Treat}", "lasting-treatment", "subset=before == 0")]
    [InlineData($"let a = 1 - cummax(a)\n{Treat}", "lasting-treatment", "subset=before == 1")]
    [InlineData($"let a = first(a, id)\n{Treat}", "lasting-treatment", "first row")]
    [InlineData(
        $"model m = a ~ base | {Sequential}, numerator=level + before + y",
        "weights-mean",
        "should average about 1"
    )]
    [InlineData($"{Treat}\neffect e = ate(y) using m", "small-arm", "only 13 units at visit 4")]
    [InlineData($"{Treat}\neffect e = risk(died) using m | by=base > 0", "few-at-risk", "at=")]
    [InlineData($"keep id <= 25\n{Treat}", "few-clusters", "only 25 units")]
    public void A_trouble_has_its_warning(string statements, string code, string text) =>
        Assert.Contains(text, Run(statements).Warning(code), StringComparison.Ordinal);

    [Theory]
    [InlineData($"{Treat}, numerator=before + visit\n{Stay}, {AtRisk}, numerator=a\n{Cox} + total using m * stay")]
    [InlineData($"{Treat}, numerator=base\n{Cox} + strata(base > 0) using m")]
    [InlineData($"{Treat}, numerator=base\n{Cox} + before using m | by=base > 0")]
    [InlineData($"{Stay}, {AtRisk}, numerator=a\nregress r = died ~ a + level using stay | family=binomial")]
    [InlineData($"let age = 50 + base + visit / 12\nmodel m = a ~ level + age | {Sequential}\n{Cox} + age using m")]
    [InlineData(
        $"let a = cummax(a)\nlet before = lag(a, default = 0)\nmodel m = a ~ level | {Sequential}, subset=before == 0"
    )]
    [InlineData(
        $"let b = uniform() < 0.5\nmodel other = b ~ level | {Sequential}, numerator=1\n"
            + $"model m = a ~ level + b | {Sequential}, numerator=b\n{Cox} + b using other * m"
    )]
    public void An_ordinary_study_has_none(string statements) => Assert.Empty(Run(statements).Warnings);

    private static RunResult Run(string statements) =>
        Runs.Ok($"panel id | time=visit\n{statements}", HistoryTests.Visits);
}
