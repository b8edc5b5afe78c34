namespace Ips.Tests.Scripting;

/// <summary>Scripts that would give a plausible wrong number, each beside a sound one that looks like it.</summary>
public sealed class MisleadingStudyTests
{
    private const string Fit = "model m = d ~ x1 + x2 | method=mle\n";

    private const string Periods = """
        data rows(1200)
        let id = ceiling(row() / 3)
        let visit = row() - 3 * (id - 1)
        let x = first(normal(), id)
        let d = first(logistic(x) > uniform(), id)
        let span = first(1 + uniform(), id)
        let start = span * (visit - 1)
        let stop = span * visit
        let died = visit == 3 & uniform() < 0.6
        let y = x + normal()

        """;

    [Theory]
    [InlineData(true, "let lp = log(pay)\n" + Fit + "effect e = ate(lp) using m | by=pay > 10")]
    [InlineData(
        true,
        "let lp = log(pay)\nlet rich = pay > median(pay)\n" + Fit + "regress r = lp ~ d using m | by=rich"
    )]
    [InlineData(true, Fit + "regress r = pay ~ d using m | subset=pay > 10 & x1 > -1")]
    [InlineData(true, "model m = d ~ x1 | subset=pay > 10\neffect e = ate(log(pay)) using m")]
    [InlineData(true, "keep pay > 10\n" + Fit + "effect e = ate(log(pay)) using m")]
    [InlineData(true, Fit + "regress r = Surv(days, died) ~ d using m | subset=days > 3")]
    [InlineData(true, "let gain = y - x1\n" + Fit + "effect e = ate(gain) using m | by=y > 12")]
    [InlineData(false, "let gain = y - x1\n" + Fit + "effect e = ate(gain) using m | by=x1 > 0")]
    [InlineData(false, "let gain = y - x3\n" + Fit + "effect e = ate(gain) using m | by=x3 > 0")]
    [InlineData(false, "let noisy = x3 + normal()\n" + Fit + "effect e = ate(noisy) using m | by=x3 > 0")]
    [InlineData(false, "model m = d ~ x1 | subset=!missing(later) & x2 > -1\neffect e = ate(later) using m")]
    [InlineData(false, "let seen = !missing(later)\nkeep seen\n" + Fit + "effect e = ate(later) using m")]
    [InlineData(false, "keep !missing(later)\n" + Fit + "effect e = ate(later) using m")]
    [InlineData(false, "keep pay < quantile(pay, 0.99)\n" + Fit + "effect e = ate(pay) using m")]
    [InlineData(
        false,
        Periods
            + "panel id | time=visit\nlet before = lag(y)\nkeep visit == 3\nmodel m = d ~ x + before\neffect e = ate(y) using m | by=before > 0"
    )]
    [InlineData(
        false,
        Periods + "model m = d ~ x | cluster=id\nregress r = Surv(start, stop, died) ~ d using m | subset=stop > 2"
    )]
    public void Rows_that_are_chosen_by_their_outcome(bool warns, string script) =>
        Assert.Equal(warns, Has("chosen-by-outcome", script));

    [Theory]
    [InlineData(true, "let lp = log(pay)\nmodel m = d ~ x1 + pay\neffect e = ate(lp) using m")]
    [InlineData(true, "let lp = log(pay)\nmodel m = d ~ x1 + lp\neffect e = ate(pay) using m")]
    [InlineData(false, "let gain = y - x1\n" + Fit + "effect e = ate(gain) using m")]
    [InlineData(false, "let before = pay - y\nmodel m = d ~ before\neffect e = ate(y) using m")]
    public void An_outcome_that_is_a_covariate_under_another_name(bool warns, string script) =>
        Assert.Equal(warns, Has("outcome-in-score", script));

    [Theory]
    [InlineData(true, "let ev = status == 1", "")]
    [InlineData(true, "let ev = ifelse(status == 1, 1, 0)", "")]
    [InlineData(true, "let one = status %in% [1]\nlet ev = one == 1\nkeep x1 > -1", "")]
    [InlineData(true, "let ev = status\nlet ev = ev == 1", "")]
    [InlineData(false, "let ev = status == 1", ", competing=status == 2")]
    [InlineData(false, "let ev = status == 1", ", competing=false")]
    [InlineData(false, "let ev = status == 1\nkeep status != 2", "")]
    [InlineData(false, "let ev = status %in% [1, 2]", "")]
    [InlineData(false, "let ev = visits > 1", "")]
    public void A_competing_status_behind_a_let(bool warns, string lets, string option) =>
        Assert.Equal(
            warns,
            Has(
                "competing-events",
                $"let status = died * (1 + ill)\n{lets}\n{Fit}effect e = risk(days, ev) using m | at=10{option}"
            )
        );

