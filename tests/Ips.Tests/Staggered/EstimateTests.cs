using static Ips.Tests.Staggered.Counties;

namespace Ips.Tests.Staggered;

public sealed class EstimateTests
{
    private const double Step = 0.002;

    [Theory]
    [InlineData("method=mle", "over=event, adjust=x1 + x2")]
    [InlineData("method=mle, comparison=not_yet, base=varying", "over=cohort, adjust=x2, trim=0.45")]
    [InlineData("method=cbps, anticipation=1", "over=period, by=county < 300")]
    [InlineData("method=entropy, se=centered, comparison=not_yet", "over=cell")]
    [InlineData("method=none", "at=[-2, 0, 2], adjust=x1")]
    public void The_influence_is_the_derivative_in_a_unit_s_weight(string model, string effect)
    {
        (IReadOnlyList<double> county, IReadOnlyList<double> s) = (Gappy["county"], Gappy["s"]);
        IReadOnlyList<EffectEstimate> Moved(double unit, double by) =>
            Model
                .FitPanel(
                    Gappy.With("s", s.Select((weight, row) => county[row] == unit ? weight + by : weight)),
                    "county",
                    "year",
                    ModelSpec.Parse($"first ~ x1 + x2 | design=did, sampling=s, {model}")
                )
                .Effect($"att(y) | {effect}")
                .Estimates;

        var units = county.Zip(Gappy["first"], s).DistinctBy(row => row.First).OrderBy(row => row.First).ToArray();
        (double total, IReadOnlyList<EffectEstimate> estimates) = (units.Sum(unit => unit.Third), Moved(0, 0));
        foreach ((int place, var unit) in units.Index().DistinctBy(one => one.Item.Second))
        {
            IEnumerable<double> slopes = Moved(unit.First, Step)
                .Zip(Moved(unit.First, -Step), (up, down) => (up.Estimate - down.Estimate) / (2 * Step) * total);
            Runs.Near(slopes, estimates.Select(one => one.Influence[place]), 1e-4);
        }
    }

    [Theory]
    [InlineData("", "band=uniform")]
    [InlineData(", method=mle, cluster=state, sampling=s", "adjust=x1 + x2, bootstrap=10, over=cohort")]
    public void Neither_the_order_of_rows_nor_the_threads_change_a_number(string model, string effect)
    {
        double[] With(Table table, int threads) =>
            Runs.Ok(
                    $"{Panel}model m = first ~ x1 + x2 | design=did{model}{Counties.Effect} | {effect}",
                    table,
                    options: new RunOptions { Threads = threads }
                )
                .Estimates()
                .SelectMany(one => new[] { one.Estimate, one.StandardError, one.Lower })
                .ToArray();

        double[] serial = With(Gappy, 1);
        Assert.Equal(serial, With(Gappy, 3));
        Runs.Near(serial, With(Gappy.Pick(Enumerable.Range(0, Gappy.RowCount).Reverse()), 1), 1e-9);
    }

    [Fact]
    public void A_cell_is_the_doubly_robust_att_of_its_change()
    {
        EffectEstimate cell = Run($"{Panel}{Logit}{Counties.Effect} | over=cell, adjust=x1 + x2")
            .Get<Effect>("e")
            .Find(at: 2005, group: "2004");
        EffectEstimate plain = Run(
                $"""
                {Panel}let change = lead(y, 2) - y
                keep year == 2003 & (first == 0 || first == 2004)
                let d = first > 0
                model m = d ~ x1 | method=mle, target=treated
                effect e = att(change) using m | adjust=x1 + x2
                """
            )
            .Estimates()[0];
        Runs.Near(plain.Estimate, cell.Estimate, 1e-10);

        // The cell's error is that of 400 units, and the plain one's that of its own 239.
        Runs.Near(plain.StandardError * Math.Sqrt(238.0 / 239), cell.StandardError * Math.Sqrt(399.0 / 400), 1e-9);
    }

    [Fact]
    public void The_bootstrap_agrees_with_the_influence_function()
    {
        string effect = $"{Panel}{Logit}{Counties.Effect} | over=cohort, adjust=x1";
        Assert.All(Run(effect).Estimates().Zip(Run($"{effect}, bootstrap=300").Estimates()), pair =>
            Runs.Near(pair.First.StandardError, pair.Second.StandardError, 3 / Math.Sqrt(2 * 300))
        );
    }

    [Fact]
    public void Intervals_and_the_band_cover_where_the_crude_comparison_does_not()
    {
        Simulation study = Runs.Ok(
                """
                simulate s | reps=200, seed=1 {
                    data rows(1200)
                    let id = ceiling(row() / 4)
                    let t = row() - 4 * (id - 1)
                    panel id | time=t
                    let x = sum(normal() * (t == 1), by = id)
                    let ever = logistic(0.5 * x) > sum(uniform() * (t == 1), by = id)
                    let first = ever * (3 + id - 2 * floor(id / 2))
                    let y = x * t + (ever & t >= first) * (1 + t - first) + cumsum(normal())
                    model crude = first ~ x | design=did, method=none
                    model logit = first ~ x | design=did, method=mle
                    effect e = att(y) using crude, logit | band=uniform, truth=[1.5, 0, 0, 1, 2]
                }
                """
            )
            .Get<Simulation>("s");
        SimulationRow Overall(string model) => study.Rows.First(row => row.Model == model);

        // Three standard errors of a share of 0.95 in 200 draws are 0.046.
        Assert.InRange(Overall("logit").Coverage, 0.904, 0.996);
        Assert.InRange(study.Rows.Last(row => row.Model == "logit").CurveCoverage, 0.904, 0.996);
        Runs.Within(0, Overall("logit").Bias, 3 * Overall("logit").Rmse / Math.Sqrt(200));
        Assert.InRange(Overall("crude").Coverage, 0, 0.5);
    }

    [Fact]
    public void Controls_with_scores_near_one_are_named_until_they_are_trimmed()
    {
        // One control is like 600 of the treated, and the other 1,000 are like the other 9,400.
        const string Study = """
            data rows(22002)
            let id = ceiling(row() / 2)
            let t = row() - 2 * (id - 1)
            let first = 2 * (id > 1001)
            let rare = id == 1 || id > 10401
            let y = normal()
            panel id | time=t
            model m = first ~ rare | design=did, method=mle
            effect e = att(y) using m
            """;
        RunResult whole = Runs.Ok(Study);
        Assert.InRange(whole.Estimates()[0].EffectiveControl, 200, 300);
        Assert.Contains("6% of the weight is on 1 control", whole.Warning("few-effective"), StringComparison.Ordinal);

        Assert.DoesNotContain(Runs.Ok($"{Study} | trim=0.005").Warnings, one => one.Code == "few-effective");
        Assert.Matches(@"most controls trimmed +1\r?\n", Runs.Text($"{Study} | trim=0.005"));
    }
}
