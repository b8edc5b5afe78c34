using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Trees;

namespace Ips.Tests.Estimation;

public sealed class TreesTests
{
    /// <summary>A step in x confounds, and no line can follow it. Each effect on a y is 2, and that on visits is 1.5 times.</summary>
    private const string Design = """
        data rows(900)
        let x = normal()
        let w = uniform()
        let far = abs(x) > 1
        let d = logistic(1.5 * far - 0.7) > uniform()
        let took = d & uniform() < 0.7
        let arm = d * (1 + (uniform() < 0.5))
        let s = 0.5 + uniform()
        let school = floor(90 * uniform())
        let base = 4 * far + w + 0.3 * normal()
        let y = base + 2 * d
        let y_took = base + 2 * took
        let gappy = ifelse(uniform() < 0.8, y, log(-1))
        let ill = logistic(4 * far - 2) > uniform()
        let visits = (1 + 0.5 * d) * exp(2 * far) * (0.5 + uniform())
        """;

    private const string Trees = "adjust=x + w, learner=trees";

    private static readonly Table Study = Runs.Ok(Design).Data!;

    [Theory]
    [InlineData("d ~ x", "atu(y) |", 2)]
    [InlineData("d ~ x | sampling=s, cluster=school", "att(y) | by=w > 0.5, trim=0.05,", 2)]
    [InlineData("d ~ x", "ato(gappy) | observed=d + w,", 2)]
    [InlineData("arm ~ x | arms=3, control=0", "ate(y) |", 2)]
    [InlineData("took ~ x | instrument=d", "late(y_took) |", 2)]
    [InlineData("d ~ x", "att(ill) | family=binomial,", 0)]
    [InlineData("d ~ x", "att(visits) | family=poisson, contrast=ratio,", 1.5)]
    public void Trees_find_the_effect_that_a_linear_model_misses(string formula, string effect, double truth)
    {
        Model model = Model.Fit(Study, formula);
        Effect trees = model.Effect($"{effect} {Trees}");
        Assert.All(trees.Estimates.Zip(model.Effect($"{effect} adjust=x + w").Estimates), pair =>
        {
            Runs.Within(truth, pair.First.Estimate, 3 * pair.First.StandardError);
            Assert.True(Math.Abs(pair.Second.Estimate - truth) > 5 * pair.First.StandardError);
        });
        (double learner, double linear) = trees.Parts[0].Details.Explained!.Value;
        Assert.True(learner > linear + 0.3, $"{learner} against {linear}");
    }

    [Fact]
    public void With_a_linear_outcome_the_trees_give_way_to_the_line()
    {
        Model model = Model.Fit(Study, "d ~ x");
        const string Att = "att(base - 4 * far + 5 * x) |";
        EffectEstimate trees = model.Effect($"{Att} {Trees}").Estimates[0];
        EffectEstimate linear = model.Effect($"{Att} adjust=x + w").Estimates[0];
        Runs.Within(linear.Estimate, trees.Estimate, 0.2 * linear.StandardError);
        Runs.Near(linear.StandardError, trees.StandardError, 0.05);
    }

    [Fact]
    public void The_effect_on_compliers_ignores_the_outcome_s_level_and_units()
    {
        Model model = Model.Fit(Study.Pick(Enumerable.Range(0, 300)), "took ~ x | instrument=d");
        EffectEstimate plain = model.Effect($"late(y_took) | {Trees}").Estimates[0];
        EffectEstimate moved = model.Effect($"late(1024 * y_took + 1e6) | {Trees}").Estimates[0];
        Runs.Near(
            [plain.Estimate, plain.StandardError, plain.Control],
            [moved.Estimate / 1024, moved.StandardError / 1024, (moved.Control - 1e6) / 1024],
            1e-6
        );
    }

    [Fact]
    public void The_order_of_the_rows_does_not_matter()
    {
        double Att(Table table) =>
            Model.Fit(table, "d ~ x | method=mle, sampling=s").Effect($"att(y) | {Trees}").Estimates[0].Estimate;

        Runs.Near(Att(Study), Att(Study.Pick(Enumerable.Range(0, 900).Reverse())), 1e-9);
    }

    [Fact]
    public void The_digits_are_the_same_on_any_number_of_threads()
    {
        using var scratch = new Scratch();
        string script = scratch.Write(
            "trees.ips",
            $$"""
            {{Design.Replace("900", "200", StringComparison.Ordinal)}}
            model m = d ~ x
            effect e = att(y) using m | {{Trees}}, seed=3, bootstrap=2
            simulate again | reps=2 {
                let fresh = y + normal()
                effect f = att(fresh) using m | {{Trees}}, truth=2
            }
            """
        );
        Finished one = Child.Run(scratch, "run", script, "--format", "json", "--threads", "1");
        Assert.True(one.Exit == 0, one.Errors);
        Assert.Matches("\"r2\": ?0\\.[5-9]", one.Output);
        Assert.Equal(one.Output, Child.Run(scratch, "run", script, "--format", "json", "--threads", "5").Output);
    }

