using static Ips.Tests.Staggered.Counties;

namespace Ips.Tests.Staggered;

public sealed class UntidyPanelTests
{
    private const string Study = Panel + Logit + Counties.Effect;
    private const string ByFlags = "model m = treated ~ x1 | design=did, method=mle" + Counties.Effect;

    /// <summary>With the columns day and start, as ISO dates, and answer, as yes and no.</summary>
    private static readonly Table Dated = Whole
        .With("day", Whole["year"].Select(year => $"{year}-07-01"))
        .With("start", Whole["first"].Select(year => year == 0 ? null : $"{year}-02-15"))
        .With("answer", Whole["treated"].Select(flag => flag == 1 ? "yes" : "no"));

    [Theory]
    [InlineData("panel county | time=day", "start", "Counted from the next period: 248 units")]
    [InlineData("panel county | time=day", "answer", "2003-07-01: 97")]
    [InlineData("let t = (year - 2000)^2\npanel county | time=t", "treated", "by periods since treatment")]
    [InlineData("let f = ifelse(first == 0, 9999, first)\n" + Panel, "f", "Counted as never treated: 152 units")]
    public void Other_ways_to_write_the_times_give_the_same_numbers(string panel, string left, string note)
    {
        RunResult result = Runs.Ok($"{panel}\nmodel m = {left} ~ x1 | design=did, method=mle{Counties.Effect}", Dated);
        Runs.Near(Run(Study).Numbers(), result.Numbers(), 1e-12);
        Assert.Contains(note, result.Question(), StringComparison.Ordinal);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Units_treated_from_the_start_are_left_out_with_a_note()
    {
        RunResult result = Run($"let first = ifelse(county < 110, 1999, first)\n{Study}");
        Runs.Near(Run($"keep county >= 110\n{Study}").Numbers(), result.Numbers(), 1e-12);
        Assert.Contains("10 units with no period before treatment", result.Question(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_unit_that_cannot_be_dated_is_left_out_with_a_warning()
    {
        RunResult result = Run($"keep county != 194 || year != 2006\n{Panel}{ByFlags}");
        Runs.Near(Run($"keep county != 194\n{Study}").Numbers(), result.Numbers(), 1e-12);
        Assert.Contains("county '194'", result.Warning("undated-units"), StringComparison.Ordinal);
    }

    [Fact]
    public void With_none_untreated_at_the_end_the_last_cohort_is_only_a_control()
    {
        RunResult result = Run($"keep first > 0\n{Panel}{Logit}, comparison=not_yet{Counties.Effect} | over=cohort");
        Assert.Equal([null, 2003, 2004], result.Estimates().Select(one => one.At));
        Assert.Contains("8 cells with no unit in one arm", result.Question(), StringComparison.Ordinal);
        Assert.Contains("No effect is estimated for cohort 2007", result.Question(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_unit_that_lacks_its_base_period_is_named() =>
        Assert.Contains(
            "In no cell, for lack of rows or of controls: 1 unit, such as county '194'",
            Run($"keep county != 194 || year != 2006\n{Study}").Question(),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("county == 101", "", "The cohort 2002 has only 1 unit, with county '101'")]
    [InlineData("state == 5", ", cluster=state", "The cohort 2002 has only 1 cluster")]
    public void A_cohort_of_one_has_an_estimate_and_a_warning(string cohort, string options, string warning)
    {
        RunResult result = Run(
            $"let first = ifelse({cohort}, 2002, first)\n{Panel}{Logit}{options}{Counties.Effect} | over=cohort"
        );
        Assert.Equal(2002, result.Estimates()[1].At);
        Assert.Contains(warning, result.Warning("small-cohort"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("let y = ifelse(year == 2001, lag(y), y)", "over=cohort")]
    [InlineData("let y = ifelse(year == 2007, lead(y), y)", "over=period, at=[2003, 2004]")]
    [InlineData("let x2 = ifelse(year == 2001, lag(x2), x2)", "adjust=x2")]
    public void A_gap_that_no_cell_reads_changes_nothing(string gaps, string options) =>
        Runs.Near(
            Run($"{Study} | {options}").Numbers(),
            Run($"{Panel}{gaps}\n{Logit}{Counties.Effect} | {options}").Numbers(),
            1e-12
        );

    [Fact]
    public void An_outcome_model_warns_of_a_term_that_only_the_controls_lack_and_of_too_few_of_them()
    {
        RunResult lacking = Run($"let z = first == 2004 & x1 > 0\n{Study} | adjust=x1 + z + year");
        Assert.Contains("leaves z out", lacking.Warning("aliased"), StringComparison.Ordinal);
        Runs.Near(Run($"{Study} | adjust=x1").Numbers(), lacking.Numbers(), 1e-9);

        RunResult few = Run($"keep first > 0 || county < 130\n{Study} | adjust=x1 * x2");
        Assert.Contains("fits 4 coefficients", few.Warning("small-arm"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("let treated = first > 0\n" + Panel + ByFlags, "county '100' is treated from the start")]
    [InlineData("panel county | time=day\n" + Logit, "for county '185', which looks like a year")]
    [InlineData("let first = first * treated\n" + Study, "for county '100' it changes at year 2003")]
    [InlineData("let first = ifelse(first == 0, \"never\", \"2003\")\n" + Study, "'never' for county '")]
    [InlineData("let year = year - 2001\n" + Study, "which could mean never or year 0")]
    [InlineData("keep first > 0\n" + Study, "use comparison=not_yet")]
    [InlineData("let first = ifelse(first == 0, -1, first)\n" + Study, "152 units with no period before treatment")]
    [InlineData(Panel + "let y = ifelse(county == 194, lag(y), y)\n" + Logit + Counties.Effect, "'194' at year 2001")]
    [InlineData(Study + "\nlet z = lag(x2, 2)\neffect f = att(y) using m | adjust=z", "missing in 249 rows")]
    [InlineData("let x1 = first == 2004\n" + Study, "cohort 2004 in 2007 against 2003 cannot be fitted")]
    [InlineData(Panel + Logit + ", sampling=year", "for county '100' it changes at year 2002")]
    [InlineData(Panel + Logit + ", cluster=year", "for county '100' it changes at year 2002")]
    [InlineData(Study + " | by=year", "for county '100' it changes at year 2002")]
    [InlineData("panel county | time=day\n" + ByFlags + " | over=cohort, at=\"2002-07-01\"", "at 2003-07-01, 2004")]
    public void A_panel_with_no_answer_is_an_error_that_says_where(string statements, string message) =>
        Assert.Contains(message, Runs.Error(statements, Dated).Message, StringComparison.Ordinal);
}
