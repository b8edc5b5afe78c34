namespace Ips.Tests.Balancing;

/// <summary>The methods with no score, as scripts and hosts meet them.</summary>
public sealed class DirectMethodTests
{
    private static readonly Table Rows = Runs.Cohort.Pick(Enumerable.Range(0, 200));

    public static TheoryData<string> Methods => ["entropy", "kernel", "none"];

    [Theory]
    [InlineData("d ~ x1 | target=overlap,", "", "cannot be overlap")]
    [InlineData("d ~ x1 |", "effect e = ato(y) using m", "no overlap population")]
    [InlineData("d ~ x1 |", "effect e = ate(y) using m | trim=0.1", "Use cap=")]
    [InlineData("d ~ x1 |", "let p = score(m)", "fits no score")]
    [InlineData("d ~ x1 |", "test m", "no form to test")]
    [InlineData("d ~ x1 |", "effect e = ate(y) using m\nsensitivity e", "no odds of treatment")]
    [InlineData("d ~ x1 |", "save m | to=\"m.ipsmodel\"", "fits no score")]
    [InlineData("took ~ x1 | instrument=offer, compliers=kappa,", "", "cannot be kappa")]
    public void What_needs_a_score_is_refused(string model, string use, string reason) =>
        Assert.All((string[])["entropy", "kernel", "none"], method =>
        {
            string message = Runs.Error($"model m = {model} method={method}\n{use}", Rows).Message;
            Assert.Contains(reason, message, StringComparison.Ordinal);
            Assert.Contains($"method={method}", message, StringComparison.Ordinal);
        });

    [Theory]
    [MemberData(nameof(Methods))]
    public void So_it_is_in_the_typed_interface(string method)
    {
        Model model = Model.Fit(Rows, $"d ~ x1 + x2 | method={method}");
        Action[] uses =
        [
            () => _ = model.Scores,
            () => _ = model.Coefficients,
            () => model.ScoresOf("1"),
            () => model.Predict(Rows),
            () => model.Predict(Rows, "1"),
            () => model.Covariance(),
            () => model.Save(Stream.Null),
            () => model.Test(),
            () => model.Effect("ato(y)"),
            () => model.Effect("ate(y) | trim=0.1"),
            () => model.Effect("ate(y)").Sensitivity([2]),
        ];
        Assert.All(uses, use =>
            Assert.Contains($"method={method}", Assert.ThrowsAny<IpsException>(use).Message, StringComparison.Ordinal)
        );
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_script_has_the_weights_that_a_host_has(string method)
    {
        RunResult result = Runs.Ok($"model m = d ~ x1 + x2 | method={method}\nlet w = weight(m)", Rows);
        Assert.Equal(Model.Fit(Rows, $"d ~ x1 + x2 | method={method}").Weights, result.Data!["w"]);
    }

    /// <summary>The arm is a narrow part of the range of x1, which the others span.</summary>
    [Theory]
    [InlineData(1, "treated", "control")]
    [InlineData(0, "control", "treated")]
    public void An_arm_that_cannot_imitate_everyone_is_offered_as_the_target(int arm, string works, string fails)
    {
        Table table = Rows.With("d", Rows["x1"].Select(x => x is > 0.5 and < 1 ? arm : 1.0 - arm));
        const string Model = "model m = d ~ x1 | method=entropy";
        Assert.Contains($"with target={works},", Runs.Error(Model, table).Message, StringComparison.Ordinal);
        Assert.True(Runs.Try($"{Model}, target={works}", table).Succeeded);
        Assert.False(Runs.Try($"{Model}, target={fails}", table).Succeeded);
    }

    [Theory]
    [InlineData("let apart = x1 + 20 * offer\nmodel m = took ~ apart | instrument=offer", "such as method=ips.")]
    [InlineData("let apart = x1 + 20 * (drug == \"high\")\nmodel m = drug ~ apart | arms=3", "method=ips, and ato.")]
    public void A_model_that_takes_no_target_is_offered_none(string model, string advice)
    {
        string message = Runs.Error($"{model}, method=entropy", Rows).Message;
        Assert.EndsWith(advice, message, StringComparison.Ordinal);
        Assert.DoesNotContain("target=", message, StringComparison.Ordinal);
    }

    /// <summary>Over 1,000 repetitions a coverage has a simulation error of 0.007.</summary>
    [Fact]
    public void Leave_one_out_errors_cover_under_thin_overlap_where_centred_ones_do_not()
    {
        IReadOnlyList<SimulationRow> rows = Runs.Ok(
                """
                simulate s | reps=1000, seed=1 {
                    data rows(300)
                    let x1 = normal()
                    let x2 = normal()
                    let d = logistic(1.6 * x1 + 0.8 * x2) > uniform()
                    let y = d + x1 + 0.5 * x2 + normal()
                    model leverage = d ~ x1 + x2 | method=entropy
                    model centred = d ~ x1 + x2 | method=entropy, se=centered
                    effect e = ate(y) using leverage, centred | truth=1
                }
                """
            )
            .Get<Simulation>("s")
            .Rows;
        Assert.InRange(rows[0].Failed, 0, 10);
        Assert.InRange(rows[0].Coverage, 0.93, 0.975);
        Assert.InRange(rows[1].Coverage, 0.8, 0.92);
    }

    [Fact]
    public void A_kernel_removes_most_of_the_bias_that_exact_means_leave()
    {
        IReadOnlyList<SimulationRow> rows = Runs.Ok(
                """
                simulate s | reps=40, seed=1 {
                    data rows(200)
                    let x = normal()
                    let d = logistic(0.5 * (x^2 - 1)) > uniform()
                    let y = d + x^2 + normal()
                    model entropy = d ~ x | method=entropy
                    model kernel = d ~ x | method=kernel
                    effect e = ate(y) using entropy, kernel | truth=1
                }
                """
            )
            .Get<Simulation>("s")
            .Rows;
        Assert.InRange(rows[0].Bias, 0.5, 1);
        Assert.InRange(Math.Abs(rows[1].Bias), 0, rows[0].Bias / 2);
    }
}
