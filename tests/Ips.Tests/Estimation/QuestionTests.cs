using System.Text.Json.Nodes;
using Ips.Runtime.Data;

namespace Ips.Tests.Estimation;

/// <summary>Each result says what it estimated, and does not answer another question in silence.</summary>
public sealed class QuestionTests : IDisposable
{
    private const string Fit = "model m = d ~ x1 + x2 | method=mle\n";

    private static readonly Table Cohort = Runs.Cohort;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("e.md")]
    [InlineData("e.tex")]
    [InlineData("e.csv")]
    [InlineData("e.json")]
    [InlineData(null)]
    public void The_question_is_in_the_data_s_own_words(string? file)
    {
        Table rows = Labelled(Labelled(Cohort, "d", "Drug", "Placebo"), "died", "Died", "Living");
        string script = $"{Fit}effect e = risk(days, died) using m | at=20, among=control, trim=0.2";
        string text = file is null ? Runs.Text(script, rows) : Saved($"{script}\nsave e | to=\"{file}\"", file, rows);
        Assert.All(
            (string[])["d = 1 (Drug)", "control: 2 (Placebo)", "died = 1 (Died)", "the controls", "0.2"],
            words => Assert.Contains(words, text, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void The_counts_are_those_of_the_rows_that_count()
    {
        RunResult result = Runs.Ok(
            $"""
            {Fit}let p = score(m)
            let entry = floor(days * (x3 > 0) / 2)
            effect e = risk(entry, days, died) using m | at=20, trim=0.25, by=site, bootstrap=3
            regress r = ill ~ d using m | subset=x3 > 0, family=binomial
            """,
            Cohort
        );
        (Table data, JsonNode json) = (result.Data!, result.Json());
        (JsonNode effect, JsonNode fit) = (json["effects"]![0]!, json["regressions"]![0]!);
        foreach ((string arm, int code) in new[] { ("treated", 1), ("control", 0) })
        {
            int[] all = [.. Enumerable.Range(0, data.RowCount).Where(i => data["d"][i] == code)];
            int[] east = Array.FindAll(all, i => data.Text("site")[i] == "east" && data["p"][i] is >= 0.25 and <= 0.75);
            int[] chosen = Array.FindAll(all, i => data["x3"][i] > 0);
            Assert.Equal(east.Length, (int)effect[$"rows_{arm}"]!);
            Assert.Equal(east.Count(i => data["died"][i] == 1 && data["days"][i] <= 20), (int)effect[$"events_{arm}"]!);
            Assert.Equal(
                east.Count(i => data["entry"][i] < 20 && data["days"][i] >= 20),
                (int)effect[$"at_risk_{arm}"]!
            );
            Assert.Equal(chosen.Length, (int)fit[$"rows_{arm}"]!);
            Assert.Equal(chosen.Count(i => data["ill"][i] == 1), (int)fit[$"events_{arm}"]!);
            Assert.Null(fit[$"at_risk_{arm}"]);
        }

        Assert.Equal(("site", 0.25), ((string)effect["by"]!, (double)effect["trim"]!));
        Assert.Contains("bootstrap", effect["notes"]!.ToString(), StringComparison.Ordinal);
        Assert.Contains("those with x3 > 0", (string)fit["question"]!, StringComparison.Ordinal);
    }

    /// <summary>
    /// With 11 restrictions and 24 clusters or 20 draws, χ² would reject about half of the time. Over 100 repetitions, 12%
    /// is more than three simulation errors above 5%.
    /// </summary>
    [Theory]
    [InlineData(", cluster=school", "")]
    [InlineData("", ", bootstrap=20")]
    public void A_joint_test_keeps_its_size(string model, string effect)
    {
        const int Reps = 100,
            Size = 240;
        Table all = Runs.Ok(
            $"""
            data rows({Reps * Size})
            let school = floor((row() - 1) / 10)
            let g = row() - 12 * floor(row() / 12)
            let d = floor(row() / 12) > 2 * floor(row() / 24)
            let y = d + normal()
            """
        ).Data!;
        double[] ps =
        [
            .. Enumerable
                .Range(0, Reps)
                .Select(rep =>
                    Model
                        .Fit(all.Pick(Enumerable.Range(rep * Size, Size)), $"d ~ 1 | method=none{model}")
                        .Effect($"ate(y) | by=g{effect}")
                        .Estimates[0]
                        .EqualGroupsP
                ),
        ];
        Assert.InRange(ps.Count(p => p < 0.05), 1, 0.12 * Reps);
        Assert.InRange(ps.Average(), 0.4, 0.6);
    }

    [Fact]
    public void There_is_no_joint_test_of_more_restrictions_than_the_draws_allow() =>
        Assert.Equal(
            double.NaN,
            Model.Fit(Cohort, "d ~ x1 | method=mle").Effect("ate(y) | by=site, bootstrap=2").Estimates[0].EqualGroupsP
        );

    [Fact]
    public void A_base_level_counts_in_the_love_plot_and_the_largest_difference()
    {
        const string Script = """
            let g = ifelse(x1 > 0, "alpha", site)
            model m = d ~ g | method=none
            effect e = ate(y) using m
            balance m
            plot m | to="love.svg", kind=balance
            """;
        Assert.Contains("g: alpha", Saved(Script, "love.svg"), StringComparison.Ordinal);

        JsonNode json = Runs.Ok(Script, Cohort, InScratch()).Json();
        JsonNode worst = json["balance"]!.AsArray().MaxBy(row => Math.Abs((double)row!["smd_after"]!))!;
        Assert.Equal("galpha", (string)worst["term"]!);
        Runs.Near(Math.Abs((double)worst["smd_after"]!), (double)json["effects"]![0]!["largest_smd"]!, 1e-12);
    }

    [Fact]
    public void A_level_and_a_column_of_the_same_name_stay_apart()
    {
        const string Script = """
            let g = ifelse(x2 > 0, "b", "a")
            let gb = x1
            model m = d ~ g + gb | method=mle
            balance b = m
            regress r = y ~ d + g + gb using m
            regress plain = y ~ d + g + x1 using m
            save r | to="r.md", digits=3
            """;
        RunResult result = Runs.Ok(Script, Cohort, InScratch());
        Assert.Equal(["g[b]", "gb"], result.Get<Balance>("b").Rows.Select(row => row.Term).Take(2));

        (Regression both, Regression plain) = (result.Get<Regression>("r"), result.Get<Regression>("plain"));
        Assert.Equal(plain.Find("gb").Estimate, both.Find("g[b]").Estimate);
        Assert.Equal(plain.Find("x1").Estimate, both.Find("gb").Estimate);

        string saved = File.ReadAllText(scratch.PathOf("r.md"));
        Assert.Contains(
            FormattableString.Invariant($"| gb | {plain.Find("x1").Estimate:F3}"),
            saved,
            StringComparison.Ordinal
        );
        Assert.Contains(
            FormattableString.Invariant($"| g: b | {plain.Find("gb").Estimate:F3}"),
            saved,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("effect e = ate(t) using m | adjust=x1", 1e-170)]
    [InlineData("effect e = qte(t) using m | at=0.5", 1e-170)]
    [InlineData("effect e = ate(t) using m | by=site, bootstrap=5", 1e-170)]
    [InlineData("effect e = gini(t) using m", 1)]
    [InlineData("effect e = theil(t) using m", 1)]
    [InlineData("regress r = t ~ d using m", 1e-170)]
    [InlineData("regress r = t ~ d + x1 using m | at=0.3, bootstrap=5", 1e-170)]
    public void A_tiny_outcome_only_changes_the_units(string statement, double unit) =>
        Runs.Near(Last("pay", statement), Last("pay * 1e-170", statement).Select(value => value / unit), 1e-7);

    [Theory]
    [InlineData("effect e = qte(t) using m | at=0.5")]
    [InlineData("regress r = t ~ x1 + d using m | at=0.5, bootstrap=5")]
    public void A_median_does_not_see_how_far_an_outlier_is(string statement) =>
        Runs.Near(Last("ifelse(row() == 2, 1e3, y)", statement), Last("ifelse(row() == 2, 1e15, y)", statement), 1e-7);

    /// <summary>A double holds such an outcome to 2.4e-4.</summary>
    [Theory]
    [InlineData("effect e = ate(t) using m | adjust=x1")]
    [InlineData("effect e = qte(t) using m | at=0.5")]
    [InlineData("regress r = t ~ d using m")]
    public void An_outcome_far_from_zero_keeps_its_error(string statement) =>
        Runs.Near(Last("y", statement), Last("y + 1.7e12", statement), 1e-3);

    [Fact]
    public void A_trimmed_row_s_outcome_is_not_in_the_bandwidth()
    {
        const string Effect = "effect e = qte(t) using m | at=0.5, trim=0.25";
        Assert.Equal(Last("y", Effect), Last("ifelse(score(m) < 0.25, 1000 * y, y)", Effect));
    }

    [Fact]
    public void With_no_censoring_the_area_past_the_last_time_is_the_mean() =>
        Runs.Near(
            Last("days", "effect e = ate(t) using m"),
            Last("days", "effect e = rmst(t, true) using m | at=500"),
            1e-10
        );

    [Theory]
    [InlineData("effect e = qte(y) using m | by=site:I(y > 12)", "uses the outcome y")]
    [InlineData("effect e = survival(days, died) using m | at=5, by=died", "uses the outcome died")]
    [InlineData("regress r = y ~ d using m | by=cut(y, [-99, 14, 99])", "uses the outcome y")]
    [InlineData("let h = y > 12\nlet k = !h\neffect e = ate(y) using m | by=k", "uses the outcome y")]
    [InlineData(
        "let h = y > 12\nkeep x1 > -1\nmodel n = d ~ x1\nregress r = y ~ d using n | by=h",
        "uses the outcome y"
    )]
    [InlineData("balance m | by=site + I(x1 > 0)", "by=site:I(x1 > 0)")]
    [InlineData("effect e = rmst(days, died) using m | at=500", "past the end of follow-up")]
    public void A_question_with_no_answer_is_refused(string statement, string words) =>
        Assert.Contains(words, Runs.Error(Fit + statement, Cohort).Message, StringComparison.Ordinal);

    [Fact]
    public void Rows_outside_a_fitted_cut_get_no_score_and_a_warning()
    {
        RunResult result = Runs.Ok(
            "keep abs(x1) < 1\nmodel m = d ~ cut(x1, [-1, 0, 1]) | method=mle\ndata study\nlet p = score(m)",
            Cohort
        );
        int outside = Cohort["x1"].Count(x => Math.Abs(x) >= 1);
        Assert.Equal(outside, result.Data!["p"].Count(double.IsNaN));
        Assert.Contains($"{outside} values", result.Warning("not-finite"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("days", false)]
    [InlineData("days + 0 * later", true)]
    public void The_report_claims_a_weight_for_missing_outcomes_only_if_there_are_some(string time, bool isWeighted)
    {
        string script = $"{Fit}effect e = survival({time}, died) using m | at=20, observed=x3\nreport \"r.html\"";
        RunResult result = Runs.Ok(script, Cohort, InScratch());
        string methods = File.ReadAllText(scratch.PathOf("r.html"))
            .Split("We estimated")[1]
            .Split("Standard errors come")[0];
        Assert.Equal(isWeighted, methods.Contains("x3", StringComparison.Ordinal));
        Assert.Equal(isWeighted ? "x3" : null, (string?)result.Json()["effects"]![0]!["observed"]);
        Assert.Equal(!isWeighted, result.Warnings.Any(warning => warning.Code == "nothing-missing"));
    }

    [Fact]
    public void An_instrument_s_arms_are_compared_as_a_treatment_s_would_be()
    {
        JsonNode Json(string formula) => Runs.Ok($"model m = {formula}, method=mle\nbalance m", Cohort).Json();
        IEnumerable<double> Differences(JsonNode list) =>
            list.AsArray().SelectMany(row => new[] { (double)row!["smd_before"]!, (double)row["smd_after"]! });

        JsonNode own = Json("offer ~ x1 + site | link=logit");
        Runs.Near(
            Differences(own["balance"]!),
            Differences(Json("took ~ x1 + site | instrument=offer")["balance_instrument"]!),
            1e-9
        );
        Assert.Null(own["balance_instrument"]);
    }

    [Theory]
    [InlineData("Yes", "No", 1, false)]
    [InlineData("1. True", "2. False", 1, false)]
    [InlineData("No", "Yes", -1, false)]
    [InlineData("Ill", "Well", -1, true)]
    public void An_outcome_follows_yes_and_no_and_warns_of_other_codes(
        string first,
        string second,
        int sign,
        bool warns
    )
    {
        string script = $"{Fit}effect e = ate(ill) using m";
        RunResult result = Runs.Ok(script, Labelled(Cohort, "ill", first, second));
        Runs.Near(sign * Runs.Ok(script, Cohort).Estimates()[0].Estimate, result.Estimates()[0].Estimate, 1e-10);
        Assert.Equal(warns, result.Warnings.Any(warning => warning.Code == "outcome-codes"));
        Assert.Contains($"({first})", (string)result.Json()["effects"]![0]!["question"]!, StringComparison.Ordinal);
    }

    [Fact]
    public void A_code_for_no_answer_is_not_averaged_in_silence()
    {
        var answers = new NumberColumn([.. Cohort["ill"].Select((value, row) => row % 20 == 0 ? 9 : 2 - value)])
        {
            Labels = new Dictionary<double, string>
            {
                [1] = "Yes",
                [2] = "No",
                [9] = "Refused",
            },
        };
        RunResult result = Runs.Ok($"{Fit}effect e = ate(ill) using m", Cohort.With("ill", answers));
        Assert.Contains("ill == 1", result.Warning("outcome-codes"), StringComparison.Ordinal);
    }

    /// <summary>Gives a column's 1 the code 1 and its 0 the code 2, as surveys do.</summary>
    private static Table Labelled(Table table, string name, string first, string second) =>
        table.With(
            name,
            new NumberColumn([.. table[name].Select(value => 2 - value)])
            {
                Labels = new Dictionary<double, string> { [1] = first, [2] = second },
            }
        );

    /// <summary>The last estimate of a statement about the outcome t, and its error.</summary>
    private static double[] Last(string outcome, string statement)
    {
        JsonNode json = Runs.Ok($"{Fit}let t = {outcome}\n{statement}", Cohort).Json();
        JsonNode last = (json["regressions"] ?? json["effects"])!.AsArray()[^1]!;
        return [(double)last["estimate"]!, (double)last["se"]!];
    }

    private ScriptOptions InScratch() => new() { Folder = scratch.Folder };

    private string Saved(string script, string file, Table? table = null)
    {
        Runs.Ok(script, table ?? Cohort, InScratch());
        return File.ReadAllText(scratch.PathOf(file));
    }
}
