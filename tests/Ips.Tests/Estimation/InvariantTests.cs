namespace Ips.Tests.Estimation;

public sealed class InvariantTests
{
    public static TheoryData<string> Methods =>
        [
            "weight=exp",
            "weight=ind",
            "weight=proj",
            "weight=exp, exact=false",
            "weight=ind, exact=false",
            "weight=proj, exact=false",
            "method=mle",
            "method=cbps",
            "method=cbps_over",
        ];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Shuffling_the_rows_changes_nothing_beyond_rounding(string method)
    {
        string script = $"""
            model m = d ~ x1 + x2 + x3 | {method}, sampling=s
            model local = took ~ x1 + x2 + x3 | {method}, instrument=d, cluster=school
            effect q = qte(y) using m | band=uniform
            effect b = att(y) using m | bootstrap=4
            effect l = lqte(y_took) using local
            test m, local | draws=50
            balance m, local
            """;
        int[] order = [.. Enumerable.Range(0, Runs.Smooth.RowCount)];
        new Random(1).Shuffle(order);
        Runs.Near(Numbers(Runs.Ok(script)), Numbers(Runs.Ok(script, Runs.Smooth.Pick(order))), 1e-6);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_number_of_threads_changes_no_digit(string method)
    {
        Table table = Runs.Simulated(1100);
        string Json(int threads) =>
            Runs.Ok(
                    $"model m = d ~ x1 + x2 + x3 | {method}\neffect e = qte(y) using m | bootstrap=3, band=uniform\ntest m | draws=40",
                    table,
                    options: new RunOptions { Threads = threads }
                )
                .ToJson();
        Assert.Equal(Json(1), Json(3));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_scale_of_sampling_weights_does_not_matter(string method)
    {
        string Script(string weights) =>
            $"let v = {weights}\nmodel m = d ~ x1 + x2 | {method}, sampling=v\neffect q = qte(y) using m\neffect g = gini(pay) "
            + "using m\ntest m | draws=50\nbalance m";
        Runs.Near(Numbers(Runs.Ok(Script("s"))), Numbers(Runs.Ok(Script("s * 1234.5"))), 1e-7);
    }

    [Theory]
    [InlineData("weight=ind", 1e-7)]
    [InlineData("weight=proj", 1e-7)]
    [InlineData("method=mle, link=probit", 1e-7)]
    [InlineData("method=cbps", 1e-7)]
    [InlineData("method=cbps_over", 1e-7)]
    public void Whole_weights_give_the_estimates_of_repeated_rows(string method, double tolerance)
    {
        const string Effects =
            "effect a = ate(y) using m\neffect q = qtt(y) using m\neffect t = theil(pay) using m\neffect r = ate(y) using m | adjust=x3";
        Table table = Runs.Smooth.With("times", Enumerable.Range(0, 500).Select(i => i % 4));
        RunResult weighted = Runs.Ok($"model m = d ~ x1 + x2 | {method}, sampling=times\n{Effects}", table);
        RunResult repeated = Runs.Ok(
            $"model m = d ~ x1 + x2 | {method}\n{Effects}",
            table.Pick(Enumerable.Range(0, 500).SelectMany(i => Enumerable.Repeat(i, i % 4)))
        );
        Runs.Near(
            repeated.Estimates().Select(one => one.Estimate),
            weighted.Estimates().Select(one => one.Estimate),
            tolerance
        );
    }

    [Theory]
    [InlineData("weight=exp")]
    [InlineData("weight=ind")]
    [InlineData("weight=proj, standardize=true")]
    [InlineData("method=cbps_over")]
    public void Swapping_the_arms_turns_the_sign_and_units_scale_the_effect(string method)
    {
        EffectEstimate[] plain = Runs.Ok(
                $"model m = d ~ x1 + x2 | {method}\neffect a = ate(y) using m\neffect q = qte(y) using m"
            )
            .Estimates();
        EffectEstimate[] recoded = Runs.Ok(
                $"let x1 = 1e6 * x1 + 5e8\nlet y = y / 1000\nmodel m = d ~ x2 + x1 | {method}, treated=0\neffect a = ate(y) using m\neffect q = qte(y) using m"
            )
            .Estimates();
        Runs.Near(
            plain.SelectMany(one => (double[])[one.Estimate, one.StandardError]),
            recoded.SelectMany(one => (double[])[-1000 * one.Estimate, 1000 * one.StandardError]),
            1e-6
        );
    }

    [Fact]
    public void Clusters_of_one_row_give_the_plain_errors()
    {
        EffectEstimate[] both = Runs.Ok(
                "let id = row()\nmodel a = d ~ x1\nmodel b = d ~ x1 | cluster=id\neffect e = ate(y) using a, b"
            )
            .Estimates();
        Runs.Near(both[0].StandardError, both[1].StandardError, 1e-12);
    }

    [Fact]
    public void With_full_compliance_the_local_effects_are_the_plain_ones()
    {
        EffectEstimate[] all = Runs.Ok(
                "let z = d\nmodel a = d ~ x1 + x2\nmodel b = d ~ x1 + x2 | instrument=z\neffect e = qte(y) using a\neffect l = lqte(y) using b"
            )
            .Estimates();
        Runs.Near(
            all[..3].SelectMany(one => (double[])[one.Estimate, one.StandardError]),
            all[3..].SelectMany(one => (double[])[one.Estimate, one.StandardError]),
            1e-7
        );
    }

    private static IEnumerable<double> Numbers(RunResult result) =>
        [
            .. result
                .Results.OfType<Model>()
                .SelectMany(model => model.Coefficients)
                .SelectMany(one => (double[])[one.Estimate, one.StandardError]),
            .. result.Estimates().SelectMany(one => (double[])[one.Estimate, one.StandardError, one.Upper]),
            .. result
                .Results.OfType<SpecificationTest>()
                .SelectMany(test => test.Rows)
                .SelectMany(row => (double[])[row.Ks, row.Cvm, row.KsP, row.CvmP]),
            .. result
                .Results.OfType<Balance>()
                .SelectMany(balance => balance.Rows)
                .SelectMany(row => (double[])[row.SmdAfter, row.KsAfter]),
        ];
}
