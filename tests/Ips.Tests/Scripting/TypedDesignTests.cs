namespace Ips.Tests.Scripting;

/// <summary>Each design through the typed API, against the same study as a script.</summary>
public sealed class TypedDesignTests
{
    private const string Declared = "panel id | time=t\n";

    /// <summary>300 units in 5 periods, with cohorts in first, a treatment a that comes and goes, and losses.</summary>
    private static readonly Table Long = Runs.Ok(
        """
        data rows(1500)
        let id = ceiling(row() / 5)
        let t = row() - 5 * (id - 1)
        panel id | time=t
        let size = sum(normal() * (t == 1), by = id)
        let s = 1 + id - 2 * floor(id / 2)
        let first = (logistic(size) > sum(uniform() * (t == 1), by = id)) * (4 + (id > 150))
        let x = normal()
        let gappy = ifelse(uniform() < 0.1, NA, x)
        let a = logistic(0.5 * x) > uniform()
        let y = size * t + x + a + 2 * (first > 0 & t >= first) + normal()
        let lost = t < 5 & uniform() < 0.05 * (1 + (x > 0))
        let died = t == 5 & uniform() < 0.5
        let gone = cumsum(lost) - lost > 0
        """
    ).Data!;

    private static readonly Table Followed = Long.Where(row => Long["gone"][row] == 0);

    private static readonly ModelSpec Did = ModelSpec.Of("first", "size").With(new() { Design = ModelDesign.Did });

    private static readonly ModelSpec Plain = ModelSpec.Of("d", "x1", "later");

    private static Table Cohort => Runs.Cohort;

    [Fact]
    public void A_dose_and_a_curve_along_a_covariate()
    {
        Model dose = Model.Fit(Cohort, ModelSpec.Of("x3", "x1", "x2").With(new() { Dose = true, Moments = 1 }));
        const string Fit = "model m = x3 ~ x1 + x2 | dose=true, moments=1\n";
        Same(Fit + "effect e = response(y) using m", Cohort, dose.Estimate(new("y")));
        Same(
            Fit + "effect e = response(y) using m | curve=x3 + I(x3^2), at=[1], reference=0",
            Cohort,
            dose.Estimate(
                new("y")
                {
                    Curve = "x3 + I(x3^2)",
                    At = [1],
                    Reference = 0,
                }
            )
        );
        Same(
            "model m = d ~ x1\neffect e = ate(y) using m | curve=ns(x1, 2)",
            Cohort,
            Model.Fit(Cohort, ModelSpec.Of("d", "x1")).Estimate(new("y") { Curve = "ns(x1, 2)" })
        );
        Assert.Throws<IpsException>(() => dose.Estimate(new("y") { Among = ScoreTarget.Treated }));
    }

    [Theory]
    [InlineData(EffectOver.Event, "event")]
    [InlineData(EffectOver.Cohort, "cohort")]
    [InlineData(EffectOver.Period, "period")]
    [InlineData(EffectOver.Cell, "cell")]
    public void Staggered_adoption(EffectOver over, string word)
    {
        ModelSpec spec = Did.With(
            new()
            {
                NotYetTreated = true,
                VaryingBase = true,
                Anticipation = 1,
            }
        );
        Same(
            Declared
                + "model m = first ~ size | design=did, comparison=not_yet, base=varying, anticipation=1\n"
                + $"effect e = att(y) using m | over={word}",
            Long,
            Model.FitPanel(Long, "id", "t", spec).Estimate(new("y") { Over = over })
        );
    }

    [Fact]
    public void A_sequential_treatment_with_losses()
    {
        const string Fits =
            Declared + "model treat = a ~ x | design=sequential, numerator=t\nmodel stay = lost ~ x | design=dropout\n";
        Model Fit(string left, ModelOptions options) =>
            Model.FitPanel(Followed, "id", "t", ModelSpec.Of(left, "x").With(options));
        Model both = Fit("a", new() { Design = ModelDesign.Sequential, Numerator = "t" })
            .Times(Fit("lost", new() { Design = ModelDesign.Dropout }));
        Same(Fits + "effect e = ate(y) using treat * stay | at=2", Followed, both.Estimate(new("y") { At = [2] }));
        Same(
            Fits + "effect e = risk(died) using treat * stay | at=5",
            Followed,
            both.Estimate(new("died") { Statistic = EffectStatistic.Risk, At = [5] })
        );
        Assert.Equal(
            Runs.Ok(Fits + "regress r = y ~ a using treat * stay", Followed).Get<Regression>("r").Find("a").Upper,
            both.Regress("y ~ a").Find("a").Upper
        );
    }

    [Fact]
    public void A_group_s_effective_size_is_that_of_the_last_period()
    {
        Model model = Model.FitPanel(Long, "id", "t", ModelSpec.Parse("a ~ x | design=sequential"));
        double Size(params double[] at) => model.Estimate(new("y") { At = at, By = "s" }).Estimates[0].EffectiveTreated;
        Runs.Near(Size(2), Size(1, 2), 1e-12);
    }

    [Fact]
    public void Strata_and_competing_events()
    {
        Table data = Cohort.With("moved", Cohort["died"].Zip(Cohort["ill"], (died, ill) => died == 0 && ill == 1));
        Model model = Model.Fit(
            data,
            ModelSpec
                .Of("d", "x1")
                .With(
                    new()
                    {
                        Strata = "site",
                        Cluster = "school",
                        Sampling = "s",
                    }
                )
        );
        Same(
            "model m = d ~ x1 | strata=site, cluster=school, sampling=s\n"
                + "effect e = risk(days, died) using m | at=10, competing=moved",
            data,
            model.Estimate(
                new("days")
                {
                    Statistic = EffectStatistic.Risk,
                    Event = "died",
                    Competing = "moved",
                    At = [10],
                }
            )
        );
    }