    /// <summary>Within each half of x, a weight of 9 on the ones and 1 on the zeros, or the reverse.</summary>
    [Theory]
    [InlineData("gaussian")]
    [InlineData("binomial")]
    [InlineData("poisson")]
    public void Predictions_are_weighted_means(string family)
    {
        const int Count = 1000;
        double[] x = Vectors.Build(Count, row => row / 2 % 4),
            y = Vectors.Build(Count, row => row % 2);
        bool IsInner(int row) => x[row] is 1 or 2;

        var rows = new FoldedRows(
            new Regressors(Matrix.Over(x), ["x"]),
            y,
            Vectors.Build(Count, row => IsInner(row) == (y[row] == 1) ? 9 : 1),
            [.. Enumerable.Range(0, Count).Select(row => row / 8 % 5)],
            Family.All.Single(one => one.Name == family),
            Seed: 1
        );
        double[] means = new BoostedTrees().Predict(rows, new Compute(2, default));
        Assert.All(means.Index(), one => Runs.Within(IsInner(one.Index) ? 0.9 : 0.1, one.Item, 0.01));
    }

    [Theory]
    [InlineData("att(y) | adjust=1")]
    [InlineData("att(y) | adjust=I(w < 0.004)")]
    [InlineData("att(d) | adjust=x")]
    [InlineData("att(base > 5.4) | adjust=x + w, family=binomial")]
    [InlineData("att(w > 0.5) | adjust=x + base + far, family=binomial")]
    [InlineData("att(1e6 * (base > 5.4)) | adjust=exp(9 * x), family=poisson")]
    public void Terms_with_nothing_to_split_and_rare_or_constant_outcomes_give_an_estimate(string effect)
    {
        EffectEstimate one = Model.Fit(Study, "d ~ x").Effect($"{effect}, learner=trees").Estimates[0];
        Assert.True(double.IsFinite(one.Estimate) && double.IsFinite(one.StandardError));
    }

    [Fact]
    public void Bins_keep_the_order_of_values_that_single_precision_would_merge()
    {
        double[] times = Vectors.Build(5000, row => 1e15 + Math.Clamp(row, 1000, 4000));
        var bins = new BinnedRows(Matrix.Over(times), new Compute(1, default));
        int[] ranks = [.. Enumerable.Range(0, 5000).Select(row => (int)bins[row][0])];
        Assert.Equal(ranks.Order(), ranks);
        Assert.InRange(ranks.Distinct().Count(), 150, 255);
        Assert.True(ranks[1000] < ranks[1001] && ranks[3999] < ranks[4000]);
    }

    [Fact]
    public void Progress_is_reported_and_cancelling_stops_the_work_inside_a_round()
    {
        using var source = new CancellationTokenSource();
        var options = new ComputeOptions
        {
            Cancellation = source.Token,
            Progress = (step, done) =>
            {
                if (step.EndsWith("control arm: trees", StringComparison.Ordinal) && done > 0)
                {
                    source.Cancel();
                }
            },
        };
        Assert.Throws<OperationCanceledException>(() => Model.Fit(Study, "d ~ x").Effect($"att(y) | {Trees}", options));

        double[] x = Vectors.Build(100, row => row);
        var bins = new BinnedRows(Matrix.Over(x), new Compute(1, default));
        var residuals = new Residuals(Vectors.Indices(100), x, Vectors.Filled(100, 0.01));
        Assert.Throws<OperationCanceledException>(() =>
            TreeGrower.Grow(
                bins,
                residuals,
                10,
                new RandomStream(1, RandomPurpose.Learner),
                new Compute(1, source.Token)
            )
        );
    }

    [Fact]
    public void Each_tree_takes_a_tenth_of_what_is_left_of_each_leaf_s_weighted_mean()
    {
        // Eight cells of 20 rows. In cell k, a weight of 3 on k² + 1 and of 1 on k² − 3 give the mean k².
        double[] x = Vectors.Build(160, row => row / 20);
        var residuals = new Residuals(
            Vectors.Indices(160),
            Vectors.Build(160, row => (x[row] * x[row]) + (row % 2 == 0 ? 1 : -3)),
            Vectors.Build(160, row => (row % 2 == 0 ? 3.0 : 1) / 320)
        );
        var compute = new Compute(1, default);
        var bins = new BinnedRows(Matrix.Over(x), compute);
        Tree[] trees = TreeGrower.Grow(bins, residuals, 2, new RandomStream(1, RandomPurpose.Learner), compute);
        Runs.Near(x.Select(k => 0.1 * k * k), x.Select((_, row) => trees[0].Value(bins[row])), 1e-12);
        Runs.Near(x.Select(k => 0.09 * k * k), x.Select((_, row) => trees[1].Value(bins[row])), 1e-12);
    }

    [Fact]
    public void The_benchmark_compiles() =>
        Assert.Empty(Script.Load(Places.InRepository("benchmarks/trees.ips")).Diagnostics);
}