    [Theory]
    [InlineData(true, "keep uniform() < 0.9\nmodel m = d ~ x\nregress r = Surv(start, stop, died) ~ d using m")]
    [InlineData(true, "keep uniform() < 0.9\nmodel m = d ~ x\neffect e = risk(start, stop, died) using m | at=4")]
    [InlineData(true, "model m = d ~ x")]
    [InlineData(false, "model m = d ~ x | cluster=id\nregress r = Surv(start, stop, died) ~ d using m")]
    [InlineData(false, "model m = d ~ x | subset=visit == 3\nregress r = Surv(start, stop, died) ~ d using m")]
    public void Several_rows_of_a_person_with_no_cluster(bool warns, string script) =>
        Assert.Equal(
            warns,
            Runs.Ok(Periods + script)
                .Warnings.Any(one =>
                    one.Code == "unclustered" && one.Message.Contains("cluster=id", StringComparison.Ordinal)
                )
        );

    [Fact]
    public void Entries_and_exits_in_whole_years_are_no_periods_of_one_person() =>
        Assert.False(
            Has(
                "unclustered",
                "let entry = round(3 * abs(x3))\nlet exit = entry + days\n"
                    + Fit
                    + "regress r = Surv(entry, exit, died) ~ d using m"
            )
        );

    [Theory]
    [InlineData(0.85, 1, "exp(0.2 * x + 0.1 * z + 0.5 * normal())", "")]
    [InlineData(0.75, 1, "exp(0.2 * x + 0.1 * z + 0.5 * normal())", "| adjust=z")]
    [InlineData(0, 0, "exp(0.2 * x + 0.1 * z + 0.5 * normal())", "| adjust=x + z")]
    [InlineData(0, 0, "exp(0.2 * x + 0.1 * z + 0.5 * normal())", "| curve=dose + I(dose^2)")]
    [InlineData(0, 0.05, "0.4 * x + 0.2 * z + normal()", "")]
    public void A_curve_whose_shapes_are_not_balanced(double least, double most, string dose, string option)
    {
        double share = Enumerable
            .Range(1, 40)
            .Average(seed =>
                Has(
                    "curve-imbalance",
                    $"""
                    data rows(1000) | seed={seed}
                    let x = normal()
                    let z = normal()
                    let dose = {dose}
                    let y = x + 0.5 * z + normal()
                    model m = dose ~ x + z | dose=true
                    effect e = response(y) using m {option}
                    """
                )
                    ? 1
                    : 0
            );
        Assert.InRange(share, least, most);
    }

    [Fact]
    public void A_curve_s_balance_is_measured_in_groups_that_are_covariates_too() =>
        Assert.Contains(
            "in group",
            Runs.Ok(
                    """
                    data rows(4000)
                    let x = normal()
                    let g = uniform() < 0.5
                    let dose = exp(0.3 * x + 0.5 * normal())
                    let y = 2 * x + normal()
                    model m = dose ~ x * g | dose=true
                    effect e = response(y) using m | by=g, reference=1, bootstrap=5
                    """
                )
                .Warning("curve-imbalance"),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("effect a = qte(y) using m\nshow a | layout=clinical", "is of the quantile")]
    [InlineData("regress a = y ~ d using m\nshow a | layout=clinical", "with no ratio")]
    [InlineData(
        "regress a = ill ~ d * x1 using m | family=binomial\nshow a | layout=clinical",
        "no single coefficient"
    )]
    [InlineData("effect a = ate(y) using m | curve=x1\nshow a | layout=clinical", "arms once")]
    [InlineData(
        "effect a = ate(y) using m\neffect b = ate(y) using m | level=0.9\nshow a, b | layout=clinical",
        "Two of the results"
    )]
    [InlineData(
        "effect a = ate(y) using m | cap=0.9\neffect b = ate(y) using m | cap=0.8, contrast=ratio\nshow a, b | layout=clinical",
        "values differ"
    )]
    [InlineData("effect a = ate([y, pay]) using m\nshow a | layout=economics, headings=[\"y\"]", "has 2 columns")]
    [InlineData("impute later + d + x1 | copies=2\nmodel k = d ~ later\nsave k | to=\"k.csv\"", "one weight for a row")]
    [InlineData("model k = x3 ~ x1 | dose=true\nshow k | layout=table1", "has a dose")]
    public void A_check_finds_what_a_table_would_refuse(string statements, string reason)
    {
        using var scratch = new Scratch();
        Script script = Script.Compile(
            "data study\n" + Fit + statements,
            new ScriptOptions { Folder = scratch.Folder }
        );
        var options = new RunOptions { Tables = new Dictionary<string, Table> { ["study"] = Runs.Cohort } };
        string found = Assert.Single(script.Check(options).Errors).Message;
        Assert.Contains(reason, found, StringComparison.Ordinal);
        Assert.Equal(found, Assert.Single(script.Run(options).Errors).Message);
    }

    [Fact]
    public void A_clinical_table_of_compliers_is_headed_by_the_treatment_s_arms() =>
        Assert.Matches(
            @"Outcomes\s+-* ?Pill .* Diet",
            Runs.Text(
                """
                let cure = ifelse(took, "pill", "diet")
                let letter = ifelse(offer, "sent", "unsent")
                model m = cure ~ x1 | treated="pill", instrument=letter, assigned="sent"
                effect e = late(y_took) using m
                show e | layout=clinical
                """,
                Runs.Cohort
            )
        );

    private static bool Has(string code, string script) =>
        Runs.Ok(script, Runs.Cohort).Warnings.Any(warning => warning.Code == code);
}
