using System.Globalization;
using System.Text.RegularExpressions;

namespace Ips.Tests.Output;

/// <summary>The layouts for journals, and effects that list several outcomes or groupings.</summary>
public sealed class PaperTableTests : IDisposable
{
    private const string Models = """
        terms secret_terms = x1 + x2 + site
        model secret_crude = d ~ secret_terms | method=none
        model m = d ~ secret_terms | method=mle
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_list_gives_what_its_members_give_alone()
    {
        EffectEstimate[] listed = Run("effect e = ate([y, pay]) using m | by=[site, drug]").Estimates();
        EffectEstimate[] alone = Run(
                string.Join(
                    '\n',
                    from outcome in new[] { "y", "pay" }
                    from grouping in new[] { "site", "drug" }
                    select $"effect {outcome}_{grouping} = ate({outcome}) using m | by={grouping}"
                )
            )
            .Estimates();
        Assert.Equal(12, listed.Length);
        Assert.Equal(
            alone.Select(one => (one.Outcome, one.By, one.Group, one.Estimate, one.StandardError, one.EqualGroupsP)),
            listed.Select(one => (one.Outcome, one.By, one.Group, one.Estimate, one.StandardError, one.EqualGroupsP))
        );
    }

    [Fact]
    public void A_list_is_pooled_member_by_member()
    {
        Table copies = Table.Read(Places.InRepository("tests/cases/data/copies.csv"));
        EffectEstimate[] all = Runs.Ok(
                "copies copy\nmodel m = d ~ x1 + x2 | method=mle\neffect both = ate([y, ill]) using m\neffect one = ate(ill) using m",
                copies
            )
            .Estimates();
        Assert.Equal((all[2].Estimate, all[2].Lower), (all[1].Estimate, all[1].Lower));
    }

    [Fact]
    public void The_API_never_picks_one_member_in_silence()
    {
        Effect effect = Run("").Get<Model>("m").Effect("ate([y, pay])");
        Assert.Equal(["y", "pay"], effect.Estimates.Select(one => one.Outcome));
        Assert.Throws<IpsException>(() => effect.Find());
        Assert.Throws<IpsException>(() => effect.Covariance());
    }

    [Theory]
    [InlineData("effect e = ate([y, pay]) using m | truth=1", "one outcome")]
    [InlineData("effect e = ate([y, pay]) using m\nsensitivity e", "plain ate")]
    [InlineData("effect e = risk([days, days], [died, ill, ill]) using m | at=5", "differ in length")]
    [InlineData("effect e = qte(y) using m\nshow e | layout=clinical", "quantiles")]
    [InlineData(
        "regress r = ill ~ d * x1 using m | family=binomial\nshow r | layout=clinical",
        "no single coefficient"
    )]
    [InlineData(
        "effect a = ate(y) using m\neffect b = ate(y) using m | level=0.9\nshow a, b | layout=clinical",
        "Two of the results"
    )]
    [InlineData("effect e = ate(y) using m\nshow e | stars=true", "layout=economics")]
    [InlineData("effect e = ate(y) using m\nshow e | layout=economics, headings=[\"a\", \"b\"]", "one for each")]
    [InlineData("show m | layout=economics", "neither")]
    [InlineData(
        "effect a = ate(pay) using m | adjust=x1\neffect b = ate(pay) using m | adjust=x2, contrast=ratio\nshow a, b | layout=clinical",
        "values differ"
    )]
    [InlineData("balance m | median=site", "categories")]
    public void A_table_that_would_mislead_is_refused(string statements, string words) =>
        Assert.Contains(words, Runs.Error($"{Models}\n{statements}", Runs.Cohort).Message, StringComparison.Ordinal);

    [Fact]
    public void A_clinical_row_has_the_counts_and_the_crude_ratio_of_the_data()
    {
        string table = Saved(
            "effect e = risk(days, died) using secret_crude | at=20\neffect r = ate(ill) using secret_crude | contrast=ratio",
            "e, r",
            "layout=clinical"
        );
        (double Rows, double Events, double Time, double Ill) Arm(int arm)
        {
            Table data = Runs.Cohort;
            int[] rows = [.. Enumerable.Range(0, data.RowCount).Where(row => data["d"][row] == arm)];
            return (
                rows.Length,
                rows.Count(row => data["died"][row] == 1 && data["days"][row] <= 20),
                rows.Sum(row => Math.Min(20, data["days"][row])),
                rows.Sum(row => data["ill"][row])
            );
        }

        var (treated, control) = (Arm(1), Arm(0));
        double ratio = treated.Ill / treated.Rows / (control.Ill / control.Rows);
        double margin =
            1.96 * Math.Sqrt((1 / treated.Ill) - (1 / treated.Rows) + (1 / control.Ill) - (1 / control.Rows));
        Contains($"| died, by 20 days | {treated.Events}/{treated.Rows} | {treated.Time:N0} |", table);
        Contains($"| {control.Events}/{control.Rows} | {control.Time:N0} |", table);
        Contains($"{ratio:F2} ({ratio / Math.Exp(margin):F2} to {ratio * Math.Exp(margin):F2})", table);
    }

    [Fact]
    public void A_hazard_ratio_is_not_put_beside_a_shorter_follow_up()
    {
        string table = Saved(
            "effect e = risk(days, died) using m | at=10\nregress cox = Surv(days, died) ~ d using m",
            "e, cox",
            "layout=clinical"
        );
        Assert.Matches(@"by 10 days \| 60/261 .*\|\s*\|\n\| died, all follow-up \| 140/261 .* to .*\)", table);
    }

    [Fact]
    public void An_economics_table_has_errors_beneath_and_the_control_mean()
    {
        const string Results = "effect e = ate(y) using m\nregress r = y ~ d using m";
        EffectEstimate one = Run(Results).Estimates()[0];
        string table = Saved(
                Results,
                "e, r",
                "layout=economics, stars=true, digits=3, headings=[\"First\", \"Second\"]"
            )
            .Replace("\\", "", StringComparison.Ordinal);
        Contains($"| d | {one.Estimate:F3}*** | {one.Estimate:F3}*** |", table);
        Contains($"| ({one.StandardError:F3}) | ({one.StandardError:F3}) |", table);
        Contains($"| Control mean | {one.Control:F3} | {one.Control:F3} |", table);
        Contains($"| Effective N | {one.EffectiveTreated + one.EffectiveControl:F0} |", table);
        Contains($"(1) First | (2) Second", table);
    }

    [Fact]
    public void Ten_models_stay_in_one_LaTeX_table()
    {
        string table = Saved(
            "effect e = ate([y, pay, ill, x3, days]) using secret_crude, m",
            "e",
            "layout=economics, stars=true",
            "tex"
        );
        Assert.Single(Regex.Matches(table, @"\\begin\{table\}"));
        Contains($"(10)", table);
    }

    [Theory]
    [InlineData("e", "digits=2")]
    [InlineData("e, other", "digits=2")]
    [InlineData("e, other", "layout=clinical")]
    [InlineData("e, other", "layout=economics")]
    [InlineData("secret_crude, m", "layout=table1")]
    public void Readers_see_labels_and_no_name_from_the_script(string results, string options)
    {
        string table = Saved(
            "label m = \"Weighted\"\neffect e = ate(y) using secret_crude, m | adjust=secret_terms\neffect other = ate(ill) using secret_crude, m",
            results,
            options
        );
        Assert.DoesNotContain("secret", table, StringComparison.Ordinal);
        Contains($"Weighted", table);
    }

    [Fact]
    public void Results_saved_together_keep_every_number_of_their_own_tables()
    {
        const string Results = """
            effect g = ate(ill) using m | by=site, contrast=ratio
            effect t = risk(days, died) using m | at=[10, 20], band=uniform
            regress cox = Surv(days, died) ~ d + x1 using m
            regress r = y ~ d using m | by=drug
            """;
        static IEnumerable<string> Numbers(string text) =>
            Regex.Matches(text, @"\d[\d,]*\.?\d*\d").Select(match => match.Value);
        foreach (string[] names in new[] { "g t cox", "cox r" }.Select(list => list.Split(' ')))
        {
            string together = Saved(Results, string.Join(", ", names), "digits=3");
            Assert.All(names, name =>
                Assert.Empty(Numbers(Saved(Results, name, "digits=3")).Except(Numbers(together)))
            );
        }
    }

    [Fact]
    public void Table_1_has_an_overall_column_quartiles_and_one_line_for_yes_or_no()
    {
        // Stata's summarize, detail gives 2.5, 4.5 and 6.5 for 1 to 8.
        string table = Runs.Text(
            """
            data rows(8)
            let x = row()
            let smokes = x > 6
            let d = x %in% [2, 3, 5, 8]
            model m = d ~ x | method=none
            balance m | median=x, terms=smokes
            """
        );
        Assert.Matches(@"x, median \(quartiles\) +4\.50 \(2\.50 to 6\.50\) +4\.00 \(2\.50 to 6\.50\)", table);
        Assert.Matches(@"smokes, n \(%\) +2 \(25\.0%\) +1 \(25\.0%\)", table);
        Assert.DoesNotContain(
            "TRUE",
            table[table.IndexOf("Characteristics", StringComparison.Ordinal)..],
            StringComparison.Ordinal
        );
    }

    private static void Contains(FormattableString expected, string text) =>
        Assert.Contains(expected.ToString(CultureInfo.InvariantCulture), text, StringComparison.Ordinal);

    private static RunResult Run(string statements) => Runs.Ok($"{Models}\n{statements}", Runs.Cohort);

    private string Saved(string statements, string names, string options, string ending = "md")
    {
        Runs.Ok(
            $"{Models}\n{statements}\nsave {names} | to=\"table.{ending}\", {options}",
            Runs.Cohort,
            new ScriptOptions { Folder = scratch.Folder }
        );
        return File.ReadAllText(scratch.PathOf($"table.{ending}"));
    }
}
