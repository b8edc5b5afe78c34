using Ips.Runtime.Inference;

namespace Ips.Tests.Estimation;

/// <summary>Weights over time, and the estimates under them.</summary>
public sealed class HistoryTests
{
    private const string Treat = "a ~ level + before | design=sequential, method=mle",
        Stay = "lost ~ level + a | design=dropout, method=mle, subset=died == 0 & visit < 4";

    /// <summary>400 units with up to four visits, and before and total for their past treatment.</summary>
    public static Table Visits { get; } =
        Runs.Ok(
            "panel id | time=visit\nlet before = lag(a, default = 0)\nlet total = cumsum(a)",
            Table.Read(Places.InRepository("tests/cases/data/visits.csv"))
        ).Data!;

    [Theory]
    [InlineData("", "", "ate(y) | at=3")]
    [InlineData(", numerator=before", ", numerator=a", "risk(died) | at=3")]
    [InlineData(", link=probit", "", "risk(died) | at=4, contrast=ratio, by=base > 0")]
    [InlineData(", subset=before == 0, numerator=base", "", "y ~ base + total")]
    [InlineData(", numerator=before", ", numerator=a", "died ~ visit + total | family=binomial")]
    [InlineData(", numerator=before", ", numerator=1", "Surv(visit - 1, visit, died) ~ a")]
    [InlineData(", numerator=before", "", "y ~ total | subset=visit == 4")]
    public void An_influence_is_the_derivative_in_a_unit_s_weight(string treat, string stay, string question)
    {
        EstimateRow Of(Table rows) => Last(Product(rows, $"{treat}, sampling=s", $"{stay}, sampling=s"), question);

        CheckInfluence(Of(Visits).Influence!, rows => Of(rows).Value);
    }

    /// <summary>The errors hold the cap fixed, so the derivative is of a mean whose weights are cut by hand.</summary>
    [Fact]
    public void The_influence_under_a_cap_is_the_derivative_with_the_cap_held()
    {
        static Model Of(Table rows) => Product(rows, ", numerator=before, sampling=s", ", sampling=s");

        double cap = Ips.Runtime.Numerics.Descriptive.Quantile([.. Of(Visits).Weights.Order()], 0.9);
        double Mean(Table rows)
        {
            double[] v = [.. Of(rows).Weights.Zip(rows["s"], (weight, s) => s * Math.Min(weight, cap))];
            return v.Zip(rows["y"], (weight, y) => weight * y).Sum() / v.Sum();
        }

        EstimateRow capped = Last(Of(Visits), "y ~ 1 | cap=0.9");
        Runs.Near(Mean(Visits), capped.Value, 1e-10);
        CheckInfluence(capped.Influence!, Mean);
    }

    [Fact]
    public void A_weight_is_the_product_of_the_factors_so_far()
    {
        Table rows = Runs.Ok(
            $"""
            panel id | time=visit
            model treat = {Treat}
            model stay = {Stay}
            let by_hand = exp(-cumsum(log(ifelse(a, score(treat), 1 - score(treat)))))
            let staying = exp(-lag(cumsum(log(1 - score(stay))), default = 0))
            let v = weight(treat)
            let u = weight(stay)
            """,
            Visits
        ).Data!;
        Runs.Near(rows["by_hand"], rows["v"], 1e-10);
        Runs.Near(rows["staying"], rows["u"], 1e-10);
        Runs.Near(rows["v"].Zip(rows["u"], (v, u) => v * u), Product(Visits, "", "").Weights, 1e-10);
    }

    [Theory]
    [InlineData("risk(died) | at=3")]
    [InlineData("risk(died) | at=3, bootstrap=8")]
    [InlineData("Surv(visit - 1, visit, died) ~ a | cap=0.95")]
    public void The_order_of_the_rows_and_of_a_product_changes_nothing(string question)
    {
        Table shuffled = Visits.Pick(Enumerable.Range(0, Visits.RowCount).OrderBy(row => Math.Sin(row)));
        EstimateRow first = Last(Product(Visits, ", numerator=before", ""), question),
            second = Last(Fit(shuffled, Stay).Times(Fit(shuffled, $"{Treat}, numerator=before")), question);
        Runs.Near([first.Value, first.StandardError], [second.Value, second.StandardError], 1e-8);
    }