    [Fact]
    public void Imputation_and_copies_from_elsewhere()
    {
        const string Impute = "impute x1 + later + d + pay | copies=4, seed=7\n",
            Study = "model m = d ~ x1 + later\neffect e = ate(pay) using m";
        Model model = ImputedTable.Impute(Cohort, "x1 + later + d + pay", copies: 4, seed: 7).Fit(Plain);
        Effect effect = model.Estimate(new("pay"));
        Same(Impute + Study, Cohort, effect);
        Assert.Equal(4, model.CopyCount);
        Assert.Empty(effect["model"].Influence);

        Table stacked = Runs.Ok(Impute, Cohort).Data!;
        Same(Impute + Study, Cohort, ImputedTable.FromStacked(stacked, ".imp").Fit(Plain).Estimate(new("pay")));
        Assert.Throws<IpsException>(() => ImputedTable.Impute(Cohort, "x1 + later", copies: 1));
    }

    [Fact]
    public void An_imputation_keeps_its_warnings()
    {
        const string Study = "impute x1 + later + d | copies=2\nmodel m = d ~ x1 + later\neffect e = ate(y) using m";
        Effect effect = ImputedTable.Impute(Cohort, "x1 + later + d", copies: 2).Fit(Plain).Estimate(new("y"));
        Same(Study, Cohort, effect);
        Assert.Contains(effect.Warnings, warning => warning.Code == "imputed-without");
        Assert.Equal(
            "nothing-missing",
            Assert.Single(ImputedTable.Impute(Cohort, "x1 + d").Fit(ModelSpec.Of("d", "x1")).Warnings).Code
        );
    }

    [Fact]
    public void An_imputed_panel()
    {
        Model model = ImputedTable
            .Impute(Long, "gappy + a + y", copies: 3)
            .FitPanel("id", "t", ModelSpec.Of("a", "gappy").With(new() { Design = ModelDesign.Sequential }));
        Same(
            Declared
                + "impute gappy + a + y | copies=3\nmodel m = a ~ gappy | design=sequential\n"
                + "effect e = ate(y) using m | at=2",
            Long,
            model.Estimate(new("y") { At = [2] })
        );
        Assert.Contains(model.Warnings, warning => warning.Code == "imputed-by-row");
    }

    [Fact]
    public void Influence_is_by_row_and_gives_the_standard_error()
    {
        const string Formula = "d ~ x1 + later | sampling=s, cluster=school";
        var query = new EffectQuery("pay") { Contrast = EffectContrast.Ratio, By = "site" };
        Model model = Model.Fit(Cohort, Formula);
        EffectEstimate ratio = model.Estimate(query).Estimates[0];
        double[] Own(string column) => [.. model.TableRows.Select(row => Cohort[column][row])];
        Assert.True(model.RowCount < Cohort.RowCount);
        Runs.Near(ratio.StandardError, ErrorOf(ratio.Influence, Own("s"), Own("school")), 1e-10);

        Table reversed = Cohort.Pick(Enumerable.Range(0, Cohort.RowCount).Reverse());
        Runs.Near(ratio.Influence.Reverse(), Model.Fit(reversed, Formula).Estimate(query).Estimates[0].Influence, 1e-6);
    }

    [Fact]
    public void Influence_in_a_panel_is_by_row_or_by_sorted_unit()
    {
        Model history = Model.FitPanel(Long, "id", "t", ModelSpec.Parse("a ~ x | design=sequential, sampling=s"));
        EffectEstimate sustained = history.Estimate(new("y") { At = [2] }).Estimates[0];
        Runs.Near(sustained.StandardError, ErrorOf(sustained.Influence, Long["s"], Long["id"]), 1e-10);

        Table reversed = Long.Pick(Enumerable.Range(0, Long.RowCount).Reverse());
        EffectEstimate overall = Model
            .FitPanel(reversed, "id", "t", Did.With(new() { Sampling = "s" }))
            .Estimate(new("y"))
            .Estimates[0];
        Table units = Long.Where(row => Long["t"][row] == 1);
        Runs.Near(overall.StandardError, ErrorOf(overall.Influence, units["s"], units["id"]), 1e-10);
    }

    private static double ErrorOf(
        IReadOnlyList<double> influence,
        IReadOnlyList<double> s,
        IReadOnlyList<double> cluster
    )
    {
        Assert.Equal(s.Count, influence.Count);
        double[] sums =
        [
            .. Enumerable
                .Range(0, s.Count)
                .GroupBy(row => cluster[row], (_, rows) => rows.Sum(row => s[row] * influence[row]) / s.Sum()),
        ];
        return Math.Sqrt(sums.Sum(sum => Math.Pow(sum - sums.Average(), 2)) * sums.Length / (sums.Length - 1));
    }

    private static void Same(string statements, Table data, Effect typed)
    {
        static IEnumerable<(double?, double, double, double)> Numbers(Effect effect) =>
            effect.Estimates.Select(one => (one.At, one.Estimate, one.Upper, one.DegreesOfFreedom));
        Effect scripted = Runs.Ok(statements, data).Get<Effect>("e");
        Assert.All(scripted.Estimates, one => Assert.True(double.IsFinite(one.Upper)));
        Assert.Equal(Numbers(scripted), Numbers(typed));
        Assert.Equal(scripted.Warnings.Select(one => one.Code), typed.Warnings.Select(one => one.Code));
    }
}
