using System.Collections.Concurrent;

namespace Ips.Tests.Estimation;

/// <summary>Cross-fitting, seen through learners whose answers are known.</summary>
public sealed class LearnerTests
{
    /// <summary>The term id tells a learner which rows it has. The control arm's mean is x².</summary>
    private static readonly Table Study = WithIds(
        """
        let x = normal()
        let d = logistic(0.5 * x - 0.5) > uniform()
        let s = 1 + (x > 0)
        let school = floor(40 * uniform())
        let y = 2 * d + x^2 + normal()
        let gappy = ifelse(uniform() < 0.8, y, log(-1))
        """
    );

    private static readonly double[] X = Column("x"),
        D = Column("d"),
        S = Column("s"),
        Y = Column("y"),
        School = Column("school");

    [Fact]
    public void The_estimate_and_its_R2_are_the_formulas_with_the_learner_s_predictions()
    {
        Model model = Model.Fit(Study, "d ~ x | method=mle, sampling=s");
        Effect effect = Estimate(model, "att(y) | adjust=id + x", new Spy());
        int[] treated = RowsOf(1),
            controls = RowsOf(0);
        double Odds(int i) => model.Scores[i] / (1 - model.Scores[i]);
        double Residual(int i) => Y[i] - X[i] * X[i];
        double Mean(int[] rows, Func<int, double> weight, Func<int, double> value) =>
            rows.Sum(i => weight(i) * value(i)) / rows.Sum(weight);

        double expected = Mean(treated, i => S[i], Residual) - Mean(controls, i => S[i] * Odds(i), Residual);
        Runs.Near(expected, effect.Estimates[0].Estimate, 1e-10);

        double mean = Mean(controls, i => S[i], i => Y[i]);
        double left = Mean(controls, i => S[i], i => Math.Pow(Residual(i), 2));
        double total = Mean(controls, i => S[i], i => Math.Pow(Y[i] - mean, 2));
        Runs.Near(1 - left / total, effect.Parts[0].Details.Explained!.Value.Learner, 1e-10);
    }

    [Fact]
    public void A_fixed_prediction_has_the_error_of_the_plain_effect_on_its_residual()
    {
        Model model = Model.Fit(Study, "d ~ x | cluster=school");
        EffectEstimate adjusted = Estimate(model, "ate(y) | adjust=id + x", new Spy()).Estimates[0];
        EffectEstimate plain = model.Effect("ate(y - x^2)").Estimates[0];
        Runs.Near([plain.Estimate, plain.StandardError], [adjusted.Estimate, adjusted.StandardError], 1e-9);
    }

    [Theory]
    [InlineData("att(y) | adjust=id + x", new[] { 0 })]
    [InlineData("atu(y) | adjust=id + x", new[] { 1 })]
    [InlineData("ato(y) | adjust=id + x, by=x > 0, trim=0.2", new[] { 0, 1 })]
    [InlineData("att(gappy) | adjust=id + x, observed=x", new[] { 0, 1 })]
    public void Only_the_arms_that_are_needed_are_fitted_and_each_once(string effect, int[] arms)
    {
        var spy = new Spy();
        Estimate(Model.Fit(Study, "d ~ x"), effect, spy);
        Assert.Equal(
            arms.SelectMany(arm => Enumerable.Repeat((double)arm, 5)),
            spy.Tasks.Select(task => Assert.Single(Ids(task.Rows).Select(i => D[i]).Distinct())).Order()
        );
        Assert.All(spy.Tasks, task => Assert.Equal(Ids(task.Rows).Select(i => Y[i]), task.Outcomes));
    }

    [Fact]
    public void Folds_split_the_rows_evenly_in_each_arm_and_pass_on_the_weights()
    {
        var spy = new Spy();
        Estimate(Model.Fit(Study, "d ~ x | sampling=s"), "att(y) | adjust=id + x", spy);
        Assert.Equal(Enumerable.Range(0, 300), spy.Tasks.SelectMany(task => Ids(task.NewRows)).Order());
        Assert.All(spy.Tasks, task =>
        {
            int[] training = Ids(task.Rows),
                fold = Ids(task.NewRows);
            Assert.Equal(["id", "x"], task.Columns);
            Assert.Equal(RowsOf(0).Except(fold), training.Order());
            Runs.Within(RowsOf(1).Length / 5.0, fold.Count(i => D[i] == 1), 0.9);
            Runs.Within(RowsOf(0).Length / 5.0, fold.Count(i => D[i] == 0), 0.9);
            Runs.Near(training.Select(i => S[i] / training.Average(k => S[k])), task.Weights, 1e-12);
        });
    }

