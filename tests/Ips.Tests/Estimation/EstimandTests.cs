using System.Text.Json.Nodes;

namespace Ips.Tests.Estimation;

/// <summary>The effects beyond a plain difference: values that were worked out elsewhere, invariants and refusals.</summary>
public sealed class EstimandTests
{
    private const string Models = """
        model m = d ~ x1 + x2 + site | method=mle
        model iv = took ~ x1 + x2 + x3 | instrument=offer, method=mle
        model three = drug ~ x1 + x2 | arms=3, control="none", method=mle

        """;

    private static readonly Table Cohort = Runs.Cohort;

    /// <summary>From NumPy. Without the rearrangement it would be −0.28811.</summary>
    [Fact]
    public void A_distribution_under_negative_weights_is_rearranged() =>
        Runs.Near(-0.2923547109523881, Run("effect e = ldte(y_took) using iv | at=14").Estimates()[0].Estimate, 1e-9);

    [Fact]
    public void Two_groups_are_equal_when_the_gap_between_them_is_zero()
    {
        EffectEstimate[] groups = Run("effect e = ate(y) using m | by=x3 > 0").Estimates();
        double[] gap = [.. groups[1].Influence.Zip(groups[0].Influence, (a, b) => a - b)];
        double error = Math.Sqrt(gap.Sum(psi => psi * psi) / 600 / 599);
        double p =
            2
            * MathNet.Numerics.Distributions.Normal.CDF(
                0,
                1,
                -Math.Abs(groups[1].Estimate - groups[0].Estimate) / error
            );
        Runs.Near([p, p], groups.Select(one => one.EqualGroupsP), 1e-7);
    }

    [Fact]
    public void The_control_changes_neither_an_arm_s_value_nor_the_joint_test()
    {
        Effect Against(string control) =>
            Model.Fit(Cohort, $"drug ~ x1 + x2 | arms=3, control={control}").Effect("ate(ill)");

        (Effect none, Effect low) = (Against("none"), Against("low"));
        Runs.Near(none.Find(arm: "high").Treated, low.Find(arm: "high").Treated, 1e-6);
        Runs.Near(none.Find(arm: "low").StandardError, low.Find(arm: "none").StandardError, 1e-6);
        Runs.Near(none.Estimates[0].EqualArmsP, low.Estimates[0].EqualArmsP, 1e-5);
    }