    [Theory]
    [InlineData("ate(y)", false)]
    [InlineData("risk(died)", true)]
    public void Only_a_risk_counts_events(string question, bool hasEvents) =>
        Assert.Equal(
            hasEvents,
            Runs.Text($"panel id | time=visit\nmodel m = {Treat}\neffect e = {question} using m", Visits)
                .Contains("events", StringComparison.Ordinal)
        );

    [Fact]
    public void Balance_is_by_period_and_leaves_out_the_columns_of_time()
    {
        Model model = Fit(Visits, "a ~ level + factor(visit) | design=sequential, method=mle");
        Assert.Equal(
            ["1 level", "2 level", "3 level", "4 level"],
            model.Balance().Rows.Select(row => $"{row.Group} {row.Term}")
        );
    }

    [Fact]
    public void The_weights_remove_the_bias_of_feedback_and_the_intervals_cover()
    {
        RunResult result = Runs.Succeeded(
            Script
                .Load(Places.InRepository("scripts/over-time-coverage.ips"))
                .Run(
                    new RunOptions
                    {
                        Parameters = new Dictionary<string, object> { ["reps"] = 60, ["units"] = 250 },
                    }
                )
        );
        SimulationRow[] rows = [.. result.Get<Simulation>("means").Rows.Where(row => row.Term is "a" or null)];
        Assert.Equal(6, rows.Length);
        Assert.All(rows.Where(row => row.Model == "crude"), row => Assert.InRange(row.Bias, 0.4, 2));
        Assert.All(rows.Where(row => row.Model != "crude"), row =>
        {
            Assert.InRange(row.Bias / (row.Rmse / Math.Sqrt(60)), -3, 3);
            Assert.InRange(row.Coverage, 0.85, 1);
        });

        SimulationRow risk = result.Get<Simulation>("risks").Rows.Single(row => row.Model == "ips * stay");
        Assert.InRange(risk.Bias / (risk.Rmse / Math.Sqrt(60)), -3, 3);
    }

    /// <summary>They have 0.39, with Cox models for the weights.</summary>
    [SkippableFact]
    public void Pooled_logits_come_near_van_der_Wal_and_Geskus()
    {
        const string Baseline = "sex + age + ns(fuptime, 3)";
        RunResult result = Runs.Ok(
            $"""
            panel patient | time=fuptime
            let before = lag(haartind, default = 0)
            model treat = haartind ~ cd4.sqrt + {Baseline} | design=sequential, method=mle, subset=before == 0,
                numerator={Baseline}
            model stay = dropout ~ cd4.sqrt + {Baseline} | design=dropout, method=mle, subset=event == 0,
                numerator={Baseline}
            regress cox = Surv(tstart + 100, fuptime + 100, event) ~ haartind using treat * stay
            """,
            Table.Read(Places.Shared("data/haartdat.csv"))
        );
        Runs.Within(0.39, Math.Exp(result.Get<Regression>("cox").Estimates[0].Estimate), 0.03);
    }

    private static Model Fit(Table rows, string formula) =>
        Model.FitPanel(rows, "id", "visit", ModelSpec.Parse(formula));

    private static Model Product(Table rows, string treat, string stay) =>
        Fit(rows, Treat + treat).Times(Fit(rows, Stay + stay));

    private static EstimateRow Last(Model model, string question)
    {
        Result result = question.Contains('~', StringComparison.Ordinal)
            ? model.Regress(question)
            : model.Effect(question);
        return result.Parts[0].Set.Rows[^1];
    }

    /// <summary>A unit has one sampling weight, so its influence is the sum of its rows'.</summary>
    private static void CheckInfluence(double[] influence, Func<Table, double> estimate)
    {
        const double Step = 0.002;
        (IReadOnlyList<double> s, IReadOnlyList<double> id) = (Visits["s"], Visits["id"]);
        int[] units = [1, 2, 3, 7, 9, 10];
        double Moved(int unit, double by) =>
            estimate(Visits.With("s", s.Select((own, row) => id[row] == unit ? own + by : own)));

        Runs.Near(
            units.Select(unit => (Moved(unit, Step) - Moved(unit, -Step)) / (2 * Step) * s.Sum()),
            units.Select(unit => influence.Where((_, row) => id[row] == unit).Sum()),
            1e-4
        );
    }
}