    [Theory]
    [InlineData("d ~ x", false)]
    [InlineData("d ~ x | cluster=school", true)]
    public void No_row_or_cluster_predicts_itself_even_in_a_bootstrap_draw(string formula, bool isClustered)
    {
        var spy = new Spy();
        Estimate(Model.Fit(Study, formula), "att(y) | adjust=id + x, bootstrap=4", spy);
        IEnumerable<double> Units(double[][] rows) => Ids(rows).Select(i => isClustered ? School[i] : i);

        Assert.Equal(25, spy.Tasks.Count);
        Assert.Contains(spy.Tasks, task => Ids(task.Rows).Distinct().Count() < task.Rows.Length);
        Assert.All(spy.Tasks, task => Assert.Empty(Units(task.Rows).Intersect(Units(task.NewRows))));
    }

    [Fact]
    public void Five_treated_clusters_go_to_five_folds()
    {
        for (int seed = 1; seed <= 5; seed++)
        {
            var spy = new Spy();
            Model model = Model.Fit(Study, "school < 5 ~ x | cluster=school, method=mle");
            Estimate(model, $"ate(y) | adjust=id + x, seed={seed}", spy);
            Assert.All(spy.Tasks, task =>
                Assert.Single(Ids(task.NewRows).Select(i => School[i]).Distinct(), k => k < 5)
            );
        }
    }

    [Theory]
    [InlineData("d ~ x")]
    [InlineData("d ~ x | cluster=school")]
    public void Folds_follow_the_seed_and_not_the_order_of_the_file(string formula)
    {
        int[] Folds(Table table, int seed)
        {
            var spy = new Spy();
            Estimate(Model.Fit(table, formula), $"att(y) | adjust=id + x, seed={seed}", spy);
            return [.. spy.Tasks.SelectMany(task => Ids(task.NewRows))];
        }

        Assert.Equal(Folds(Study, 1), Folds(Study.Pick(Enumerable.Range(0, 300).Reverse()), 1));
        Assert.NotEqual(Folds(Study, 1), Folds(Study, 2));
    }

    [Theory]
    [InlineData("id < 19 ~ x", "treated arm is too small to cross-fit: it has 19 rows")]
    [InlineData(
        "school < 4 ~ x | cluster=school",
        "treated arm is too small to cross-fit: its outcomes are in 4 clusters"
    )]
    public void A_small_arm_is_refused_only_if_it_must_be_fitted(string formula, string message)
    {
        Model model = Model.Fit(Study, formula);
        var error = Assert.Throws<IpsException>(() => Estimate(model, "ate(y) | adjust=id + x", new Spy()));
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.True(double.IsFinite(Estimate(model, "att(y) | adjust=id + x", new Spy()).Estimates[0].Estimate));
    }

    [Fact]
    public void A_learner_s_bad_answers_are_refused()
    {
        Model model = Model.Fit(Study, "d ~ x");
        string Error(Func<LearningTask, double[]> answer) =>
            Assert.Throws<IpsException>(() => Estimate(model, "att(y) | adjust=id + x", new Spy(answer))).Message;

        Assert.Contains("gave 1 prediction for", Error(_ => [1]), StringComparison.Ordinal);
        Assert.Contains("gave 0 predictions for", Error(_ => null!), StringComparison.Ordinal);
        Assert.Contains("NaN", Error(task => [.. task.NewRows.Select(_ => double.NaN)]), StringComparison.Ordinal);
    }

    [Fact]
    public void A_name_must_be_known_and_cannot_replace_one_that_is_built_in()
    {
        Diagnostic error = Runs.Error("model m = d ~ x\neffect e = ate(y) using m | adjust=x, learner=tress", Study);
        Assert.Contains("trees", error.Message, StringComparison.Ordinal);
        Assert.Throws<ArgumentException>(() =>
            new ComputeOptions { Learners = new Dictionary<string, ILearner> { ["trees"] = new Spy() } }
        );
    }

    private static Effect Estimate(Model model, string effect, ILearner learner) =>
        model.Effect(
            $"{effect}, learner=mine",
            new ComputeOptions { Learners = new Dictionary<string, ILearner> { ["mine"] = learner } }
        );

    private static int[] Ids(double[][] rows) => Array.ConvertAll(rows, row => (int)row[0]);

    private static int[] RowsOf(int arm) => [.. Enumerable.Range(0, D.Length).Where(i => D[i] == arm)];

    private static double[] Column(string name) => [.. Study[name]];

    private static Table WithIds(string columns) =>
        Runs.Ok(columns, new Table(300).With("id", Enumerable.Range(0, 300))).Data!;

    /// <summary>Keeps its tasks. By default it predicts x², whatever it was given.</summary>
    private sealed class Spy(Func<LearningTask, double[]>? answer = null) : ILearner
    {
        public ConcurrentQueue<LearningTask> Tasks { get; } = [];

        public double[] Predict(LearningTask task)
        {
            Tasks.Enqueue(task);
            return answer is null ? Array.ConvertAll(task.NewRows, row => row[1] * row[1]) : answer(task);
        }
    }
}