    [Fact]
    public void Several_arms_are_predicted_and_weighted_under_their_labels()
    {
        Model model = Model.Fit(Cohort, "drug ~ x1 + x2 | arms=3, control=\"none\"");
        Assert.Equal(["none", "high", "low"], model.Arms);
        Runs.Near(model.ScoresOf("low"), model.Predict(Cohort, "low"), 1e-12);
        Runs.Near(600, model.Arms.Sum(arm => model.ScoresOf(arm).Sum()), 1e-12);
        Runs.Near(600, model.Weights.Where((_, row) => Cohort.Text("drug")[row] == "high").Sum(), 1e-12);
        Assert.Equal(model.Coefficients[4].Estimate, model.Coefficients["low", "x1"].Estimate);
        Assert.Contains(
            "Name one",
            Assert.Throws<IpsException>(() => model.Predict(Cohort)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Two_arms_asked_for_are_the_ordinary_model() =>
        Assert.Equal(Model.Fit(Cohort, "d ~ x1").Scores, Model.Fit(Cohort, "d ~ x1 | arms=2, control=0").Scores);

    [Theory]
    [InlineData("method=ips")]
    [InlineData("method=cbps_over")]
    [InlineData("weight=proj, exact=false, link=probit")]
    public void The_controls_mirror_the_treated(string options)
    {
        EffectEstimate treated = Model
            .Fit(Cohort, $"d ~ x1 + x2 | target=treated, {options}")
            .Effect("att(y)")
            .Estimates[0];
        EffectEstimate controls = Model
            .Fit(Cohort, $"d ~ x1 + x2 | target=control, treated=0, {options}")
            .Effect("atu(y)")
            .Estimates[0];
        Runs.Near([treated.Estimate, treated.StandardError], [-controls.Estimate, controls.StandardError], 1e-6);
    }

    [Theory]
    [InlineData("y ~ d", "ate(y)")]
    [InlineData("ill ~ d | family=binomial, among=treated", "att(ill) | contrast=odds_ratio")]
    [InlineData("visits ~ d | family=poisson, among=overlap", "ato(visits) | contrast=ratio")]
    public void A_regression_on_the_treatment_alone_is_the_effect(string regression, string effect)
    {
        Model model = Model.Fit(Cohort, "d ~ x1 + x2 | cluster=school");
        (RegressionEstimate slope, EffectEstimate contrast) = (
            model.Regress(regression).Find("d"),
            model.Effect(effect).Find()
        );
        Func<double, double> scale = effect.Contains("ratio", StringComparison.Ordinal) ? Math.Log : value => value;
        Runs.Near([scale(contrast.Estimate), scale(contrast.Lower)], [slope.Estimate, slope.Lower], 1e-7);
    }

    [Theory]
    [InlineData("ifelse(d, \"a\", \"b\")", "treated=\"a\"", "arma")]
    [InlineData("2 - d", "treated=1", "arm1")]
    public void In_a_regression_the_control_is_the_base(string coding, string option, string term)
    {
        RunResult result = Run(
            $"let arm = {coding}\nmodel c = arm ~ x1 + x2 + site | method=mle, {option}\nregress r = y ~ arm using c\neffect e = ate(y) using m"
        );
        Runs.Near(result.Estimates()[0].Estimate, result.Get<Regression>("r").Find(term).Estimate, 1e-9);
    }

    /// <summary>With two coefficients the best line passes through two of the points, so all can be tried.</summary>
    [Theory]
    [InlineData(0.1)]
    [InlineData(0.5)]
    [InlineData(0.83)]
    public void A_quantile_regression_is_the_best_of_all_lines(double quantile)
    {
        Table rows = Cohort.Where(i => i < 70);
        Model model = Model.Fit(rows, "d ~ x2 | method=mle");
        (IReadOnlyList<double> x, IReadOnlyList<double> y, IReadOnlyList<double> d) = (
            rows["x1"],
            rows["y"],
            rows["d"]
        );
        double[] w = [.. model.Scores.Select((p, i) => d[i] == 1 ? 1 / p : 1 / (1 - p))];
        double Loss((double A, double B) line) =>
            w.Select(
                    (weight, i) =>
                        (y[i] - line.A - line.B * x[i]) is var e ? weight * e * (quantile - (e < 0 ? 1 : 0)) : 0
                )
                .Sum();

        var lines =
            from i in Enumerable.Range(0, 70)
            from j in Enumerable.Range(0, i)
            let b = (y[i] - y[j]) / (x[i] - x[j])
            select (A: y[i] - b * x[i], B: b);
        (double intercept, double slope) = lines.MinBy(Loss);
        Runs.Near(
            [intercept, slope],
            model.Regress($"y ~ x1 | at={quantile}, bootstrap=2").Estimates.Select(one => one.Estimate),
            1e-7
        );
    }

    [Fact]
    public void With_no_censoring_survival_is_the_distribution_and_its_area_a_mean()
    {
        Model model = Model.Fit(Cohort, "d ~ x1 + x2");
        double[] Numbers(string effect) =>
            model.Effect(effect).Find() is var one ? [one.Treated, one.Control, one.StandardError] : [];

        Runs.Near(Numbers("ate(days > 20)"), Numbers("survival(days, true) | at=20"), 1e-9);
        Runs.Near(Numbers("ate(min(days, 30.5))"), Numbers("rmst(days, 1) | at=30.5"), 1e-9);
    }

    [Fact]
    public void An_outcome_that_is_never_missing_in_one_arm_needs_no_weight_there()
    {
        EffectEstimate[] both = Run(
                "let some = ifelse(d, y, later)\neffect e = ate(some) using m | observed=d + x3\neffect f = ate(y) using m"
            )
            .Estimates();
        Runs.Near(
            [both[1].Treated, both[1].TreatedStandardError],
            [both[0].Treated, both[0].TreatedStandardError],
            1e-9
        );
    }

    /// <summary>VanderWeele and Ding's formula gives 2 + √2 for a ratio of 2 or of one half.</summary>
    [Theory]
    [InlineData("1 + d")]
    [InlineData("2 - d")]
    public void A_ratio_has_its_E_value(string outcome) =>
        Runs.Near(
            2 + Math.Sqrt(2),
            Run($"effect e = ate({outcome}) using m | contrast=ratio").Estimates()[0].EValue,
            1e-12
        );

    [Fact]
    public void A_bound_is_zero_at_the_gamma_that_loses_the_finding_and_intervals_lie_outside_it()
    {
        Effect effect = Model.Fit(Cohort, "d ~ x1 + x2 | method=mle").Effect("atu(-y) | trim=0.1");
        double gamma = effect.Sensitivity([1]).Rows[0].GammaZero;
        SensitivityRow row = effect.Sensitivity([gamma], bootstrap: 40).Rows[0];
        Runs.Within(0, row.High, 1e-8);
        Assert.True(row.Lower < row.Low && row.Low < effect.Find().Estimate && row.Upper > 0);
    }

    [Theory]
    [InlineData("effect e = att(ill) using m | contrast=ratio, by=x3 > 0")]
    [InlineData("effect e = ato(later) using three | observed=x3, adjust=x1")]
    [InlineData("effect e = rmst(days, died) using m | at=30")]
    [InlineData("effect e = late(y_took) using iv | adjust=x1")]
    [InlineData("regress e = Surv(days, died) ~ d using m")]
    public void The_bootstrap_agrees_with_the_influence_function_and_ignores_row_order(string statement)
    {
        double[] Errors(string options, Table rows)
        {
            JsonNode json = Runs.Ok(Models + statement + options, rows).Json();
            JsonArray list = (json["regressions"] ?? json["effects"])!.AsArray();
            return
            [
                .. list.SelectMany(one => new[] { one!["se"], one["control_se"] })
                    .OfType<JsonNode>()
                    .Select(error => (double)error),
            ];
        }

        string draws = statement.Contains('|', StringComparison.Ordinal) ? ", bootstrap=200" : " | bootstrap=200";
        double[] drawn = Errors(draws, Cohort);
        Assert.All(Errors("", Cohort).Zip(drawn), pair => Assert.InRange(pair.Second / pair.First, 0.8, 1.25));
        Runs.Near(drawn, Errors(draws, Cohort.Pick(Enumerable.Range(0, 600).Reverse())), 1e-7);
    }

    [Fact]
    public void A_simulation_has_a_row_for_each_group_arm_and_term()
    {
        IReadOnlyList<SimulationRow> rows = Run(
                """
                effect plain = ate(y_drug) using three | by=x3 > 0
                simulate s | reps=2 {
                    effect e = ate(y_drug) using three | by=x3 > 0, truth=[1, 2, 3, 4]
                    regress r = y ~ d using m | truth=[0, 0]
                }
                """
            )
            .Get<Simulation>("s")
            .Rows;
        Assert.Equal(
            ["FALSE high ", "FALSE low ", "TRUE high ", "TRUE low ", "  (Intercept)", "  d"],
            rows.Select(row => $"{row.Group} {row.Arm} {row.Term}")
        );
        Runs.Near(
            Run("effect e = ate(y_drug) using three | by=x3 > 0")
                .Get<Effect>("e")
                .Find(group: "TRUE", arm: "high")
                .Estimate - 3,
            rows[2].Bias,
            1e-12
        );
    }

    [Fact]
    public void Balance_by_group_is_that_of_the_group_s_own_effect()
    {
        Model model = Model.Fit(Cohort, "d ~ x1 + x2 | method=mle");
        BalanceRow row = model.BalanceBy("site").Rows.Single(one => one is { Group: "west", Term: "x1" });
        EffectEstimate gap = model.Effect("ate(x1) | by=site").Find(group: "west");
        Runs.Near([gap.Treated, gap.Control], [row.After.TreatedMean, row.After.ControlMean], 1e-10);
    }

    [Theory]
    [InlineData("effect e = ate(y) using m", "the effect of d on the mean of y for everyone")]
    [InlineData("effect e = ate(y) using m | trim=0.1", "for those with scores in [0.1, 0.9]")]
    [InlineData(
        "model s2 = d ~ x1 | subset=x2 > 0\neffect e = qtt(y) using s2",
        "quantiles of y for the treated with x2 > 0"
    )]
    [InlineData("effect e = ate(y) using m | bootstrap=3, seed=77", "with seed 77")]
    [InlineData("effect e = ate(y) using m | bootstrap=3", "unconverged draws")]
    [InlineData("model w = took ~ x1 + x2 | instrument=offer", "Wald weights, as the covariates hardly predict")]
    [InlineData("model w = took ~ x1 + x2 | instrument=offer, se=paper", "Kappa weights, as se=paper asks")]
    [InlineData("regress r = Surv(days, died) ~ d using m", "hazard ratio")]
    public void The_output_says_what_was_done(string statements, string words) =>
        Assert.Contains(
            words,
            string.Join(
                ' ',
                Runs.Text(Models + statements, Cohort).Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries)
            ),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("effect e = ate(y - 100) using m | contrast=ratio", "needs values that are positive")]
    [InlineData("effect e = qte(y) using m | contrast=odds_ratio", "no probability")]
    [InlineData("effect e = ate(y) using m | by=d", "has an empty arm")]
    [InlineData("effect e = ate(y) using m | by=x1", "the limit is 100 groups")]
    [InlineData("effect e = ate(y) using m | by=site + ill", "by=site:ill")]
    [InlineData("effect e = ate(y) using m | by=later > 12", "The group is missing")]
    [InlineData("effect e = ate(later) using m", "add observed=")]
    [InlineData(
        "let some = ifelse(site == \"west\", NA, y)\neffect e = ate(some) using m | observed=site",
        "never present"
    )]
    [InlineData("effect e = survival(days - 5, died) using m | at=10", "cannot be negative")]
    [InlineData("effect e = rmst(days, died) using m | at=10000", "past the end of follow-up")]
    [InlineData("effect e = survival(days, site) using m | at=10", "must have two values")]
    [InlineData("effect e = survival(days) using m | at=10", "a time and an event")]
    [InlineData("effect e = survival(days, died) using iv | at=10", "has an instrument")]
    [InlineData("effect e = ate(y, d) using m", "takes one outcome")]
    [InlineData("effect e = ate(y) using m | among=treated", "Use att")]
    [InlineData("effect e = ate(y) using m | adjust=x1, family=binomial", "needs outcomes from 0 to 1")]
    [InlineData("effect e = ate(x1) using m | adjust=x3, family=poisson", "needs outcomes of 0 or more")]
    [InlineData(
        "let high = x3 > 0\neffect e = ate(high) using m | adjust=x3, family=binomial",
        "separation in the outcome model"
    )]
    [InlineData("effect e = late(ill) using iv | adjust=x1, family=binomial", "must be gaussian")]
    [InlineData(
        "let rare = ill * (site != \"west\")\nregress r = rare ~ site using m | family=poisson",
        "sitewest predicts"
    )]
    [InlineData("let late = -days\nregress r = Surv(days, died) ~ late using m", "separation in the Cox model")]
    [InlineData("regress r = Surv(days, died) ~ took using iv", "Cox's model cannot")]
    [InlineData("regress r = y ~ took using iv | among=treated", "for compliers")]
    [InlineData("effect e = ate(y) using m | by=site\nsensitivity e", "has by=")]
    [InlineData("effect e = ato(y) using m\nsensitivity e", "plain ate, att or atu")]
    [InlineData("effect e = ate(y) using m\nsensitivity e | gamma=0.5", "factors from 1")]
    [InlineData("effect e = ate(y) using three\nsensitivity e", "defined for two arms")]
    [InlineData("effect e = att(y) using three", "defined for two arms")]
    [InlineData("test three", "defined for two arms")]
    [InlineData("model many = school ~ x1 | arms=21", "likely a dose")]
    [InlineData(
        "let a = ifelse(row() < 3, \"odd\", drug)\nmodel few = a ~ x1 + x2 | arms=4",
        "The arm 'odd' of a has only 2 rows"
    )]
    [InlineData(
        "let mark = drug != \"low\" & x3 > 1\nmodel apart = drug ~ x1 + mark | arms=3",
        "The 'low' arm is separated from the others by mark"
    )]
    [InlineData("model c = d ~ x1 | cluster=school\neffect e = ate(y) using c | by=school <= 1", "only one cluster")]
    [InlineData("effect e = ate(y) using m | by=row() <= 2", "only one row")]
    [InlineData("effect e = ate(ill * (1 - d)) using m | adjust=x1, family=binomial", "every outcome there is 0")]
    public void Bad_input_names_its_cause(string statements, string words) =>
        Assert.Contains(words, Runs.Error(Models + statements, Cohort).Message, StringComparison.Ordinal);

    [Fact]
    public void A_response_function_must_hold_what_the_instrument_depends_on()
    {
        Model model = Model.Fit(Runs.Smooth, "took ~ x1 + x4 | instrument=d, method=mle");
        Assert.Contains(
            "depends on x1",
            Assert.Single(model.Regress("y_took ~ took").Warnings).Message,
            StringComparison.Ordinal
        );
        Assert.Empty(model.Regress("y_took ~ took + x1").Warnings);
    }

    [Fact]
    public void An_effect_of_zero_is_lost_at_once() =>
        Assert.Equal(1, Model.Fit(Cohort, "d ~ x1").Effect("ate(0 * y + 7.3)").Sensitivity([2]).Rows[0].GammaZero);

    [Theory]
    [InlineData("model c = d ~ x1 | cluster=school\neffect e = ate(y) using c | by=school <= 6", "few-clusters")]
    [InlineData("model c = school <= 2 ~ 1 | cluster=school, method=mle\neffect e = ate(y) using c", "few-clusters")]
    [InlineData("effect e = ate(y) using m | by=row() <= 20", "small-arm")]
    [InlineData(
        "let t = ifelse(site == \"east\", d, took)\nmodel w = t ~ x1 | instrument=offer\neffect e = late(y) using w | by=site",
        "weak-instrument"
    )]
    [InlineData("let c = 5 + 0 * y\nregress r = c ~ d + x1 using m", "no-standard-error")]
    [InlineData("regress r = ill ~ d using m | at=0.3, bootstrap=5", "discrete-outcome")]
    [InlineData("regress r = y ~ d using m | at=0.001, bootstrap=5", "extreme-quantile")]
    public void A_part_too_small_or_still_for_its_errors_is_warned_of(string statements, string code) =>
        Assert.NotEmpty(Run(statements).Warning(code));

    [Fact]
    public void Rounding_in_a_regression_has_no_p_value() =>
        Assert.All(
            Model.Fit(Cohort.With("c", Enumerable.Repeat(5.0, 600)), "d ~ x1 + x2").Regress("c ~ d + x1").Estimates,
            one => Assert.Equal(double.NaN, one.P)
        );

    [Theory]
    [InlineData("t")]
    [InlineData("factor(t)")]
    public void The_control_is_the_base_when_the_model_has_it_as_a_factor(string term)
    {
        RunResult result = Run(
            $"let t = 2 - d\nmodel c = factor(t) ~ x1 + x2 + site | method=mle, control=2\nregress r = y ~ {term} using c\neffect e = ate(y) using m"
        );
        Runs.Near(result.Estimates()[0].Estimate, result.Get<Regression>("r").Find($"{term}1").Estimate, 1e-9);
    }

    [Fact]
    public void The_command_line_keeps_the_rows_that_observed_needs()
    {
        using var scratch = new Scratch();
        string[] fit =
        [
            "fit",
            Places.InRepository("tests/cases/data/cohort.csv"),
            "d ~ x1",
            "--effect",
            "ate(later) | observed=x3",
        ];
        Assert.Contains("600 rows", Child.Run(scratch, fit).Output, StringComparison.Ordinal);
        Assert.Contains(
            "add observed=",
            Child.Run(scratch, [.. fit, "--effect", "att(later)"]).Errors,
            StringComparison.Ordinal
        );
    }

    [SkippableFact]
    public void A_minimum_on_a_boundary_has_converged()
    {
        const string Formula =
            "swang1 == \"RHC\" ~ . - cat2 - sadmdte - dschdte - dthdte - lstctdte - death - t3d30 - dth30 - adld3p - urin1 - ptid | target=treated, exact=true";
        Model model = Model.Fit(Table.Read(Places.Shared("data/rhc.csv")), Formula);
        Assert.True(model.Converged);
        Assert.NotEmpty(model.Score.Solution.Boundary);
        Assert.Contains(model.Coefficients, one => double.IsNaN(one.Estimate));
        Assert.InRange(model.Effect("att(dth30 == \"Yes\")").Find().StandardError, 0.01, 0.02);
    }

    private static RunResult Run(string statements) => Runs.Ok(Models + statements, Cohort);
}
