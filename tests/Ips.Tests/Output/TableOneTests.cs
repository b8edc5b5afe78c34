using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Views;

namespace Ips.Tests.Output;

public sealed class TableOneTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>From R's glm, cov.wt and var: the treated's mean and SD, the controls', and the SMD, before and then after.</summary>
    [Theory]
    [InlineData(
        "x1",
        "0.25923562 0.92472954 -0.13340281 0.94841558 0.41603864 0.26468148 0.92079614 -0.13317866 0.94882372 0.42157155"
    )]
    [InlineData(
        "later",
        "14.53862315 3.47075497 10.86587927 2.79713054 1.14148373 14.54841958 3.46211131 10.86288006 2.79838792 1.14546060"
    )]
    [InlineData("site", "0.31334333 NaN 0.35517241 NaN -0.09034370 0.33704052 NaN 0.33703206 NaN 0.00001829")]
    public void The_numbers_are_those_of_R(string variable, string fromR)
    {
        (Table sheet, _) = Sheet("model m = d ~ I(x1^2) + site | method=mle, sampling=s\nbalance b = m | terms=later");
        int treated = sheet.Text("variable").ToList().IndexOf(variable);
        double[] Half(string when) =>
            [
                sheet[$"mean_{when}"][treated],
                sheet[$"sd_{when}"][treated],
                sheet[$"mean_{when}"][treated + 1],
                sheet[$"sd_{when}"][treated + 1],
                sheet[$"smd_{when}"][treated],
            ];

        double[] expected =
        [
            .. fromR.Split(' ').Select(word => double.Parse(word, System.Globalization.CultureInfo.InvariantCulture)),
        ];
        Assert.Equal(expected, [.. Half("before"), .. Half("after")], (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-7);
        Runs.Near([214.6538661, 279.7336152], sheet["effective_after"].Take(2), 1e-8);
    }

    [Theory]
    [InlineData("d ~ x1 + site | target=treated", "")]
    [InlineData("d ~ x1 + site | sampling=s", "| by=x3 > 0")]
    [InlineData("took ~ x1 + site | instrument=offer", "| by=ill")]
    [InlineData("drug ~ x1 + site | arms=3", "")]
    public void It_agrees_with_the_balance_of_the_columns(string formula, string options)
    {
        (Table sheet, RunResult run) = Sheet($"model m = {formula}\nbalance b = m {options}");
        Assert.All(run.Get<Balance>("b").Rows, row =>
        {
            int line = Enumerable
                .Range(0, sheet.RowCount)
                .First(i =>
                    sheet.Text("variable")[i] + sheet.Text("level")[i] == row.Term
                    && sheet.Text("group")[i] == row.Group
                    && (row.Arm is null || sheet.Text("arm")[i] == row.Arm)
                );
            Runs.Within(row.Before.TreatedMean, sheet["mean_before"][line], 1e-12);
            Runs.Within(row.After.TreatedMean, sheet["mean_after"][line], 1e-12);
            double gap = row.Arm is null
                ? row.SmdAfter
                : run.Get<Balance>("b")
                    .Checks[0][0]
                    .Smds.Where(one => one.Column == row.Term)
                    .Max(one => Math.Abs(one.Standardised));
            Runs.Within(gap, sheet["smd_after"][line], 1e-12);
        });
    }

    [Fact]
    public void Each_variable_stands_once_with_every_level()
    {
        Model model = Runs.Ok(
                "model m = d ~ poly(x1, 2) + x1:site + site + exp(x2) + I(x3 > 0) | balance=x1 * x2 + site + x3\nlabel site = \"Site\"",
                Runs.Cohort
            )
            .Get<Model>("m");
        Grid grid = TableOne.Of(model, _ => [], new Compute(1, default))[0].ToGrid(null, null);
        Assert.Equal(
            "x1, mean (SD)|Site, n (%)|east|north|west|x2, mean (SD)|x3 > 0, n (%)|x3, mean (SD)",
            string.Join('|', grid.Rows.Select(row => row[0].Trim()))
        );
        Assert.Equal("Treated, before (n = 261)", grid.Header[2]);
        Assert.Equal(["0.268 (0.946)", "-0.178 (0.942)"], grid.Rows[0][2..4]);
        Assert.Equal(["74 (28.4%)", "115 (33.9%)"], grid.Rows[2][2..4]);
    }

    [Fact]
    public void A_variable_that_one_arm_lacks_has_a_reason_and_no_number()
    {
        string text = Runs.Text(
            "let dose = ifelse(d == 1, x2, NA)\nmodel m = d ~ x1\nshow m | terms=dose",
            Runs.Cohort
        );
        Assert.Matches(@"dose, mean \(SD\)( +\S+ \(\S+\)){2} +n/a \(n/a\) +n/a", text);
        Assert.Matches(@"missing, n \(%\) +339 \(56.5%\) +0 \(0.0%\) +339 \(100.0%\)", text);
        Assert.Contains("n/a: too few values", text, StringComparison.Ordinal);
    }

    [Fact]
    public void The_layout_leaves_the_JSON_as_it_was()
    {
        static string Json(string options) =>
            Runs.Ok($"model m = d ~ x1 + site\nbalance m {options}", Runs.Cohort).ToJson();
        Assert.Equal(Json(""), Json("| layout=table1, terms=x2"));
    }

    [Theory]
    [InlineData("balance m | terms=agee", "no column")]
    [InlineData("balance m | terms=factor(x2)", "lists at most 50")]
    [InlineData("balance m | terms=x2, layout=columns", "Remove one")]
    [InlineData("effect e = ate(y) using m\nshow e | layout=table1", "is for a balance or a model")]
    public void A_wrong_request_is_refused(string statement, string words) =>
        Assert.Contains(words, Runs.Error($"model m = d ~ x1\n{statement}").Message, StringComparison.Ordinal);

    private (Table, RunResult) Sheet(string statements)
    {
        RunResult run = Runs.Ok(
            $"{statements}\nsave b | to=\"b.csv\", layout=table1",
            Runs.Cohort,
            new ScriptOptions { Folder = scratch.Folder }
        );
        return (Table.Read(scratch.PathOf("b.csv")), run);
    }
}
