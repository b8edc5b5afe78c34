using Ips.Lang.Diagnostics;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Effects.Learners;

/// <summary>
/// μ from a learner that predicts each fold from the others. The influence function treats it as fixed.
/// </summary>
internal sealed record CrossFittedModel(Regressors Terms, Family Family, ICrossFitter Learner, Folds Folds, long Seed)
    : OutcomeModel(Terms, Family)
{
    private const int FewestRows = 20;

    public override string Description =>
        $"{Learner.Description}{(Family == Family.Gaussian ? "" : $" ({Family.Name})")}, "
        + $"cross-fitted in {Folds.Count} folds";

    /// <summary>
    /// Refuses an arm that cannot give every fold a cluster, or whose fits would rest on a handful of rows.
    /// </summary>
    public static void RequireSize(Func<int, bool> isUsed, string arm, Sample sample)
    {
        int[] rows = Vectors.Where(sample.Count, isUsed);
        string tooSmall = $"The {arm} arm is too small to cross-fit";
        if (rows.Length < FewestRows)
        {
            throw new IpsException(
                $"{tooSmall}: it has {Wording.Count(rows.Length, "row")} with an outcome, and {Folds.Count} folds need "
                    + $"{FewestRows}. Use learner=linear, or more rows."
            );
        }

        int clusters = sample.Sampling.ClusterOfRow is { } labels
            ? rows.DistinctBy(row => labels[row]).Count()
            : rows.Length;
        if (clusters < Folds.Count)
        {
            throw new IpsException(
                $"{tooSmall}: its outcomes are in {Wording.Count(clusters, "cluster")}, and each of the {Folds.Count} "
                    + "folds needs one. Use learner=linear, or smaller clusters."
            );
        }
    }

    public override OutcomeModel Take(int[] rows) => this with { Terms = Terms.Take(rows), Folds = Folds.Take(rows) };

    public override OutcomeModel Within(Func<int, bool> isUsed, Sample sample, Compute compute) => this;

    public override RowVariable Predict(
        double[] outcome,
        Func<int, bool> isUsed,
        string arm,
        Sample sample,
        Compute compute
    )
    {
        // The plan has checked the sample's own arms. A bootstrap draw may have lost most of one.
        if (Vectors.Where(sample.Count, isUsed).DistinctBy(row => Folds.OfRow[row]).Count() < 2)
        {
            throw new IpsException(
                $"The {arm} arm is too small to cross-fit: its rows are all in one fold. Use learner=linear."
            );
        }

        return RowVariable.Fixed(CrossFit(Learner.Predict, outcome, isUsed, sample, compute.Within($"{arm} arm")));
    }

    /// <summary>
    /// 1 − Σ s (Y − μ_a)² / Σ s (Y − Ȳ_a)² over the arms that were fitted, for the learner and for a linear model.
    /// Ȳ_a is the arm's own mean, so the effect itself explains nothing.
    /// </summary>
    public (double Learner, double Linear) Explained(
        double[] outcome,
        IEnumerable<(Func<int, bool> IsUsed, double[] Means)> arms,
        Sample sample,
        Compute compute
    )
    {
        (double total, double byLearner, double byLinear) = (0, 0, 0);
        foreach ((Func<int, bool> isUsed, double[] means) in arms)
        {
            int[] rows = Vectors.Where(sample.Count, isUsed);
            if (IsConstant(outcome, rows))
            {
                continue;
            }

            double Squares(Func<int, double> mean) =>
                rows.Sum(row => sample.Mass[row] * Math.Pow(outcome[row] - mean(row), 2));

            double armMean = rows.Sum(row => sample.Mass[row] * outcome[row]) / rows.Sum(row => sample.Mass[row]);
            double[] linear = CrossFit(LinearLearner.Predict, outcome, isUsed, sample, compute);
            total += Squares(_ => armMean);
            byLearner += Squares(row => means[row]);
            byLinear += Squares(row => linear[row]);
        }

        return (1 - byLearner / total, 1 - byLinear / total);
    }

    private static bool IsConstant(double[] outcome, int[] rows) =>
        Array.TrueForAll(rows, row => outcome[row] == outcome[rows[0]]);

    private double[] CrossFit(
        Func<FoldedRows, Compute, double[]> predict,
        double[] outcome,
        Func<int, bool> isUsed,
        Sample sample,
        Compute compute
    )
    {
        int[] used = Vectors.Where(sample.Count, isUsed);
        if (IsConstant(outcome, used))
        {
            return Vectors.Filled(sample.Count, outcome[used[0]]);
        }

        MemoryBudget.Require(
            8.0 * sample.Count * (3 * Terms.Design.Columns + 40),
            "Cross-fitting the outcome model",
            "Use fewer terms in adjust=, or learner=linear."
        );
        int[] order = Folds.Order();
        double largest = used.Max(row => sample.Mass[row]);
        var rows = new FoldedRows(
            WithoutIntercept().Take(order),
            Array.ConvertAll(order, row => isUsed(row) ? outcome[row] : 0),
            Array.ConvertAll(order, row => isUsed(row) ? sample.Mass[row] / largest : 0),
            Vectors.Take(Folds.OfRow, order),
            Family,
            Seed
        );
        double[] means = new double[sample.Count];
        foreach ((int place, double mean) in predict(rows, compute).Index())
        {
            means[order[place]] = mean;
        }

        return means;
    }

    private Regressors WithoutIntercept()
    {
        int[] kept = Vectors.Where(Terms.Design.Columns, j => Terms.Design.Column(j).ContainsAnyExcept(1.0));
        return new Regressors(Terms.Design.TakeColumns(kept), [.. kept.Select(j => Terms.Names[j])]);
    }
}
